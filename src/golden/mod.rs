//! Golden-image tests: draw a scene, and hold it against the picture that was approved.
//!
//! clipless draws the same pixels on every machine, so a golden matches exactly or not at all.
//!
//! ```no_run
//! # /*
//! #[test]
//! # */
//! fn the_vase_has_not_changed() {
//!     clipless::golden::assert_scene("scenes/vase.toml", "golden/vase.png");
//! }
//! ```
//!
//! `CLIPLESS_UPDATE=1 cargo test` approves what is drawn now. A [`Suite`] checks whole folders and
//! a [`Report`] shows the outcomes, as `clipless test` does; a [`Difference`] compares any two images.

mod assert;
mod compared;
mod difference;
mod model;
mod outcome;
mod perceptual;
mod report;
mod suite;

pub use assert::{assert_image, assert_scene, check_image};
pub use difference::Difference;
pub use outcome::{Outcome, Status};
pub use report::Report;
pub use suite::{Case, Suite};
