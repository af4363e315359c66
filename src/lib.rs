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

mod aabb;
mod cache;
mod color;
mod error;
mod formats;
pub mod golden;
mod limits;
mod memory;
mod parallel;
pub mod pipeline;
mod ranges;
mod raster;
mod render;
mod scene;
mod shade;
mod simd;
mod suggest;
mod texture;
mod tiles;

pub use color::Color;
pub use error::{Error, ErrorKind, Result, Warning};
pub use formats::{AnimatedImage, AnimatedPng, Destination, OutputFile, OutputFormat, Pass};
pub use formats::{Choices, InputFormat, LoadOptions, Loaded, UpAxis, load};
pub use formats::{DataSet, PosedImage};
pub use render::{Buffers, Frame, Passes, Renderer};
pub use scene::{
    Alpha, Background, Calibration, Camera, CameraMatrices, Coordinates, Environment, Filter, Fit,
    ImageSettings, Light, LightRig, Look, Map, Material, Mesh, MeshBuilder, Object, Panorama, Part,
    Projection, Samples, Scene, Shading, Shape, Side, Spot, Tonemap, Transform, TransformKind,
};
pub use simd::{SimdPath, reset_float_mode};
pub use texture::{Encoding, Pixels, Texture, Wrap};
pub use tiles::Image;

/// The manual's programs run as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
struct Manual;
