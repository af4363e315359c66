//! Adding up the light in each pixel of a patch, from the front to the back.

use super::stamps::{PATCH, Patch, STAMP, STAMPS, StampLayout};
use crate::shade::Backdrop;
use crate::simd::{F32, I32, Lanes, Rgba, Simd, prefetch, unroll};
use crate::tiles::{TileRows, encode};

pub struct Canvas<S: Simd> {
    /// For each stamp, the premultiplied colour so far. Its alpha is one less the sum of `open`.
    light: Vec<[F32<S>; 3]>,
    /// For each sample of each stamp, the share of its pixel that what lies behind can still fill.
    open: Vec<F32<S>>,
    /// A bit for each stamp that has been painted. The others hold anything.
    painted: u64,
    samples: usize,
    /// Each stamp's finished pixels, which go out a row of the patch at a time.
    pixels: [Lanes<i32>; STAMPS],
}

impl<S: Simd> Canvas<S> {
    pub fn new(samples: usize) -> Self {
        Self {
            light: vec![Default::default(); STAMPS],
            open: vec![F32::default(); STAMPS * samples],
            painted: 0,
            samples,
            pixels: [Lanes::default(); STAMPS],
        }
    }

    /// Clears the canvas, and starts fetching the pixels that it will overwrite.
    pub fn start(&mut self, patch: Patch<'_>, target: &mut TileRows<'_, [u8; 4]>) {
        self.painted = 0;
        for y in 0..patch.size[1] {
            let row = target.row(patch.origin[1] + y).as_ptr().wrapping_add(patch.origin[0]);
            prefetch(row.wrapping_add(PATCH / 2 - 1));
            prefetch(row.wrapping_add(PATCH - 1));
        }
    }

    pub fn clear(&mut self) {
        self.painted = 0;
    }

    /// A stamp's light so far, and the share of each pixel that is still open.
    #[inline(always)]
    pub fn so_far(&self, stamp: usize) -> ([F32<S>; 3], F32<S>) {
        self.stamp(stamp, self.painted >> stamp & 1 == 1)
    }

    pub fn is_blank(&self) -> bool {
        self.painted == 0
    }

    /// Puts a fragment for each pixel of a stamp behind what is there. A pixel has `N` samples, of
    /// which its fragment covers those in `samples`.
    #[inline(always)]
    pub fn add<const N: usize>(&mut self, stamp: usize, samples: I32<S>, color: Rgba<S>) {
        let (light, open) = (&mut self.light[stamp], &mut self.open[stamp * N..][..N]);
        if self.painted >> stamp & 1 == 0 {
            self.painted |= 1 << stamp;
            *light = [F32::splat(0.0); 3];
            open.fill(F32::splat(1.0 / N as f32));
        }
        let mut share = F32::splat(0.0);
        for (sample, open) in open.iter_mut().enumerate() {
            let taken = (samples & 1 << sample).eq(0).select(F32::splat(0.0), *open * color[3]);
            (*open, share) = (*open - taken, share + taken);
        }
        *light = unroll!(i in 3 => color[i].mul_add(share, light[i]));
    }

    /// Puts the background behind everything, and writes 8-bit sRGB.
    pub fn resolve(
        &mut self,
        patch: Patch<'_>,
        layout: &StampLayout,
        backdrop: &mut Backdrop<S>,
        is_opaque: bool,
        target: &mut TileRows<'_, [u8; 4]>,
    ) {
        S::vectorize(
            #[inline(always)]
            move || {
                #[expect(clippy::manual_map, reason = "a closure would lose the target features")]
                let blank = if let Some(color) = backdrop.uniform() {
                    Some(encode(color, is_opaque))
                } else {
                    None
                };
                if let (Some(pixels), 0) = (blank, self.painted) {
                    let row = [pixels.lanes()[0].to_le_bytes(); PATCH];
                    return (0..patch.size[1]).for_each(
                        #[inline(always)]
                        |y| write(&row, patch, y, target),
                    );
                }
                for stamp in 0..STAMPS {
                    let is_painted = self.painted >> stamp & 1 == 1;
                    self.pixels[stamp] = match blank {
                        Some(pixels) if !is_painted => pixels,
                        _ => {
                            let ([r, g, b], open) = self.stamp(stamp, is_painted);
                            let mut color = [r, g, b, 1.0 - open];
                            if open.gt(0.0).any() {
                                let corners = patch.corners::<S>(layout, stamp);
                                let behind = backdrop.at(unroll!(axis in 2 => corners[axis] + 8.0));
                                color = unroll!(i in 4 => behind[i].mul_add(open, color[i]));
                            }
                            encode(color, is_opaque)
                        }
                    }
                    .lanes();
                }
                // At one sample a pixel, a stamp's lanes are already row by row.
                if self.samples > 1 {
                    for pixels in &mut self.pixels {
                        *pixels = I32::<S>::lookup_16(pixels, I32::load(&layout.lanes)).lanes();
                    }
                }
                for y in 0..patch.size[1] {
                    let stamps = &self.pixels.as_chunks::<{ PATCH / STAMP }>().0[y / STAMP];
                    let row = unroll!(i in [0, 1, 2, 3, 4, 5, 6, 7] => stamps[i].as_chunks::<STAMP>().0[y % STAMP]);
                    write(bytemuck::must_cast_ref(&row), patch, y, target);
                }
            },
        );
    }

    /// A stamp's light, and the share of each pixel that is still open.
    #[inline(always)]
    fn stamp(&self, stamp: usize, is_painted: bool) -> ([F32<S>; 3], F32<S>) {
        if !is_painted {
            return ([F32::splat(0.0); 3], F32::splat(1.0));
        }
        let mut total = self.open[stamp * self.samples];
        for &open in &self.open[stamp * self.samples..][1..self.samples] {
            total += open;
        }
        (self.light[stamp], total)
    }
}

#[inline(always)]
fn write(
    pixels: &[[u8; 4]; PATCH],
    patch: Patch<'_>,
    y: usize,
    target: &mut TileRows<'_, [u8; 4]>,
) {
    let row = target.row(patch.origin[1] + y).get_mut(patch.origin[0]..).unwrap_or_default();
    match row.first_chunk_mut() {
        Some(whole) => *whole = *pixels,
        None => write_part(row, pixels),
    }
}

/// A row that the picture's edge cuts short. If this were inlined, the compiler would merge it with
/// the copy of a whole row, and both would be a call to `memcpy`.
#[inline(never)]
fn write_part(row: &mut [[u8; 4]], pixels: &[[u8; 4]]) {
    row.copy_from_slice(&pixels[..row.len()]);
}
