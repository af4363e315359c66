//! Scene files and models in; pictures and passes out.
//!
//! `load` is the entry point. It has `detect` pick a row of `table`, and calls that row's reader
//! (such as `gltf` or `archive`). A reader reaches other files through `sources`, behind which
//! is a store from `files`. `checks` holds what is checked in a model of any format.

mod archive;
mod checks;
mod choice;
mod clouds;
mod collada;
mod detect;
mod draco;
mod fbx;
mod files;
mod gltf;
pub(crate) mod images;
mod instancing;
mod load;
mod meshes;
mod model;
mod off;
mod options;
mod output;
mod scene_file;
mod sources;
mod table;
mod threemf;
mod xml;

use checks::{non_finite, size};
use files::text;
pub use load::{Loaded, load};
pub use options::{Choices, LoadOptions, UpAxis};
pub use output::{AnimatedImage, AnimatedPng, Destination, OutputFile, OutputFormat, Pass};
pub(crate) use output::{SOFTWARE, write_error};
pub(crate) use sources::Sources;
pub use table::InputFormat;
