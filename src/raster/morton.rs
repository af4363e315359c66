//! Sorting triangles along the Morton curve (Z-order), so that neighbours in the list are neighbours
//! in space.

use glam::Vec3;
use rayon::prelude::*;

use super::Positions;
use crate::aabb::Aabb;
use crate::simd::unroll;

/// A triangle's index in the low half, and the Morton code of its cell of a grid in the high half.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(u64);

impl Key {
    pub fn triangle(self) -> usize {
        self.0 as u32 as usize
    }

    fn cell(self) -> u32 {
        (self.0 >> 32) as u32
    }

    /// How far apart two places on the curve can be: the size of the least box that holds both.
    pub fn gap(self, other: Self) -> u32 {
        u32::BITS - (self.cell() ^ other.cell()).leading_zeros()
    }
}

/// The cells along each axis, and the values of one digit of the sort.
const DIGITS: usize = 1 << 10;
const CELLS: f32 = DIGITS as f32;
/// Triangles for one task.
const CHUNK: usize = 1 << 13;
/// A cell with more triangles than this is ordered again by itself. A fine model on a vast floor
/// would otherwise fall into one cell, and stay in the order of its file.
const CROWDED: usize = 512;

pub fn sorted(positions: Positions<'_>, triangles: &[[u32; 3]]) -> Vec<Key> {
    // A triangle is sorted by one corner, which brings together those that share it.
    // Only speed depends on the order.
    let place = |key: Key| {
        let [a, b, c] = triangles[key.triangle()];
        let [x, y, z, w] = positions.get(a.min(b).min(c));
        let place = Vec3::new(x, y, z) * if w == 1.0 { 1.0 } else { 1.0 / w };
        if place.abs().element_sum() < f32::MAX { place } else { Vec3::ZERO }
    };
    let mut keys: Vec<_> = (0..triangles.len() as u64).map(Key).collect();
    sort(&mut keys, &place, 2);
    keys
}

fn sort(keys: &mut [Key], place: &(impl Fn(Key) -> Vec3 + Sync), refinements: u32) {
    let bounds = |chunk: &[Key]| Aabb::around(chunk.iter().map(|&key| place(key).to_array()));
    let Aabb { low, high } = keys.par_chunks(CHUNK).map(bounds).reduce(Aabb::empty, Aabb::union);
    let (low, high) = (Vec3::from(low), Vec3::from(high));
    let scale = (CELLS - 0.5) / (high - low).max_element().max(f32::MIN_POSITIVE * CELLS);
    keys.par_chunks_mut(CHUNK).for_each(|chunk| {
        for key in chunk {
            let cell = (place(*key) - low) * scale;
            let [x, y, z] = unroll!(axis in 3 => SPREAD[cell[axis] as i32 as usize % DIGITS]);
            *key = Key(u64::from(x | y << 1 | z << 2) << 32 | key.triangle() as u64);
        }
    });
    sort_by_cell(keys);
    if refinements > 0 {
        let cells = keys.chunk_by_mut(|a, b| a.cell() == b.cell());
        let crowded: Vec<_> = cells.filter(|cell| cell.len() > CROWDED).collect();
        crowded.into_par_iter().for_each(|cell| sort(cell, place, refinements - 1));
    }
}

/// A radix sort: one pass on the top digit leaves buckets that fit the cache and share out well.
fn sort_by_cell(keys: &mut [Key]) {
    if keys.len() < DIGITS {
        return keys.sort_unstable();
    }
    let mut spare = keys.to_vec();
    let ends = distribute(&spare, keys, 2);
    let (mut rest, mut start) = ((keys, spare.as_mut_slice()), 0);
    let mut take = |end: usize| {
        let length = end - std::mem::replace(&mut start, end);
        rest.0.split_off_mut(..length).zip(rest.1.split_off_mut(..length))
    };
    let buckets: Vec<_> = ends.into_iter().filter_map(&mut take).collect();
    buckets.into_par_iter().for_each(|(keys, spare)| {
        if keys.len() < DIGITS / 4 {
            keys.sort_unstable();
        } else {
            distribute(keys, spare, 0);
            distribute(spare, keys, 1);
        }
    });
}

/// Copies keys in the order of one digit of their cells, and returns where each value of it ends.
fn distribute(from: &[Key], to: &mut [Key], digit: u32) -> [usize; DIGITS] {
    let value = |key: &Key| (key.cell() >> (digit * DIGITS.ilog2())) as usize % DIGITS;
    let (mut next, mut total) = ([0; DIGITS], 0);
    from.iter().for_each(|key| next[value(key)] += 1);
    next.iter_mut().for_each(|count| total += std::mem::replace(count, total));
    for key in from {
        let place = &mut next[value(key)];
        to[*place] = *key;
        *place += 1;
    }
    next
}

/// Each digit, with two zeros between each of its bits.
static SPREAD: [u32; DIGITS] = {
    let (mut table, mut digit) = ([0; DIGITS], 1);
    while digit < DIGITS {
        table[digit] = table[digit / 2] << 3 | digit as u32 & 1;
        digit += 1;
    }
    table
};
