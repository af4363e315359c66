//! How texels are stored.
//!
//! Filtering must be in linear light, and decoding sRGB for each of a pixel's eight texels would cost
//! more than the rest of the filter. These formats decode in a step or two, and each holds every
//! 8-bit value apart.

use crate::simd::{F32, I32, Simd, unroll};

/// Which [`Texel`] a texture is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TexelFormat {
    Opaque,
    Data,
    Translucent,
    Radiant,
}

/// A texel in one or two words.
pub trait Texel: Copy {
    const FORMAT: TexelFormat;
    const WORDS: usize;
    /// What turns each channel of [`Texel::unpack`] into linear RGBA.
    const SCALE: [f32; 4];

    fn read(words: &[i32]) -> Self;
    fn write(self, words: &mut [i32]);
    /// Linear RGBA.
    fn color(self) -> [f32; 4];
    /// Each channel as a number that is proportional to light, and back.
    fn amounts(self) -> [f32; 4];
    fn from_amounts(amounts: [f32; 4]) -> Self;
    /// Numbers proportional to light, from the words of sixteen texels.
    fn unpack<S: Simd>(words: &[I32<S>]) -> [F32<S>; 4];
}

/// Red, green and blue in ten bits each, which hold their square roots if `ROOT`.
#[derive(Clone, Copy)]
pub struct Narrow<const ROOT: bool>(u32);

/// A colour. Roots spend the bits on dark values, much as sRGB does.
pub type Opaque = Narrow<true>;
/// Three linear numbers.
pub type Data = Narrow<false>;

impl<const ROOT: bool> Narrow<ROOT> {
    /// Four times 255, so that linear bytes are exact.
    const FULL: f32 = 1020.0;

    const fn amount(code: f32) -> f32 {
        if ROOT { code * code } else { code }
    }

    #[inline]
    fn nearest_code(amount: f32) -> u32 {
        round(if ROOT { amount.sqrt() } else { amount })
    }

    pub fn code(linear: f32) -> u32 {
        Self::nearest_code(linear * Self::amount(Self::FULL))
    }

    #[inline]
    pub fn pack([r, g, b]: [u32; 3]) -> Self {
        Self(r | g << 10 | b << 20)
    }
}

impl<const ROOT: bool> Texel for Narrow<ROOT> {
    const FORMAT: TexelFormat = if ROOT { TexelFormat::Opaque } else { TexelFormat::Data };
    const WORDS: usize = 1;
    // Channels are masked but not shifted, and the scale makes up for it.
    const SCALE: [f32; 4] = [
        1.0 / Self::amount(Self::FULL),
        1.0 / Self::amount(Self::FULL * (1 << 10) as f32),
        1.0 / Self::amount(Self::FULL * (1 << 20) as f32),
        1.0,
    ];

    #[inline]
    fn read(words: &[i32]) -> Self {
        Self(words[0] as u32)
    }

    #[inline]
    fn write(self, words: &mut [i32]) {
        words[0] = self.0 as i32;
    }

    #[inline]
    fn amounts(self) -> [f32; 4] {
        let [r, g, b] = unroll!(i in 3 => Self::amount((self.0 >> (10 * i) & 0x3ff) as f32));
        [r, g, b, 0.0]
    }

    #[inline]
    fn color(self) -> [f32; 4] {
        let [r, g, b, _] = self.amounts();
        [r * Self::SCALE[0], g * Self::SCALE[0], b * Self::SCALE[0], 1.0]
    }

    #[inline]
    fn from_amounts([r, g, b, _]: [f32; 4]) -> Self {
        Self::pack(unroll!(i in 3 => Self::nearest_code([r, g, b][i])))
    }

    #[inline(always)]
    fn unpack<S: Simd>(words: &[I32<S>]) -> [F32<S>; 4] {
        let codes = unroll!(i in 3 => (words[0] & (0x3ff << (10 * i))).to_float());
        let [r, g, b] = unroll!(i in 3 => if ROOT { codes[i] * codes[i] } else { codes[i] });
        [r, g, b, F32::splat(1.0)]
    }
}

/// Linear red, green, blue and alpha in sixteen bits each.
#[derive(Clone, Copy)]
pub struct Translucent([u32; 2]);

impl Translucent {
    /// A power of two, so that an alpha of 1 comes back as exactly 1.
    const FULL: f32 = 32768.0;

    pub fn code(linear: f32) -> u32 {
        round(linear * Self::FULL)
    }

    #[inline]
    pub fn pack([r, g, b, a]: [u32; 4]) -> Self {
        Self([r | g << 16, b | a << 16])
    }
}

