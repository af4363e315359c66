//! Tone mapping: from light to what a display can show.
//!
//! This comes before samples are averaged, so that the edge
//! of something bright is as smooth as any other.

use crate::scene::{ImageSettings, Tonemap};
use crate::simd::{Rgba, Simd, V3, unroll};

/// Far above white under any curve, and far enough below overflow for the curves to square it.
pub const BRIGHTEST: f32 = 1e12;

#[derive(Clone, Copy)]
pub struct ToneMapper {
    gain: f32,
    tonemap: Tonemap,
}

impl ToneMapper {
    pub fn new(image: &ImageSettings) -> Self {
        Self { gain: libm::exp2f(image.exposure), tonemap: image.tonemap }
    }

    /// Exposes and tone maps. The result may still need clamping. `has_fresnel` says whether the
    /// light includes a non-metal's reflection of the environment.
    pub fn apply<S: Simd>(self, colors: &mut [Rgba<S>], has_fresnel: bool) {
        if self.tonemap == Tonemap::None && self.gain == 1.0 {
            return;
        }
        let subtracts = has_fresnel || self.tonemap != Tonemap::Auto;
        S::vectorize(
            #[inline(always)]
            move || {
                for color in colors {
                    let light = (V3::from(*color) * self.gain).clamp(0.0, BRIGHTEST);
                    let mapped = match self.tonemap {
                        Tonemap::None => light,
                        Tonemap::Neutral | Tonemap::Auto => neutral(light, subtracts),
                        Tonemap::Aces => aces(light),
                    };
                    [color[0], color[1], color[2]] = mapped.0;
                }
            },
        );
    }
}

/// Khronos PBR Neutral: `subtracts` a non-metal's own reflection, then compresses and desaturates
/// only what is near white.
#[inline(always)]
fn neutral<S: Simd>(light: V3<S>, subtracts: bool) -> V3<S> {
    const FRESNEL: f32 = 0.04;
    const KNEE: f32 = 0.8 - FRESNEL;
    const DESATURATION: f32 = 0.15;
    let [r, g, b] = light.0;
    let darkest = r.min(g).min(b);
    let toe = (darkest * darkest).mul_add(-0.25 / FRESNEL, darkest);
    let offset =
        if subtracts { darkest.lt(2.0 * FRESNEL).select(toe, FRESNEL) } else { 0.0.into() };
    let (light, peak) = (light - offset, r.max(g).max(b) - offset);
    let new_peak = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + (1.0 - 2.0 * KNEE));
    let kept = 1.0 / (peak - new_peak).mul_add(DESATURATION, 1.0);
    light.or_else(peak.le(KNEE), V3::from(new_peak).lerp(light * (new_peak / peak), kept))
}

/// Stephen Hill's fit of the ACES rendering and output transforms.
#[inline(always)]
fn aces<S: Simd>(light: V3<S>) -> V3<S> {
    const INPUT: [[f32; 3]; 3] =
        [[0.59719, 0.35458, 0.04823], [0.07600, 0.90834, 0.01566], [0.02840, 0.13383, 0.83777]];
    const OUTPUT: [[f32; 3]; 3] = [
        [1.60475, -0.53108, -0.07367],
        [-0.10208, 1.10813, -0.00605],
        [-0.00327, -0.07276, 1.07602],
    ];
    let v = (light * (1.0 / 0.6)).transform(&INPUT).0;
    let curved = unroll!(i in 3 => {
        v[i].mul_add(v[i] + 0.0245786, -0.000090537) / v[i].mul_add(v[i].mul_add(0.983729, 0.432951), 0.238081)
    });
    V3(curved).transform(&OUTPUT)
}
