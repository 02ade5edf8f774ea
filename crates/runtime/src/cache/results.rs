//! The results that a cached function from terms to terms has stored.

use crate::Term;
use hashbrown::HashTable;
use std::hash::Hash;

/// A table that reaches this many results starts afresh, so that a long evaluation does not fill the memory.
const MOST: usize = 1 << 21;
/// The most results for each word of the filter.
const PER_WORD: usize = 3;

/// Results by their term and by the mark of the other arguments.
pub struct Results<T> {
    entries: HashTable<Remembered<T>>,
    /// Two bits for each stored digest, in a power of two of words. Most searches fail, and this tells
    /// so without a visit to the table.
    filter: Vec<u64>,
}

struct Remembered<T> {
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

/// The word of a filter for a digest, and its bits.
#[inline(always)]
fn spot(filter: &[u64], digest: u64) -> (usize, u64) {
    let bit = |at: u32| 1 << ((digest >> at) % 64);
    ((digest >> 8) as usize & filter.len().wrapping_sub(1), bit(52) | bit(58))
}

fn add(filter: &mut [u64], digest: u64) {
    let (word, bits) = spot(filter, digest);
    filter[word] |= bits;
}

impl<T> Results<T> {
    pub const fn new() -> Self {
        Results { entries: HashTable::new(), filter: Vec::new() }
    }

    /// False for most digests that no stored term has.
    #[inline(always)]
    pub fn may_hold(&self, digest: u64) -> bool {
        let (word, bits) = spot(&self.filter, digest);
        self.filter.get(word).is_some_and(|word| word & bits == bits)
    }
}

impl<T: Hash + Eq> Results<T> {
    /// The result, with its credit if it is found for the first time.
    pub fn find(&mut self, term: &Term<T>, mark: u64) -> Option<(Term<T>, u16)> {
        let digest = term.digest();
        let is_it = |it: &Remembered<T>| it.digest == digest && it.mark == mark && it.term == *term;
        let entry = self.entries.find_mut(table_hash(digest, mark), is_it)?;
        Some((entry.result.clone(), std::mem::take(&mut entry.credit)))
    }

    pub fn insert(&mut self, term: Term<T>, mark: u64, result: Term<T>, credit: u16) {
        if self.entries.len() >= MOST {
            *self = Results::new();
        }
        if self.entries.len() >= PER_WORD * self.filter.len() {
            self.filter = vec![0; (2 * self.filter.len()).max(64)];
            self.entries.iter().for_each(|entry| add(&mut self.filter, entry.digest));
        }
        add(&mut self.filter, term.digest());
        let entry = Remembered { digest: term.digest(), mark, term, result, credit };
        let hash = |entry: &Remembered<T>| table_hash(entry.digest, entry.mark);
        self.entries.insert_unique(hash(&entry), entry, hash);
    }
}
