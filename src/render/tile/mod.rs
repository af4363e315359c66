//! The work of one tile, from its draws to its pixels.
//!
//! ```text
//! visible   finds the nearest opaque triangle at each sample, and the blended ones in front of it
//! layers    sorts the blended ones by depth, sample by sample
//! groups    merges a pixel's samples of one triangle into a fragment, and groups those by draw
//! canvas    adds up the shaded fragments from front to back
//! ```
//!
//! `painter` runs these steps, and `stamps` has the order of pixels that the last three share.

mod canvas;
pub(super) mod groups;
mod layers;
pub(super) mod painter;
pub(super) mod stamps;
pub(super) mod visible;
