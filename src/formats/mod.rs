//! Scene files and models in; pictures and passes out.

mod load;
mod sources;

pub use load::{LoadOptions, Loaded, UpAxis, load};
