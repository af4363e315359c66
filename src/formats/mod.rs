//! Scene files and models in; pictures and passes out.

mod checks;
mod detect;
mod files;
mod gltf;
mod load;
mod meshes;
mod model;
mod options;
mod output;
mod panorama;
pub(crate) mod picture;
mod scene_file;
mod sources;

use checks::{non_finite, size};
use files::text;
pub use load::{Loaded, load};
pub use options::{Choices, LoadOptions, UpAxis};
pub use output::{AnimatedPng, OutputFile, OutputFormat, Pass};
pub(crate) use output::{SOFTWARE, write_error};
pub(crate) use sources::Sources;
