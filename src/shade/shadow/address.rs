//! What a page is called, and what it shows.

use glam::DMat4;

use crate::scene::PartId;

/// The side of a page in texels: one tile of the rasterizer.
pub const PAGE: usize = 128;

/// Which page. `level` and `place` are as `ShadowLight::lookup` packs them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct PageAddress {
    pub place: i32,
    pub level: i32,
    pub light: usize,
    pub left_out: Option<PartId>,
}

/// What a page shows.
pub struct PageView {
    /// A larger `z/w` is nearer to the light.
    pub clip_from_local: DMat4,
    /// The largest `z/w` that is drawn.
    pub nearest: f64,
    pub left_out: Option<PartId>,
}