impl Texel for Translucent {
    const FORMAT: TexelFormat = TexelFormat::Translucent;
    const WORDS: usize = 2;
    const SCALE: [f32; 4] = [1.0 / Self::FULL; 4];

    #[inline]
    fn read(words: &[i32]) -> Self {
        Self([words[0] as u32, words[1] as u32])
    }

    #[inline]
    fn write(self, words: &mut [i32]) {
        (words[0], words[1]) = (self.0[0] as i32, self.0[1] as i32);
    }

    #[inline]
    fn amounts(self) -> [f32; 4] {
        let [low, high] = self.0;
        unroll!(i in 4 => [low & 0xffff, low >> 16, high & 0xffff, high >> 16][i] as f32)
    }

    #[inline]
    fn color(self) -> [f32; 4] {
        unroll!(i in 4 => self.amounts()[i] * Self::SCALE[i])
    }

    #[inline]
    fn from_amounts(amounts: [f32; 4]) -> Self {
        Self::pack(unroll!(i in 4 => round(amounts[i])))
    }

    #[inline(always)]
    fn unpack<S: Simd>(words: &[I32<S>]) -> [F32<S>; 4] {
        let codes = [
            words[0] & 0xffff,
            words[0].shr_unsigned(16),
            words[1] & 0xffff,
            words[1].shr_unsigned(16),
        ];
        unroll!(i in 4 => codes[i].to_float())
    }
}

/// Light of any strength: a byte each for red, green and blue, and one for the exponent that they
/// share. A Radiance file's pixels are the same, so they lose nothing.
#[derive(Clone, Copy)]
pub struct Radiant(u32);

impl Radiant {
    /// Light is kept between this and its inverse, so that filters neither overflow nor slow down.
    const BRIGHTEST: f32 = (1_u64 << 40) as f32;
    const EXPONENT: u32 = 0x7f80_0000;

    /// Negative numbers and NaN become zero.
    #[inline]
    pub fn new(light: [f32; 3]) -> Self {
        let limited = |value: f32| if value > 0.0 { value.min(Self::BRIGHTEST) } else { 0.0 };
        let [r, g, b] = unroll!(i in 3 => limited(light[i]));
        let peak = r.max(g).max(b).max(1.0 / Self::BRIGHTEST);
        // The power of two that puts the peak's code from 128 to 255, once it is rounded.
        let step = ((peak.to_bits() + (1 << 15)) & Self::EXPONENT) - (7 << 23);
        let per_step = f32::from_bits((254 << 23) - step);
        let [r, g, b] = unroll!(i in 3 => round([r, g, b][i] * per_step));
        Self(r | g << 8 | b << 16 | step << 1)
    }
}

impl Texel for Radiant {
    const FORMAT: TexelFormat = TexelFormat::Radiant;
    const WORDS: usize = 1;
    const SCALE: [f32; 4] = [1.0, 1.0 / (1 << 8) as f32, 1.0 / (1 << 16) as f32, 1.0];

    #[inline]
    fn read(words: &[i32]) -> Self {
        Self(words[0] as u32)
    }

    #[inline]
    fn write(self, words: &mut [i32]) {
        words[0] = self.0 as i32;
    }

    #[inline]
    fn amounts(self) -> [f32; 4] {
        let step = f32::from_bits(self.0 >> 1 & Self::EXPONENT);
        let [r, g, b] = unroll!(i in 3 => (self.0 >> (8 * i) & 0xff) as f32 * step);
        [r, g, b, 0.0]
    }

    #[inline]
    fn color(self) -> [f32; 4] {
        let [r, g, b, _] = self.amounts();
        [r, g, b, 1.0]
    }

    #[inline]
    fn from_amounts([r, g, b, _]: [f32; 4]) -> Self {
        Self::new([r, g, b])
    }

    #[inline(always)]
    fn unpack<S: Simd>(words: &[I32<S>]) -> [F32<S>; 4] {
        let step = (words[0] >> 1 & Self::EXPONENT as i32).to_float_bits();
        let [r, g, b] = unroll!(i in 3 => (words[0] & (0xff << (8 * i))).to_float() * step);
        [r, g, b, F32::splat(1.0)]
    }
}

/// The nearest whole number to one from 0 to 2^23. Adding 2^23 pushes the fraction out of the
/// float, which unlike `as` the compiler can do four at a time.
#[inline]
fn round(value: f32) -> u32 {
    (value + (1 << 23) as f32).to_bits() & 0x7f_ffff
}
