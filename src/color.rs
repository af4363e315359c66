//! Colours in linear light.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::ranges::{self, FRACTION, NOT_NEGATIVE};

/// A colour in linear light, with straight (not premultiplied) alpha.
///
/// ```
/// let orange: clipless::Color = "#ff8000".parse()?;
/// assert_eq!(orange, clipless::Color::srgb(255, 128, 0));
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Color {
    /// Red.
    pub r: f32,
    /// Green.
    pub g: f32,
    /// Blue.
    pub b: f32,
    /// Opacity, from 0 to 1.
    pub a: f32,
}

impl Color {
    /// Opaque white.
    pub const WHITE: Self = Self::linear(1.0, 1.0, 1.0);
    /// Opaque black.
    pub const BLACK: Self = Self::linear(0.0, 0.0, 0.0);

    /// An opaque colour from amounts of light.
    pub const fn linear(r: f32, g: f32, b: f32) -> Self {
        Self { r, g, b, a: 1.0 }
    }

    /// An opaque colour from 8-bit sRGB, as a colour picker gives it.
    pub fn srgb(r: u8, g: u8, b: u8) -> Self {
        [r, g, b].map(|code| linear_from_srgb(f64::from(code) / 255.0) as f32).into()
    }

    pub(crate) fn rgb(self) -> [f32; 3] {
        [self.r, self.g, self.b]
    }

    /// Checks that it is a usable amount of light. The error calls it `name`.
    pub(crate) fn validate(self, name: &str) -> Result<()> {
        self.rgb()
            .into_iter()
            .try_for_each(|channel| ranges::number(name, channel, NOT_NEGATIVE))?;
        if FRACTION.contains(&self.a) {
            return Ok(());
        }
        Err(Error::invalid(format!("the alpha of `{name}` is {}; it must be from 0 to 1", self.a)))
    }
}

impl From<[f32; 3]> for Color {
    fn from([r, g, b]: [f32; 3]) -> Self {
        Self::linear(r, g, b)
    }
}

impl From<[f32; 4]> for Color {
    fn from([r, g, b, a]: [f32; 4]) -> Self {
        Self { r, g, b, a }
    }
}

impl From<Color> for [f32; 4] {
    fn from(Color { r, g, b, a }: Color) -> Self {
        [r, g, b, a]
    }
}

impl FromStr for Color {
    type Err = Error;

    /// Reads sRGB written as `#rrggbb` or `#rrggbbaa`.
    fn from_str(text: &str) -> Result<Self, Error> {
        let digits = text.strip_prefix('#').unwrap_or_default();
        let is_hex = digits.bytes().all(|digit| digit.is_ascii_hexdigit());
        let [r, g, b, a] = match (u32::from_str_radix(digits, 16), digits.len()) {
            (Ok(rgb), 6) if is_hex => (rgb << 8 | 0xff).to_be_bytes(),
            (Ok(rgba), 8) if is_hex => rgba.to_be_bytes(),
            _ => {
                return Err(Error::invalid(format!("\"{text}\" is not a colour"))
                    .with_help("write it as \"#rrggbb\""));
            }
        };
        Ok(Self { a: f32::from(a) / 255.0, ..Self::srgb(r, g, b) })
    }
}

/// Decodes one sRGB channel, from 0 to 1 (IEC 61966-2-1).
pub(crate) fn linear_from_srgb(encoded: f64) -> f64 {
    if encoded <= 0.04045 { encoded / 12.92 } else { libm::pow((encoded + 0.055) / 1.055, 2.4) }
}

/// sRGB's curve, continued below 0 and above 1 so that values out there stay distinct.
pub(crate) fn srgb_from_linear(linear: f64) -> f64 {
    if linear <= 0.0031308 { linear * 12.92 } else { 1.055 * libm::pow(linear, 1.0 / 2.4) - 0.055 }
}
