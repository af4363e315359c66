//! Drawing a scene: its colour, and the passes that hold depth, normals and ids.
//!
//! ```text
//! once a frame:   frame    poses the scene, and prepares its lights, shadows and ground
//! once a band:    draws    puts the instances before the camera, and bins them
//! once a tile:    tile     finds what each sample sees, shades it and blends it
//!                 passes   measures the surfaces that were found
//! ```

mod draws;
mod frame;
mod ground;
mod passes;
mod shadow;
#[cfg(test)]
mod tests;
mod tile;

pub use frame::{Frame, Renderer};
pub use passes::Passes;
