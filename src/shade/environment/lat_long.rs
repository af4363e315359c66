//! Latitude-longitude images of weighted sums of light, and the few operations that prefiltering needs of them.

use std::array::from_fn;
use std::f64::consts::PI;

use rayon::prelude::*;

use crate::simd::{F32, LANES, Simd, unroll};
use crate::texture::mipmaps::Mipmaps;
use crate::texture::texel::{Radiant, Texel};

/// Light times a weight, and the weight. Whatever is done to both, their quotient is a true mean:
/// a uniform panorama stays as it is.
pub type Sum = [f32; 4];

/// An equirectangular picture, top row first. Its width is a power of two, from 32 up.
pub struct LatLongImage {
    pub width: usize,
    pub texels: Vec<Sum>,
}

impl LatLongImage {
    pub fn black(width: usize) -> Self {
        Self { width, texels: vec![[0.0; 4]; width * width / 2] }
    }

    fn from_rows(width: usize, fill: impl Fn(usize, &mut [Sum]) + Sync) -> Self {
        let mut image = Self::black(width);
        image.update(fill);
        image
    }

    fn update(&mut self, update: impl Fn(usize, &mut [Sum]) + Sync) {
        /// The least number of texels that is worth a task.
        const TASK: usize = 1 << 12;
        let rows = self.texels.par_chunks_mut(self.width).enumerate();
        rows.with_min_len(TASK / self.width).for_each(|(y, row)| update(y, row));
    }

    pub fn size(&self) -> [u32; 2] {
        [self.width as u32, self.width as u32 / 2]
    }

    fn row(&self, y: usize) -> &[Sum] {
        &self.texels[y * self.width..][..self.width]
    }

    /// `sin^2(angle / 2)` for an angle of this many texels at the equator.
    pub fn haversine(&self, texels: f64) -> f32 {
        let sine = libm::sin(texels * PI / self.width as f64);
        (sine * sine) as f32
    }

    /// A panorama at this width, with each texel weighted by its solid angle.
    pub fn resample(panorama: &Mipmaps, width: usize) -> Self {
        // In a level no finer than this picture, a sun cannot slip between two texels.
        let size =
            |level: usize| [panorama.widths[level] as usize, panorama.heights[level] as usize];
        let is_finer = |&level: &usize| size(level)[0] > width || size(level)[1] > width / 2;
        let level = (0..panorama.levels).take_while(is_finer).count();
        let columns = enlarge([size(level)[0], width], isize::rem_euclid, |_, _| 1.0);
        let rows =
            enlarge([size(level)[1], width / 2], |y, height| y.clamp(0, height - 1), row_radius);
        Self::from_rows(width, |y, row| {
            for (from, area) in rows[y].into_iter().filter(|&(_, area)| area > 0.0) {
                let texels = panorama.row::<Radiant>(level, size(level)[1] - 1 - from);
                for (sum, column) in row.iter_mut().zip(&columns) {
                    for &(x, share) in column {
                        let light = Radiant::read(&texels[x..]).color();
                        *sum = unroll!(i in 4 => sum[i] + light[i] * (share * area));
                    }
                }
            }
        })
    }

    /// Each texel is the sum of four.
    pub fn halved(&self) -> Self {
        Self::from_rows(self.width / 2, |y, row| {
            let [above, below] = [0, 1].map(|i| self.row(2 * y + i).as_chunks().0);
            for (texel, ([a, b], [c, d])) in row.iter_mut().zip(above.iter().zip(below)) {
                *texel = from_fn(|i| (a[i] + b[i]) + (c[i] + d[i]));
            }
        })
    }

    /// Enlarges bilinearly.
    pub fn doubled(&self) -> Self {
        let blend = |near: Sum, far: Sum| -> Sum { from_fn(|i| 0.75 * near[i] + 0.25 * far[i]) };
        Self::from_rows(2 * self.width, |y, row| {
            let next = if y % 2 == 0 { (y / 2).wrapping_sub(1) } else { y / 2 + 1 };
            // Past a pole lies the same row, half a turn round.
            let (next, turn) =
                if next < self.width / 2 { (next, 0) } else { (y / 2, self.width / 2) };
            let (near, far, wrap) = (self.row(y / 2), self.row(next), self.width - 1);
            let column = |x: usize| blend(near[x & wrap], far[(x + turn) & wrap]);
            for (x, pair) in row.as_chunks_mut().0.iter_mut().enumerate() {
                let middle = column(x);
                *pair = [blend(middle, column(x + wrap)), blend(middle, column(x + 1))];
            }
        })
    }

