//! Finding the items of a list that are equal, on all cores.

use std::hash::{BuildHasher, RandomState};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;

use crate::parallel::{self, GRAIN};

const EMPTY: u32 = u32::MAX;

/// For each of `count` items, the index of the first item with the same key.
///
/// Threads share one open hash table, in which each slot keeps the least index of its key. That
/// minimum depends neither on the order of the threads nor on the hash. So the hash can have a
/// random seed, which keeps anyone from making a file whose keys all collide.
pub(crate) fn first_equal<const N: usize>(
    count: usize,
    key: impl Fn(usize) -> [u32; N] + Sync,
) -> Vec<u32> {
    let slots = count + count / 2 + 1;
    let table = empty_table(slots);
    let seed = RandomState::new().hash_one(count);
    let slot_of = |item: usize| {
        let own = key(item);
        let mut slot = ((u128::from(hash(seed, own)) * slots as u128) >> 64) as usize;
        loop {
            let mut held = table[slot].load(Relaxed);
            if held == EMPTY {
                match table[slot].compare_exchange(EMPTY, item as u32, Relaxed, Relaxed) {
                    Ok(_) => return slot as u32,
                    Err(winner) => held = winner,
                }
            }
            if key(held as usize) == own {
                if held > item as u32 {
                    table[slot].fetch_min(item as u32, Relaxed);
                }
                return slot as u32;
            }
            slot = if slot + 1 == slots { 0 } else { slot + 1 };
        }
    };
    let mut found = parallel::tabulate(count, slot_of);
    parallel::update(&mut found, |_, slot| *slot = table[*slot as usize].load(Relaxed));
    found
}

fn empty_table(slots: usize) -> Vec<AtomicU32> {
    (0..slots).into_par_iter().with_min_len(GRAIN).map(|_| AtomicU32::new(EMPTY)).collect()
}

/// Numbers the distinct keys in order of appearance. Gives each item's number, and each number's
/// first item.
pub(crate) fn distinct<const N: usize>(
    count: usize,
    key: impl Fn(usize) -> [u32; N] + Sync,
) -> (Vec<u32>, Vec<u32>) {
    let (mut numbers, mut firsts) = (first_equal(count, key), Vec::new());
    for item in 0..count {
        let first = numbers[item] as usize;
        numbers[item] = if first == item { firsts.len() as u32 } else { numbers[first] };
        if first == item {
            firsts.push(item as u32);
        }
    }
    (numbers, firsts)
}

/// The bits of some floats as a key, with -0 the same as 0.
#[inline]
pub(crate) fn float_key<const N: usize>(values: [f32; N]) -> [u32; N] {
    let mut key = [0; N];
    for (bits, value) in key.iter_mut().zip(values) {
        *bits = (value + 0.0).to_bits();
    }
    key
}

/// Multiplies by 2^64 over the golden ratio, and folds the product's halves together.
pub(super) fn hash<const N: usize>(seed: u64, key: [u32; N]) -> u64 {
    let mix = |state: u64, word: u32| {
        let product = u128::from(state ^ u64::from(word)) * 0x9e37_79b9_7f4a_7c15;
        product as u64 ^ (product >> 64) as u64
    };
    mix(key.into_iter().fold(seed, mix), 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_finds_the_first_with_its_key() {
        let mut rng = fastrand::Rng::with_seed(1);
        let keys: Vec<u32> = (0..50_000).map(|_| rng.u32(..20_000)).collect();
        let mut firsts = std::collections::BTreeMap::new();
        let expected = (0..).zip(&keys).map(|(item, key)| *firsts.entry(key).or_insert(item));
        assert!(expected.eq(first_equal(keys.len(), |item| [keys[item]])));
    }

    #[test]
    fn keys_are_numbered_in_order_of_appearance() {
        let keys = [7, 3, 7, 9, 3];
        assert_eq!(distinct(5, |item| [keys[item]]), (vec![0, 1, 0, 2, 1], vec![0, 1, 3]));
    }
}
