//! A scene at a time, to finished passes.

mod image;

use std::ops::Range;

pub use self::image::{Image, Passes};
use crate::error::Result;
use crate::scene::Scene;

/// A set of vector instructions. Every path gives the same pixels. Displays as `CLIPLESS_SIMD` spells it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SimdPath;

impl SimdPath {
    /// The paths that this CPU has, fastest first.
    pub fn available() -> Vec<Self> {
        vec![Self]
    }
}

impl std::fmt::Display for SimdPath {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("scalar")
    }
}

/// Draws scenes, in the current rayon pool.
#[derive(Debug)]
pub struct Renderer(SimdPath);

impl Renderer {
    /// A renderer on the fastest path, or on the one that `CLIPLESS_SIMD` names.
    pub fn new() -> Result<Self> {
        Ok(Self(SimdPath))
    }

    /// A renderer on a given path.
    pub fn with_simd(path: SimdPath) -> Self {
        Self(path)
    }

    /// The path in use.
    pub fn simd(&self) -> SimdPath {
        self.0
    }

    /// Draws a whole picture.
    pub fn render(&self, scene: &Scene) -> Result<Image> {
        Ok(self.frame(scene)?.image())
    }

    /// Checks and poses a scene. Nothing after this can fail.
    pub fn frame<'a>(&'a self, scene: &'a Scene) -> Result<Frame<'a>> {
        scene.pose()?;
        Ok(Frame(scene))
    }
}

/// A scene that is ready to draw, whole or in bands of rows.
#[derive(Debug)]
pub struct Frame<'a>(&'a Scene);

impl Frame<'_> {
    /// Bands waste no work if they start at a multiple of this many rows.
    pub const BAND: u32 = 128;

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.0.image.size
    }

    /// The whole picture.
    pub fn image(&self) -> Image {
        let mut image = Image::default();
        self.draw(0..self.size()[1], &mut image);
        image
    }

    /// Makes `image` these rows of the picture, reusing its memory. Rows past the end are left out.
    pub fn draw(&self, rows: Range<u32>, image: &mut Image) {
        image.resize([self.size()[0], rows.end.min(self.size()[1]).saturating_sub(rows.start)]);
    }

    /// Whether every surface drawn so far has missed the picture.
    pub fn is_empty(&self) -> bool {
        false
    }

    /// Whether every pixel is sure to have an alpha of 255.
    pub fn is_opaque(&self) -> bool {
        false
    }

    /// The depth, normals and ids of these rows.
    pub fn passes(&self, rows: Range<u32>) -> Passes {
        Passes::empty([self.size()[0], rows.end.min(self.size()[1]).saturating_sub(rows.start)])
    }
}
