//! The rasterizer without scenes: with your own shaders, or with none.
//!
//! Positions are in OpenGL's clip space. What has `-w <= z <= w` is visible, a smaller `z/w` is
//! nearer, and a counter-clockwise triangle faces the front. There is one sample, at each pixel's
//! centre. TileRasterizer is exact for any vertices, and nothing is clipped.
//!
//! ```
//! use clipless::pipeline::{Framebuffer, Pipeline};
//!
//! let corners = [([-1.0, -1.0], [1.0, 0.0]), ([1.0, -1.0], [0.0, 1.0]), ([0.0, 1.0], [0.0, 0.0])];
//! let pipeline = Pipeline::new(
//!     |&([x, y], color): &([f32; 2], [f32; 2])| ([x, y, 0.0, 1.0], color),
//!     |fragment| {
//!         let [red, green] = fragment.attributes;
//!         Some([red, green, 1.0 - red - green, 1.0])
//!     },
//! );
//! let mut framebuffer = Framebuffer::new([64, 64])?;
//! pipeline.draw(&mut framebuffer, &corners, &[[0, 1, 2]])?;
//! assert_eq!(framebuffer.image()?.pixel(32, 2).map(|[_, _, blue, _]| blue > 240), Some(true));
//! # Ok::<(), clipless::Error>(())
//! ```

mod bare;
mod batch;
mod fragment;
mod framebuffer;
mod geometry;
mod merge;
mod recent;
mod settings;
mod shaders;
#[cfg(test)]
mod tests;

pub use bare::{Sample, rasterize};
pub use fragment::Fragment;
pub use framebuffer::Framebuffer;
pub use settings::{Blend, Cull, Depth};
pub use shaders::Pipeline;
