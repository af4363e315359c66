//! An exact CPU rasterizer that draws the same pixels on every machine.

#![allow(dead_code)] // Until every module has its callers.

mod error;
mod formats;
pub mod golden;
mod limits;
pub mod pipeline;
mod raster;
mod render;
mod scene;
mod shade;
mod simd;
mod suggest;

pub use error::{Error, ErrorKind, Result, Warning};
pub use formats::{AnimatedPng, OutputFile, OutputFormat, Pass};
pub use formats::{LoadOptions, Loaded, UpAxis, load};
pub use render::{Frame, Image, Passes, Renderer};
pub use scene::{
    Alpha, Background, Camera, CameraMatrices, Color, Coordinates, Encoding, Environment, Filter,
    ImageSettings, Light, Map, Material, Mesh, MeshBuilder, Object, Panorama, Part, Pixels,
    Projection, Samples, Scene, Shading, Shape, Side, Spot, Texture, Tonemap, Transform,
    TransformKind, Wrap,
};
pub use simd::SimdPath;
