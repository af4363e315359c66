//! How a picture is sampled and finished.

use super::Filter;
use crate::color::Color;

/// The size and finish of a picture.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ImageSettings {
    /// Width and height in pixels, each from 1 to 65,536.
    pub size: [u32; 2],
    /// The antialiasing.
    pub samples: Samples,
    /// Draws the colour this many times as wide and tall, and reduces it in linear light, so that
    /// textures, cut-outs and highlights are antialiased too. From 1, the default, to 64. Widths in
    /// pixels and the passes stay as they are without it.
    pub supersample: u32,
    /// Replaces the filter of every map, as [`Filter::Anisotropic`] does to sharpen a model's floor.
    pub filter: Option<Filter>,
    /// What shows where there is no surface.
    pub background: Background,
    /// How light above 1 is brought into range.
    pub tonemap: Tonemap,
    /// Brightens what is tone mapped, in stops: each doubles the light.
    pub exposure: f32,
    /// The colour of triangle edges drawn over the surfaces, if any.
    pub wireframe: Option<Color>,
    /// Adds a soft shadow under the model, on an invisible ground at its lowest point.
    pub ground: bool,
    /// The passes look through a blended surface wherever its opacity is below this, from 0 (the
    /// default) to 1. The picture does not change.
    pub min_opacity: f32,
    /// Makes every light and the environment cast shadows, the studio included.
    pub shadows: bool,
    /// The colour of feature lines, if any: the silhouettes, creases and borders that can be seen.
    /// It must be opaque.
    pub lines: Option<Color>,
    /// Shades every lit surface as Lambert, in a slightly paler colour so that even black shows
    /// its shape.
    pub matte: bool,
}

impl Default for ImageSettings {
    fn default() -> Self {
        Self {
            size: [1024, 1024],
            samples: Samples::Four,
            supersample: 1,
            filter: None,
            background: Background::Color(Color::srgb(0x20, 0x24, 0x28)),
            tonemap: Tonemap::None,
            exposure: 0.0,
            wireframe: None,
            ground: false,
            min_opacity: 0.0,
            shadows: false,
            lines: None,
            matte: false,
        }
    }
}

impl ImageSettings {
    /// The size at which the colour is drawn.
    pub(crate) fn supersampled_size(&self) -> [u32; 2] {
        self.size.map(|side| side * self.supersample)
    }
}

/// How many samples each pixel has, at Vulkan's standard positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Samples {
    /// The pixel's centre alone: no antialiasing.
    One = 1,
    /// Four samples.
    Four = 4,
    /// Eight samples.
    Eight = 8,
    /// Sixteen samples.
    Sixteen = 16,
}

/// What shows where there is no surface.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Background {
    /// One colour, which tone mapping leaves alone.
    Color(Color),
    /// Nothing: alpha is 0.
    Transparent,
    /// The scene's environment.
    Environment,
}

/// How lit surfaces and the environment are brought into the range of a display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tonemap {
    /// Clamps each channel to 1.
    None,
    /// Khronos PBR Neutral, which keeps base colours true.
    Neutral,
    /// Stephen Hill's fit of the ACES film curve, with its input divided by 0.6.
    Aces,
    /// The neutral curve, fitted to each material. It takes a non-metal's reflection off glTF's
    /// materials, and not off Lambert and Phong ones, which never add it and would lose their dark
    /// tones. A model's default.
    Auto,
}
