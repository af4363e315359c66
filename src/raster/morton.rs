//! Ordering triangles along a Z-shaped curve, so that neighbours in the list are neighbours in space.

use glam::Vec3;
use rayon::prelude::*;

use super::Positions;
use crate::simd::unroll;

/// A triangle's index, under its cell's place on the curve.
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

/// The cells along each axis.
const CELLS: f32 = 1024.0;
/// Triangles for one task.
const CHUNK: usize = 1 << 13;
/// A cell with more triangles than this is ordered again by itself. A fine model on a vast floor
/// would otherwise fall into one cell, and stay in the order of its file.
const CROWDED: usize = 512;

pub fn sorted(positions: Positions<'_>, triangles: &[[u32; 3]]) -> Vec<Key> {
    let mut keys = Vec::new();
    (0..triangles.len())
        .into_par_iter()
        .with_min_len(CHUNK)
        .map(|index| Key(index as u64))
        .collect_into_vec(&mut keys);
    sort(&mut keys, &|key| centre(positions, triangles[key.triangle()]), 2);
    keys
}

fn sort(keys: &mut [Key], centre: &(impl Fn(Key) -> Vec3 + Sync), refinements: u32) {
    let merge = |a: (Vec3, Vec3), b: (Vec3, Vec3)| (a.0.min(b.0), a.1.max(b.1));
    let empty = || (Vec3::MAX, Vec3::MIN);
    let bounds = |chunk: &[Key]| {
        chunk.iter().map(|&key| centre(key)).map(|at| (at, at)).fold(empty(), merge)
    };
    let (low, high) = keys.par_chunks(CHUNK).map(bounds).reduce(empty, merge);
    let scale = (CELLS - 0.5) / (high - low).max_element().max(f32::MIN_POSITIVE * CELLS);
    keys.par_iter_mut().with_min_len(CHUNK).for_each(|key| {
        let cell = (centre(*key) - low) * scale;
        let [x, y, z] = unroll!(axis in 3 => spread(cell[axis] as u32));
        *key = Key(u64::from(x | y << 1 | z << 2) << 32 | key.triangle() as u64);
    });
    keys.par_sort_unstable();
    if refinements > 0 {
        let cells = keys.chunk_by_mut(|a, b| a.cell() == b.cell());
        let crowded: Vec<_> = cells.filter(|cell| cell.len() > CROWDED).collect();
        crowded.into_par_iter().for_each(|cell| sort(cell, centre, refinements - 1));
    }
}

/// Roughly where a triangle is. Only speed depends on it.
#[inline]
fn centre(positions: Positions<'_>, corners: [u32; 3]) -> Vec3 {
    let [a, b, c] = unroll!(i in 3 => positions.get(corners[i]));
    let [x, y, z, w] = unroll!(axis in 4 => a[axis] + b[axis] + c[axis]);
    let centre = Vec3::new(x, y, z) * (1.0 / w);
    if centre.is_finite() { centre } else { Vec3::ZERO }
}

/// Puts two zeros between each of ten bits.
#[inline]
fn spread(bits: u32) -> u32 {
    let bits = bits & 0x3ff;
    let bits = (bits | bits << 16) & 0x0300_00ff;
    let bits = (bits | bits << 8) & 0x0300_f00f;
    let bits = (bits | bits << 4) & 0x030c_30c3;
    (bits | bits << 2) & 0x0924_9249
}
