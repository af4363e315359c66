//! Light that arrives from all around.

use std::sync::Arc;

use super::Color;
use crate::error::{Error, Result};

/// Light from every direction: `color` times `intensity` times the panorama, if there is one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Environment {
    /// White by default.
    pub color: Color,
    /// At 1, the default, a matte surface under a uniform white environment shows its own colour.
    pub intensity: f32,
    /// How the light varies with direction. Without one, it is uniform.
    pub panorama: Option<Panorama>,
}

impl Default for Environment {
    fn default() -> Self {
        Self { color: Color::WHITE, intensity: 1.0, panorama: None }
    }
}

/// An equirectangular picture of the surroundings, in linear light. Clones share their pixels.
#[derive(Clone, Debug)]
pub struct Panorama(Arc<([u32; 2], Vec<[f32; 3]>)>);

impl Panorama {
    /// A panorama from its rows, top first.
    pub fn new(size: [u32; 2], pixels: Vec<[f32; 3]>) -> Result<Self> {
        if pixels.is_empty() || pixels.len() as u64 != u64::from(size[0]) * u64::from(size[1]) {
            return Err(Error::invalid("a panorama's pixels do not match its size"));
        }
        Ok(Self(Arc::new((size, pixels))))
    }
}
