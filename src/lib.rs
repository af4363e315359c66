//! An exact CPU rasterizer that draws the same pixels on every machine.
//!
//! ```no_run
//! let scene = clipless::load("model.glb")?.scene;
//! clipless::Renderer::new()?.render(&scene)?.save("model.png")?;
//! # Ok::<(), clipless::Error>(())
//! ```
//!
//! - [`load`] or build a [`Scene`], and draw it with a [`Renderer`]. A [`Frame`] also gives depth,
//!   normals and ids, and draws in bands.
//! - [`pipeline`] runs your own shaders, or the rasterizer alone.
//! - [`golden`] holds pictures against approved ones, with no tolerance.
//!
//! Work runs in the current rayon pool. Bad input gives an [`Error`], and nothing is printed.

mod error;
mod formats;
pub mod golden;
mod limits;
mod memory;
pub mod pipeline;
mod raster;
mod render;
mod scene;
mod shade;
mod simd;
mod suggest;

pub use error::{Error, ErrorKind, Result, Warning};
pub use formats::{AnimatedPng, OutputFile, OutputFormat, Pass};
pub use formats::{Choices, LoadOptions, Loaded, UpAxis, load};
pub use render::{Frame, Image, Passes, Renderer};
pub use scene::{
    Alpha, Background, Camera, CameraMatrices, Color, Coordinates, Encoding, Environment, Filter,
    ImageSettings, Light, Map, Material, Mesh, MeshBuilder, Object, Panorama, Part, Pixels,
    Projection, Samples, Scene, Shading, Shape, Side, Spot, Texture, Tonemap, Transform,
    TransformKind, Wrap,
};
pub use simd::SimdPath;

/// The manual's programs run as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
struct Manual;
