//! Scene files and models in; pictures and passes out.
//!
//! `load` is the entry point. It has `detect` pick a `format` from the table in `readers`, and calls
//! its reader. A reader reaches other files through `sources`, behind which
//! is a store from `files`. `checks` holds what is checked in a model of any format.

mod checks;
mod data_set;
mod detect;
mod files;
mod format;
pub(crate) mod images;
mod load;
mod model;
mod options;
mod output;
mod paint;
mod readers;
mod sources;

pub use data_set::{DataSet, PosedImage};
pub use format::InputFormat;
pub use load::{Loaded, load};
pub use options::{Choices, LoadOptions, UpAxis};
pub use output::{AnimatedImage, AnimatedPng, Destination, OutputFile, OutputFormat, Pass};
pub(crate) use output::{SOFTWARE, write_error};
pub(crate) use sources::Sources;
