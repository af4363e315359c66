//! The paler colours of a matte picture.

use crate::simd::{Rgba, Simd, unroll};

/// The least that a surface reflects, so that black has shades, and black lines show on it.
const DARKEST: f32 = 0.08;

/// Moves base colours a little towards white.
pub fn fade<S: Simd>(colors: &mut [Rgba<S>]) {
    S::vectorize(
        #[inline(always)]
        move || {
            for color in colors {
                [color[0], color[1], color[2]] =
                    unroll!(i in 3 => color[i].mul_add(1.0 - DARKEST, DARKEST));
            }
        },
    );
}
