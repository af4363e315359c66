//! Leaving surfaces out of a tile, to find its glass or what lies behind that.

use crate::raster::{BlockSamples, Hits, Visibility};
use crate::scene::Material;
use crate::simd::{F32, I32, Mask, Simd};

/// Which surfaces are looked for. By default it is all of them.
#[derive(Clone, Copy, Default)]
pub struct Sieve<'a> {
    /// Only glass, or only what is not glass.
    pub is_glass: Option<bool>,
    /// For each block, a surface. Only those behind it count, and none of its own draw's: a
    /// material's tint and thickness stand for the whole of its object.
    pub front: Option<&'a [BlockSamples]>,
}

impl Sieve<'_> {
    #[inline]
    pub fn takes(self, material: &Material) -> bool {
        self.is_glass.is_none_or(|is_glass| is_glass == material.is_glass())
    }

    /// Narrows `hits` to the samples that count.
    pub fn narrow<S: Simd>(self, hits: &mut Hits) {
        let Some(front) = self.front else { return };
        S::vectorize(
            #[inline(always)]
            move || {
                hits.retain(
                    0,
                    #[inline(always)]
                    |hit, depths| {
                        let front = &front[usize::from(hit.block)];
                        let is_behind = F32::<S>::load(depths).le(F32::load(&front.depth));
                        hit.samples & (is_behind & !I32::load(&front.draw).eq(hit.draw)).bits()
                    },
                );
            },
        );
    }
}

/// Writes the hits of an opaque surface to `nearest`.
pub fn keep_nearer<S: Simd>(hits: &Hits, nearest: &mut Visibility) {
    S::vectorize(
        #[inline(always)]
        move || {
            for (hit, depths) in hits.list.iter().zip(&hits.depths) {
                let (samples, depths) = (Mask::<S>::from_bits(hit.samples), F32::load(depths));
                let block = &mut nearest.blocks_mut()[usize::from(hit.block)];
                block.keep_nearer(samples, depths, hit.draw, hit.triangle);
            }
        },
    );
}
