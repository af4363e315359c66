//! Sorting primitives along the Morton curve (Z-order), so that neighbours in the list are neighbours
//! in space.

use glam::Vec3;
use rayon::prelude::*;

use super::Positions;
use crate::aabb::Aabb;
use crate::simd::unroll;

/// A primitive's index in the low half, and the Morton code of its cell of a grid in the high half.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(u64);

impl Key {
    fn new(cell: u32, index: usize) -> Self {
        Self(u64::from(cell) << 32 | index as u64)
    }

    pub fn index(self) -> usize {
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
/// Primitives for one task.
const CHUNK: usize = 1 << 13;
/// A cell with more primitives than this is ordered again by itself. A fine model on a vast floor
/// would otherwise fall into one cell, and stay in the order of its file.
const CROWDED: usize = 512;

/// The most pieces in which the first digit is sorted. Each has a slice of each of its buckets.
const MOST_PIECES: usize = 64;

/// The keys of `count` primitives, each of which goes by one `vertex`. Only speed depends on their order.
pub fn sorted(
    positions: Positions<'_>,
    count: usize,
    vertex: impl Fn(usize) -> u32 + Sync,
) -> Vec<Key> {
    let place = |index: usize| {
        let [x, y, z, w] = positions.get(vertex(index));
        let place = Vec3::new(x, y, z) * if w == 1.0 { 1.0 } else { 1.0 / w };
        if place.abs().element_sum() < f32::MAX { place } else { Vec3::ZERO }
    };
    let mut keys = sort_by_cell(&cells(count, place));
    refine(&mut keys, &place, 2);
    keys
}

/// The Morton code of each of `count` places, in a grid that just holds them all.
fn cells(count: usize, place: impl Fn(usize) -> Vec3 + Sync) -> Vec<u32> {
    let chunk = |first: usize| first..count.min(first + CHUNK);
    let bounds = |first| Aabb::around(chunk(first).map(|index| place(index).to_array()));
    let firsts = (0..count).into_par_iter().step_by(CHUNK);
    let Aabb { low, high } = firsts.map(bounds).reduce(Aabb::empty, Aabb::union);
    let (low, high) = (Vec3::from(low), Vec3::from(high));
    let scale = (CELLS - 0.5) / (high - low).max_element().max(f32::MIN_POSITIVE * CELLS);
    let mut codes = vec![0; count];
    codes.par_chunks_mut(CHUNK).enumerate().for_each(|(number, codes)| {
        for (code, index) in codes.iter_mut().zip(chunk(number * CHUNK)) {
            let cell = (place(index) - low) * scale;
            let [x, y, z] = unroll!(axis in 3 => SPREAD[cell[axis] as i32 as usize % DIGITS]);
            *code = x | y << 1 | z << 2;
        }
    });
    codes
}

/// Orders each crowded cell in a grid of its own, and so on up to `depth` times.
fn refine(keys: &mut [Key], place: &(impl Fn(usize) -> Vec3 + Sync), depth: u32) {
    let runs = keys.par_chunk_by_mut(|a, b| a.cell() == b.cell());
    runs.filter(|run| depth > 0 && run.len() > CROWDED).for_each(|run| {
        let mut finer = sort_by_cell(&cells(run.len(), |at| place(run[at].index())));
        finer.iter_mut().for_each(|key| *key = Key::new(key.cell(), run[key.index()].index()));
        run.copy_from_slice(&finer);
        refine(run, place, depth - 1);
    });
}

/// A radix sort: one pass on the top digit leaves buckets that fit the cache and share out well.
fn sort_by_cell(cells: &[u32]) -> Vec<Key> {
    if cells.len() < DIGITS {
        let mut keys: Vec<_> =
            cells.iter().zip(0..).map(|(&cell, at)| Key::new(cell, at)).collect();
        keys.sort_unstable();
        return keys;
    }
    let top = |cell: u32| (cell >> (2 * DIGITS.ilog2())) as usize % DIGITS;
    let piece = cells.len().div_ceil(MOST_PIECES).max(4 * CHUNK);
    let count = |cells: &[u32]| {
        let mut counts = vec![0; DIGITS];
        cells.iter().for_each(|&cell| counts[top(cell)] += 1);
        counts
    };
    let counts: Vec<Vec<usize>> = cells.par_chunks(piece).map(count).collect();

    // Zeroed integers are fresh pages, which the threads that fill them fault in.
    let mut keys: Vec<Key> = vec![0; cells.len()].into_iter().map(Key).collect();
    let (mut rest, mut slots) = (&mut keys[..], Vec::from_iter(counts.iter().map(|_| Vec::new())));
    for digit in 0..DIGITS {
        for (slots, counts) in slots.iter_mut().zip(&counts) {
            slots.push(rest.split_off_mut(..counts[digit]).unwrap_or_default().iter_mut());
        }
    }
    cells.par_chunks(piece).zip(slots).enumerate().for_each(|(number, (cells, mut slots))| {
        for (&cell, index) in cells.iter().zip(number * piece..) {
            slots[top(cell)].next().into_iter().for_each(|slot| *slot = Key::new(cell, index));
        }
    });

    let mut rest = &mut keys[..];
    let length = |digit: usize| counts.iter().map(|counts| counts[digit]).sum::<usize>();
    let buckets: Vec<_> =
        (0..DIGITS).filter_map(|digit| rest.split_off_mut(..length(digit))).collect();
    buckets.into_par_iter().for_each_init(Vec::new, |spare, keys| {
        if keys.len() < DIGITS / 4 {
            keys.sort_unstable();
        } else {
            spare.resize(keys.len(), Key(0));
            distribute(keys, spare, 0);
            distribute(spare, keys, 1);
        }
    });
    keys
}

/// How many of some keys to take for one leaf of a BVH, which has room for all but the last: up to
/// where the curve jumps farthest in their last third. That keeps the leaf's box tight.
pub fn best_cut(count: usize, key: impl Fn(usize) -> Key) -> usize {
    (count * 2 / 3..count).max_by_key(|&end| key(end - 1).gap(key(end))).unwrap_or(count - 1)
}

/// Copies keys in the order of one digit of their cells.
fn distribute(from: &[Key], to: &mut [Key], digit: u32) {
    let value = |key: &Key| (key.cell() >> (digit * DIGITS.ilog2())) as usize % DIGITS;
    let (mut next, mut total) = ([0; DIGITS], 0);
    from.iter().for_each(|key| next[value(key)] += 1);
    next.iter_mut().for_each(|count| total += std::mem::replace(count, total));
    for key in from {
        let place = &mut next[value(key)];
        to[*place] = *key;
        *place += 1;
    }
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
