//! What drawing a scene and running a caller's shaders share: cutting rows of pixels into tiles,
//! handing those to threads, packing fragments for a shader, and encoding the result.
//!
//! Each tile owns its own pixels, so threads never meet.

mod encode;
mod fragments;
mod image;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

pub use self::image::Image;
pub(crate) use encode::encode;
pub(crate) use fragments::{Colors, Column, FragmentWork, Fragments, SPAN, shade_in_spans};

use crate::raster::{Pattern, Tile};
use crate::simd::{Kernel, Simd, SimdPath};

/// Some rows of a picture, and how they are to be sampled.
pub struct Band {
    pub pattern: &'static Pattern,
    image: [u32; 2],
    pub rows: Range<u32>,
}

/// Those of a tile's pixels that are in the band.
pub struct TileRows<'a, P> {
    /// The tile's rows above the band.
    skipped: usize,
    rows: Vec<&'a mut [P]>,
}

impl<P> TileRows<'_, P> {
    /// A row of the tile, which is empty if it is outside the band.
    #[inline(always)]
    pub fn row(&mut self, y: usize) -> &mut [P] {
        self.rows.get_mut(y.wrapping_sub(self.skipped)).map_or(&mut [], |row| row)
    }

    /// Sets each pixel from its column and row in the tile.
    #[inline(always)]
    pub fn fill(&mut self, mut value: impl FnMut([usize; 2]) -> P) {
        for (y, row) in (self.skipped..).zip(&mut self.rows) {
            for (x, pixel) in row.iter_mut().enumerate() {
                *pixel = value([x, y]);
            }
        }
    }
}

impl Band {
    /// Rows past the picture's end are left out.
    pub fn new(pattern: &'static Pattern, image: [u32; 2], rows: Range<u32>) -> Self {
        let end = rows.end.min(image[1]);
        Self { pattern, image, rows: rows.start.min(end)..end }
    }

    pub fn size(&self) -> [u32; 2] {
        [self.image[0], self.rows.end - self.rows.start]
    }

    pub fn tiles(&self) -> impl Iterator<Item = Tile> + use<> {
        Tile::covering(self.pattern, self.image, self.rows.clone())
    }

    /// Deals out `pixels`, which hold the band row by row, to each of its [tiles](Self::tiles).
    pub fn split<'a, P>(&self, pixels: &'a mut [P]) -> Vec<TileRows<'a, P>> {
        let [width, height] = self.pattern.tile_size();
        let empty = |tile: Tile| TileRows {
            skipped: self.rows.start.saturating_sub(tile.origin[1]) as usize,
            rows: Vec::with_capacity(tile.size[1] as usize),
        };
        let mut tiles: Vec<_> = self.tiles().map(empty).collect();
        let across = self.image[0].div_ceil(width);
        for (y, row) in self.rows.clone().zip(pixels.chunks_mut(self.image[0] as usize)) {
            let first = (y / height - self.rows.start / height) * across;
            for (tile, piece) in
                tiles[first as usize..].iter_mut().zip(row.chunks_mut(width as usize))
            {
                tile.rows.push(piece);
            }
        }
        tiles
    }
}

/// A way to fill tiles, each of which comes as a `T`.
pub trait TileWork<T>: Sync {
    /// Runs at most once on each thread, which keeps its working memory from tile to tile.
    fn fill<S: Simd>(&self, tiles: &mut dyn Iterator<Item = T>);
}

/// Has each thread take tiles one by one, until none is left.
pub fn share_out<T: Send>(simd: SimdPath, tiles: Vec<T>, work: &impl TileWork<T>) {
    let threads = rayon::current_num_threads().min(tiles.len());
    let queue = Mutex::new(tiles.into_iter());
    (0..threads).into_par_iter().with_max_len(1).for_each(|_| {
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let mut tiles = std::iter::from_fn(next).peekable();
        if tiles.peek().is_some() {
            simd.run(FillKernel { work, tiles: &mut tiles });
        }
    });
}

struct FillKernel<'a, W, T> {
    work: &'a W,
    tiles: &'a mut dyn Iterator<Item = T>,
}

impl<T, W: TileWork<T>> Kernel for FillKernel<'_, W, T> {
    type Output = ();

    fn run<S: Simd>(self) {
        self.work.fill::<S>(self.tiles);
    }
}
