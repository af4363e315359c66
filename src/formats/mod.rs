//! Scene files and models in; pictures and passes out.

mod format;
mod gltf;
mod impostor;
mod load;
mod lookup;
mod meshes;
mod model;
mod non_finite;
mod opened;
mod options;
mod output;
mod panorama;
pub(crate) mod picture;
mod scene_file;
mod size;
mod slips;
mod sources;
mod text;

pub use load::{Loaded, load};
pub use options::{Choices, LoadOptions, UpAxis};
pub use output::{AnimatedPng, OutputFile, OutputFormat, Pass};
pub(crate) use output::{SOFTWARE, write_error};
pub(crate) use sources::Sources;
