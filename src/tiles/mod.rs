//! Sharing out tiles. Each owns its own pixels, so threads never meet.

mod encode;
mod fragments;
mod image;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

pub use self::image::Image;
pub(crate) use encode::encode;
pub(crate) use fragments::{Colors, Column, Fragments, SPAN};

use crate::raster::{Pattern, Tile};
use crate::simd::{Kernel, Simd, SimdPath};

/// Some rows of an image, and how they are to be sampled.
pub struct Band {
    simd: SimdPath,
    pub pattern: &'static Pattern,
    image: [u32; 2],
    pub rows: Range<u32>,
}

/// A tile, and those of its pixels that are in the band.
pub struct Target<'a, P> {
    pub tile: Tile,
    /// The tile's rows above the band.
    skipped: usize,
    rows: Vec<&'a mut [P]>,
}

impl<P> Target<'_, P> {
    /// A row of the tile, which is empty if it is outside the band.
    #[inline(always)]
    pub fn row(&mut self, y: usize) -> &mut [P] {
        self.rows.get_mut(y.wrapping_sub(self.skipped)).map_or(&mut [], |row| row)
    }
}

/// A way to fill tiles.
pub trait Work: Sync {
    type Pixel: Send;

    /// Runs once on each thread, which keeps its working memory from tile to tile.
    fn fill<'a, S: Simd>(
        &self,
        pattern: &'static Pattern,
        targets: impl Iterator<Item = Target<'a, Self::Pixel>>,
    ) where
        Self::Pixel: 'a;
}

impl Band {
    /// Rows past the image's end are left out.
    pub fn new(
        simd: SimdPath,
        pattern: &'static Pattern,
        image: [u32; 2],
        rows: Range<u32>,
    ) -> Self {
        let end = rows.end.min(image[1]);
        Self { simd, pattern, image, rows: rows.start.min(end)..end }
    }

    pub fn size(&self) -> [u32; 2] {
        [self.image[0], self.rows.end - self.rows.start]
    }

    /// Fills `pixels`, which hold the band row by row.
    pub fn draw<W: Work>(&self, pixels: &mut [W::Pixel], work: &W) {
        share_out(self.split(pixels), |targets| {
            self.simd.run(FillKernel { work, pattern: self.pattern, targets });
        });
    }

    fn split<'a, P>(&self, pixels: &'a mut [P]) -> Vec<Target<'a, P>> {
        let [width, height] = self.pattern.tile_size();
        let mut targets: Vec<_> = Tile::covering(self.pattern, self.image, self.rows.clone())
            .map(|tile| {
                let skipped = self.rows.start.saturating_sub(tile.origin[1]) as usize;
                Target { tile, skipped, rows: Vec::with_capacity(tile.size[1] as usize) }
            })
            .collect();
        let across = self.image[0].div_ceil(width);
        for (y, row) in self.rows.clone().zip(pixels.chunks_mut(self.image[0] as usize)) {
            let first = (y / height - self.rows.start / height) * across;
            for (target, piece) in
                targets[first as usize..].iter_mut().zip(row.chunks_mut(width as usize))
            {
                target.rows.push(piece);
            }
        }
        targets
    }
}

/// Runs `work` at most once on each thread. It takes tiles one by one, until none is left.
pub fn share_out<T: Send>(tiles: Vec<T>, work: impl Fn(&mut dyn Iterator<Item = T>) + Sync) {
    let threads = rayon::current_num_threads().min(tiles.len());
    let queue = Mutex::new(tiles.into_iter());
    (0..threads).into_par_iter().with_max_len(1).for_each(|_| {
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let mut tiles = std::iter::from_fn(next).peekable();
        if tiles.peek().is_some() {
            work(&mut tiles);
        }
    });
}

struct FillKernel<'w, W, I> {
    work: &'w W,
    pattern: &'static Pattern,
    targets: I,
}

impl<'a, W: Work<Pixel: 'a>, I: Iterator<Item = Target<'a, W::Pixel>>> Kernel
    for FillKernel<'_, W, I>
{
    type Output = ();

    fn run<S: Simd>(self) {
        self.work.fill::<S>(self.pattern, self.targets);
    }
}
