//! The built-in texture.

use super::{Encoding, Pixels, Texture};
use crate::color::{Color, linear_from_srgb};
use crate::error::Result;

/// The side of one square in texels. Filtering blurs an edge over one of them.
const SQUARE: usize = 256;

impl Texture {
    /// Two squares by two, with `first` at the bottom left and top right.
    ///
    /// # Errors
    ///
    /// If a colour is negative or not finite.
    pub fn checker(first: Color, second: Color) -> Result<Self> {
        first.validate("first").and(second.validate("second"))?;
        let [first, second] = [first, second].map(|color| texel(color).repeat(SQUARE));
        let top = [&second[..], &first].concat().repeat(SQUARE);
        let bottom = [&first[..], &second].concat().repeat(SQUARE);
        Self::new([2 * SQUARE as u32; 2], Pixels::Rgba8(&[top, bottom].concat()), Encoding::Srgb)
    }
}

/// The nearest 8-bit sRGB: the number of midpoints between codes that each channel is past.
fn texel(color: Color) -> [u8; 4] {
    let midpoint = |code: &u8| linear_from_srgb((f64::from(*code) + 0.5) / 255.0);
    let encode = |light: f32| (0..255).take_while(|code| midpoint(code) <= light.into()).count();
    let [r, g, b] = color.rgb().map(|light| encode(light) as u8);
    [r, g, b, (color.a * 255.0).round() as u8]
}
