//! The results that a cached function from terms to terms has stored.

use crate::Term;
use hashbrown::HashTable;
use std::cell::Cell;
use std::hash::Hash;

/// A table that reaches this many results starts afresh, so that a long evaluation does not fill the memory.
const MOST: usize = 1 << 21;

/// Results by their term and by the mark of the other arguments.
pub struct Results<T> {
    entries: HashTable<Entry<T>>,
}

struct Entry<T> {
    digest: u64,
    mark: u64,
    term: Term<T>,
    result: Term<T>,
    /// What its first use earns.
    credit: u16,
}

/// Where the table keeps a term. The lowest byte of a digest varies too little to choose a bucket.
fn table_hash(digest: u64, mark: u64) -> u64 {
    digest ^ (digest >> 8) ^ mark
}

impl<T> Results<T> {
    pub const fn new() -> Self {
        Results { entries: HashTable::new() }
    }
}

impl<T: Hash + Eq> Results<T> {
    /// The result, with its credit if it is found for the first time.
    pub fn find(&mut self, term: &Term<T>, mark: u64) -> Option<(Term<T>, u16)> {
        let digest = term.digest();
        let is_it = |it: &Entry<T>| it.digest == digest && it.mark == mark && it.term == *term;
        let entry = self.entries.find_mut(table_hash(digest, mark), is_it)?;
        Some((entry.result.clone(), std::mem::take(&mut entry.credit)))
    }

    pub fn insert(&mut self, term: Term<T>, mark: u64, result: Term<T>, credit: u16) {
        if self.entries.len() >= MOST {
            *self = Results::new();
        }
        let entry = Entry { digest: term.digest(), mark, term, result, credit };
        let hash = |entry: &Entry<T>| table_hash(entry.digest, entry.mark);
        self.entries.insert_unique(hash(&entry), entry, hash);
    }
}

/// Two bits for the digest of each stored term. Most searches fail, and this tells so without a visit to the table.
pub struct Filter([Cell<u64>; Filter::WORDS]);

impl Filter {
    const WORDS: usize = 4096;

    pub const fn new() -> Self {
        Filter([const { Cell::new(0) }; Filter::WORDS])
    }

    #[inline(always)]
    fn spot(&self, digest: u64) -> (&Cell<u64>, u64) {
        let bit = |at: u32| 1 << ((digest >> at) % 64);
        // Three bits of its kind confine a term to an eighth, so that one much stored kind does not fill all.
        (&self.0[(digest >> 5) as usize % Filter::WORDS], bit(20) | bit(58))
    }

    #[inline(always)]
    pub fn may_hold(&self, digest: u64) -> bool {
        let (word, bits) = self.spot(digest);
        word.get() & bits == bits
    }

    pub fn add(&self, digest: u64) {
        let (word, bits) = self.spot(digest);
        word.update(|word| word | bits);
    }

    pub fn clear(&self) {
        self.0.iter().for_each(|word| word.set(0));
    }
}
