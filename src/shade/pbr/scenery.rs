//! The picture of what lies behind glass, and how a ray reads it.
//!
//! It is in two parts. Light from lit surfaces is tinted by the glass, and then tone mapped with the
//! glass's own reflections. Unlit surfaces and a background colour are never tone mapped, and must
//! not be so through glass either: they are tinted, and added afterwards.

use crate::simd::{F32, Rgba, Simd, V3, maths, unroll};
use crate::texture::Wrap;
use crate::texture::filter::{self, Tap};
use crate::texture::mipmaps::Mipmaps;
use crate::tiles::SPAN;

/// What lies behind the nearest glass, in some rectangle of the picture.
pub struct Scenery {
    /// The light, before exposure and tone mapping.
    pub light: Mipmaps,
    /// The colour that is shown as it is, premultiplied, with the coverage of both parts as alpha.
    pub display: Mipmaps,
    /// The colour behind that, if it is opaque.
    pub background: Option<[f32; 3]>,
    /// The rows of the camera's matrix that give x, y and w.
    pub clip_from_local: [[f32; 4]; 3],
    /// For each axis, the scale and the shift from `x/w` or `y/w` to a place in the mipmaps.
    pub place_from_screen: [[f32; 2]; 2],
    /// The width of the roughest glass's blur, in texels.
    pub widest_blur: f32,
}

impl Scenery {
    /// The width of the roughest glass's blur, as a share of the picture's height. How far behind
    /// it things are is not known, so it blurs them all by one angle.
    pub const WIDEST_BLUR: f32 = 0.125;

    /// `(x/w, y/w)` of the point that is `step` from `position`, which is seen at `screen`.
    #[inline(always)]
    pub(super) fn project<S: Simd>(
        &self,
        (position, screen): (V3<S>, [F32<S>; 2]),
        step: V3<S>,
    ) -> [F32<S>; 2] {
        /// A step towards the eye's plane stops when `w` is this share of what it was.
        const NEAREST: f32 = 1.0 / 16.0;
        let rows = &self.clip_from_local;
        let w = position.dot4(F32::splat(1.0), &rows[2]);
        let [x, y, deeper] = unroll!(i in 3 => step.dot4(F32::splat(0.0), &rows[i]));
        let scale = 1.0 / (w + deeper).max(w * NEAREST).max(f32::MIN_POSITIVE);
        unroll!(axis in 2 => screen[axis].mul_add(-deeper, [x, y][axis]).mul_add(scale, screen[axis]))
    }
}

/// What some rays find in the scenery. Each primary may have had a ray of its own.
#[derive(Clone, Copy, Default)]
pub struct Found<S: Simd> {
    pub light: V3<S>,
    pub display: V3<S>,
    pub coverage: V3<S>,
}

/// Working memory for reading the scenery.
#[derive(Default)]
pub struct ScenerySampler<S: Simd> {
    taps: [Tap<S>; SPAN],
    light: [Rgba<S>; SPAN],
    display: [Rgba<S>; SPAN],
}

impl<S: Simd> ScenerySampler<S> {
    /// Adds these shares of each primary to `found`, from around the points at `screens`. Without
    /// `roughness` the picture is sharp.
    pub fn add(
        &mut self,
        scenery: &Scenery,
        screens: &[[F32<S>; 2]],
        roughness: Option<&[F32<S>]>,
        shares: [f32; 3],
        found: &mut [Found<S>],
    ) {
        // One tap of a coarse mipmap would show its squares. Four, a texel apart, hide them.
        const CORNERS: [[f32; 2]; 4] = [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]];
        let offsets = &CORNERS[..if roughness.is_some() { 4 } else { 1 }];
        let shares = shares.map(|share| share / offsets.len() as f32);
        for &offset in offsets {
            self.aim(scenery, screens, roughness.unwrap_or_default(), offset);
            let taps = &self.taps[..screens.len()];
            filter::trilinear(&scenery.light, [Wrap::Clamp; 2], taps, &mut self.light);
            filter::trilinear(&scenery.display, [Wrap::Clamp; 2], taps, &mut self.display);
            S::vectorize(
                #[inline(always)]
                || {
                    for (i, found) in (0..screens.len()).zip(&mut *found) {
                        let (light, display) = (self.light[i], self.display[i]);
                        found.light = V3::from(light).mul_add(shares, found.light);
                        found.display = V3::from(display).mul_add(shares, found.display);
                        found.coverage = V3::from(display[3]).mul_add(shares, found.coverage);
                    }
                },
            );
        }
    }

    fn aim(
        &mut self,
        scenery: &Scenery,
        screens: &[[F32<S>; 2]],
        roughness: &[F32<S>],
        offset: [f32; 2],
    ) {
        let size = scenery.light.size();
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (screen, tap)) in screens.iter().zip(&mut self.taps).enumerate() {
                    let roughness =
                        if let Some(&own) = roughness.get(i) { own } else { 0.0.into() };
                    let texel = roughness * roughness * (0.5 * scenery.widest_blur);
                    tap.level = maths::log2(texel);
                    tap.st = unroll!(axis in 2 => {
                        let [scale, shift] = scenery.place_from_screen[axis];
                        let middle = screen[axis].mul_add(scale, shift);
                        texel.mul_add(offset[axis] / size[axis], middle).clamp(0.0, 1.0)
                    });
                }
            },
        );
    }
}
