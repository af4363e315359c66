//! Drawing a scene: its colour, and the passes that hold depth, normals and ids.
//!
//! ```text
//! once a frame:   frame    poses the scene, and prepares its lights, shadows and ground
//!                 refraction  draws what lies behind glass
//! once a band:    draws    puts the instances before the camera, and bins them
//!                 buffers  deals the caller's memory out to the tiles
//!                 supersample  has the band drawn large, and reduces it
//! once a tile:    tile     finds what each sample sees, and shades or measures it
//! afterwards:     diagnosis  explains a picture that shows nothing useful
//! ```

mod buffers;
mod diagnosis;
mod draws;
mod frame;
mod ground;
mod refraction;
mod shadow;
mod supersample;
#[cfg(test)]
mod tests;
mod tile;

pub use buffers::{Buffers, Passes};
pub(crate) use diagnosis::light::dim_lights;
pub use frame::{Frame, Renderer};
