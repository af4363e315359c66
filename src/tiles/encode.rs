//! From linear light to the bytes of a picture.

use crate::simd::{I32, Rgba, Simd, maths, unroll};

/// From light with premultiplied alpha, to sRGB bytes with straight alpha.
///
/// Dividing by alpha is what keeps a dark fringe off the edges on a transparent background.
#[inline(always)]
pub fn encode<S: Simd>(mut color: Rgba<S>, is_opaque: bool) -> I32<S> {
    let mut alpha = I32::splat(255);
    if !is_opaque {
        alpha = color[3].clamp(0.0, 1.0).mul_add(255.0, 0.5).to_int();
        let scale = alpha.gt(0).select(1.0 / color[3], 0.0);
        color = unroll!(i in 4 => color[i] * scale);
    }
    let codes = maths::srgb_codes(color.into()) + 0.5;
    let [r, g, b] = unroll!(i in 3 => codes.0[i].to_int());
    r | g << 8 | b << 16 | alpha << 24
}
