//! Scene files and models in; pictures and passes out.

mod format;
mod load;
mod lookup;
mod picture;
mod sources;
mod text;

pub use load::{LoadOptions, Loaded, UpAxis, load};
