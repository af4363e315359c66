//! A scene at a time, to finished passes.
//!
//! ```text
//! scene -> pose -> draws -> bins -> for each tile, in parallel:
//!                                     visible -> layers -> groups -> shade -> canvas
//! ```

mod canvas;
mod draws;
mod frame;
mod ground;
mod groups;
mod image;
mod layers;
mod painter;
mod passes;
mod quads;
mod shadow;
#[cfg(test)]
mod tests;
pub(crate) mod tiles;
mod visible;

pub use self::image::{Image, Passes};
pub(crate) use canvas::encode;
pub use frame::{Frame, Renderer};
