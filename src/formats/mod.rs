//! Scene files and models in; pictures and passes out.

mod format;
mod load;
mod lookup;
mod output;
mod picture;
mod sources;
mod text;

pub use load::{LoadOptions, Loaded, UpAxis, load};
pub use output::{AnimatedPng, OutputFile, OutputFormat, Pass};
