//! Light that arrives from all around.

pub(crate) mod studio;

use std::fmt;
use std::sync::{Arc, OnceLock};

use crate::cache::get_or_build;
use crate::color::Color;
use crate::error::{Error, Result};
use crate::limits;
use crate::texture::mipmaps::Mipmaps;
use crate::texture::texel::Radiant;

static STUDIO: OnceLock<Panorama> = OnceLock::new();

/// Light from every direction: `color` times `intensity` times the panorama, if there is one.
///
/// ```
/// use clipless::{Environment, Panorama, Scene};
///
/// let (sky, ground) = ([0.8, 1.0, 1.4], [0.2, 0.15, 0.1]);
/// let mut outdoors = Environment::default();
/// outdoors.panorama = Some(Panorama::new([1, 2], &[sky, ground])?);
/// let mut scene = Scene::default();
/// scene.environment = Some(outdoors);
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Environment {
    /// White by default.
    pub color: Color,
    /// At 1, the default, a matte surface under a uniform white environment shows its own colour.
    pub intensity: f32,
    /// How the light varies with direction. Without one, it is uniform.
    pub panorama: Option<Panorama>,
    /// Turns the panorama about its vertical, in degrees, counter-clockwise from above.
    pub rotation: f64,
    /// Whether the panorama's axes are the camera's (+x right, +y up, +z towards the viewer)
    /// rather than the world's. Off by default.
    pub follows_camera: bool,
    /// Whether surfaces block its light, which gives soft shadows and ambient occlusion. Off by default.
    pub shadows: bool,
}

impl Default for Environment {
    fn default() -> Self {
        Self {
            color: Color::WHITE,
            intensity: 1.0,
            panorama: None,
            rotation: 0.0,
            follows_camera: false,
            shadows: false,
        }
    }
}

impl Environment {
    /// The built-in studio: soft boxes that follow the camera.
    pub fn studio() -> Self {
        let panorama = get_or_build(&STUDIO, || {
            Panorama::new(studio::SIZE, &studio::pixels()).expect("the studio is small")
        });
        Self { panorama: Some(panorama.clone()), follows_camera: true, ..Self::default() }
    }

    /// Whether its panorama is the studio's.
    pub(crate) fn is_studio(&self) -> bool {
        let both = self.panorama.as_ref().zip(STUDIO.get());
        both.is_some_and(|(own, studio)| Arc::ptr_eq(&own.0, &studio.0))
    }
}

/// An equirectangular picture of the surroundings, in linear light.
///
/// Its top row is towards +y and its middle towards +x, with -z a quarter of the way across.
/// Clones share their pixels, and the blurred copies that are made when it first lights a surface.
#[derive(Clone)]
pub struct Panorama(Arc<SharedPanorama>);

struct SharedPanorama {
    sharp: Mipmaps,
    prefiltered: OnceLock<Mipmaps>,
}

impl Panorama {
    /// A panorama from its rows, top first. Negative numbers and NaN count as black.
    ///
    /// # Errors
    ///
    /// If the size is zero, past the limits for a texture, too large for memory, or not that of `pixels`.
    pub fn new(size: [u32; 2], pixels: &[[f32; 3]]) -> Result<Self> {
        let ([width, height], area) = (size, limits::texture_area(size)?);
        if area == 0 || pixels.len() as u64 != area {
            let count = pixels.len();
            let message = format!("{count} pixels do not make a {width}x{height} panorama");
            return Err(Error::invalid(message));
        }
        /// The largest half float. An infinite pixel is a sun that overflowed one.
        const OVERFLOWED: f32 = 65504.0;
        let finite = |light| if light == f32::INFINITY { OVERFLOWED } else { light };
        let sharp = Mipmaps::new(size, pixels, |pixel| Radiant::new(pixel.map(finite)))?;
        Ok(Self(Arc::new(SharedPanorama { sharp, prefiltered: OnceLock::new() })))
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.0.sharp.size().map(|side| side as u32)
    }

    pub(crate) fn sharp(&self) -> &Mipmaps {
        &self.0.sharp
    }

    /// Keeps what `prefilter` makes of the picture, unless that is done.
    pub(crate) fn prefilter(&self, prefilter: impl FnOnce(&Mipmaps) -> Mipmaps) {
        get_or_build(&self.0.prefiltered, || prefilter(&self.0.sharp));
    }

    /// What [`Panorama::prefilter`] kept. Until then, the picture itself.
    pub(crate) fn prefiltered(&self) -> &Mipmaps {
        self.0.prefiltered.get().unwrap_or(&self.0.sharp)
    }
}

impl fmt::Debug for Panorama {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Panorama({}x{})", self.size()[0], self.size()[1])
    }
}