    /// Adds to each texel of `sum` those of `self` that are within `reach` of it, each times the
    /// `weight` of its distance. Distances are haversines.
    pub fn add_blur<S: Simd>(
        &self,
        weight: impl Fn(f32) -> f32 + Sync,
        reach: f32,
        sum: &mut Self,
    ) {
        let (width, height) = (self.width, self.width / 2);
        let steps: Vec<_> = (0..=height).map(|step| self.haversine(step as f64)).collect();
        let radii: Vec<_> = (0..height).map(|y| row_radius(y, height)).collect();
        // With each row twice over, a run of texels never has to wrap round.
        let twice: Vec<_> = self.texels.chunks(width).flat_map(|row| [row, row]).collect();
        let twice = twice.concat();
        sum.update(|y, row| {
            let mut taps = Vec::new();
            for from in 0..height {
                let (along_meridian, scale) = (steps[y.abs_diff(from)], radii[y] * radii[from]);
                let distances = steps.iter().map(|step| along_meridian + scale * step);
                for (x, distance) in distances.take_while(|&far| far < reach).enumerate() {
                    let (start, weight) = (2 * width * from, weight(distance));
                    taps.push((start + x, weight));
                    if x != 0 && x != height {
                        taps.push((start + width - x, weight));
                    }
                }
            }
            convolve::<S>(&twice, &taps, row);
        });
    }
}

/// For each of `to` texels along a side, the two of `from` that it blends, and their shares.
/// `extent` is the size on the sphere of one texel among so many.
///
/// Each old texel's shares are scaled to add up to its extent. Plain interpolation would make a small
/// sun up to a tenth stronger or weaker along each side, by where it fell among the new texels.
fn enlarge(
    [from, to]: [usize; 2],
    wrap: fn(isize, isize) -> isize,
    extent: fn(usize, usize) -> f32,
) -> Vec<[(usize, f32); 2]> {
    let blend = |index: usize| {
        let place = (index as f32 + 0.5) * from as f32 / to as f32 - 0.5;
        let (before, past) = (place.floor() as isize, place - place.floor());
        [(before, 1.0 - past), (before + 1, past)]
            .map(|(old, share)| (wrap(old, from as isize) as usize, share * extent(index, to)))
    };
    let (mut blends, mut totals) = ((0..to).map(blend).collect::<Vec<_>>(), vec![0.0; from]);
    blends.iter().flatten().for_each(|&(old, share)| totals[old] += share);
    for (old, share) in blends.iter_mut().flatten() {
        *share *= extent(*old, from) / totals[*old];
    }
    blends
}

/// The radius of a row's circle of latitude, to which its texels' solid angle is proportional.
fn row_radius(y: usize, height: usize) -> f32 {
    libm::sin((y as f64 + 0.5) * PI / height as f64) as f32
}

/// `row[x] += source[start + x] * weight` for each tap, in order.
fn convolve<S: Simd>(source: &[Sum], taps: &[(usize, f32)], row: &mut [Sum]) {
    S::vectorize(
        #[inline(always)]
        move || {
            for (x, texels) in (0..).step_by(LANES).zip(row.chunks_exact_mut(LANES)) {
                let values = texels.as_flattened_mut();
                let mut sums = unroll!(i in 4 => F32::<S>::load_at(values, i * LANES));
                for &(start, weight) in taps {
                    let run = source[start + x..][..LANES].as_flattened();
                    sums = unroll!(i in 4 => F32::load_at(run, i * LANES) * weight + sums[i]);
                }
                for (i, sum) in sums.into_iter().enumerate() {
                    sum.store_at(values, i * LANES);
                }
            }
        },
    );
}
