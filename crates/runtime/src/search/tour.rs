//! A walk over the relations that one depends on, which rustc makes while it compiles, as no macro can see so far.

const MOST: usize = 1024;
/// rustc allows a constant 128 nested calls. What lies deeper is not seen, and a cycle there reaches a limit.
const DEEPEST: usize = 100;

/// A number that stands for a name.
pub const fn identity(name: &str) -> u64 {
    let (mut hash, mut rest) = (0xcbf2_9ce4_8422_2325_u64, name.as_bytes());
    while let [first, others @ ..] = rest {
        (hash, rest) = ((hash ^ *first as u64).wrapping_mul(0x0100_0000_01b3), others);
    }
    hash
}

pub struct Tour {
    seen: [u64; MOST],
    count: usize,
    depth: usize,
    /// The relation of which it is asked whether it is cyclic with a tabled one, and the answer.
    asked: Option<u64>,
    pub is_tabled: bool,
}

impl Tour {
    pub const fn new(asked: Option<u64>) -> Tour {
        Tour { seen: [0; MOST], count: 0, depth: 0, asked, is_tabled: false }
    }

    pub const fn has(&self, relation: u64) -> bool {
        let mut at = 0;
        while at < self.count && self.seen[at] != relation {
            at += 1;
        }
        at < self.count
    }

    /// Whether a relation is to be visited. If so, it must be left again.
    pub const fn enter(&mut self, relation: u64) -> bool {
        let is_new = !self.has(relation) && self.count < MOST && self.depth < DEEPEST;
        if is_new {
            self.seen[self.count] = relation;
            (self.count, self.depth) = (self.count + 1, self.depth + 1);
        }
        is_new
    }

    pub const fn leave(&mut self) {
        self.depth -= 1;
    }

    /// At a tabled relation: a tour that looks for the way back, and whether that is wanted.
    pub const fn branch(&self) -> (Tour, bool) {
        (Tour { depth: self.depth, ..Tour::new(None) }, self.asked.is_some())
    }

    pub const fn meet(&mut self, back: &Tour) {
        self.is_tabled |= matches!(self.asked, Some(asked) if back.has(asked));
    }
}
