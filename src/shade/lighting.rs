//! What the shader needs to know of one frame.

use std::sync::Arc;

use glam::DVec3;

use super::environment::{Beam, BeamShadows, EnvironmentLight};
use super::lens::Lens;
use super::lights::Lamp;
use super::pbr::Scenery;
use super::tonemap::ToneMapper;
use super::{Shadows, Surface};
use crate::color::Color;
use crate::raster::Viewport;
use crate::scene::{Background, Environment, Filter, Light, Pose, Scene, Shading, studio};
use crate::simd::SimdPath;

/// The lights, the camera and the tone mapper, in the view's local space.
pub struct Lighting {
    pub(super) lens: Lens,
    pub(super) lamps: Vec<Lamp>,
    /// Whether `lamps` and `ambient` only stand in for the studio's panorama, for Lambert and Phong
    /// surfaces. They are quicker, and give a highlight.
    pub(super) is_studio: bool,
    pub(super) environment: EnvironmentLight,
    /// The environment's light on those surfaces, if it is the same from every direction.
    pub(super) ambient: Option<[f32; 3]>,
    pub(super) tone_mapper: ToneMapper,
    pub(super) wireframe: Option<Color>,
    /// How many of the pixels that are shaded lie along one of the finished picture's.
    pub(super) supersample: f32,
    /// What replaces each map's own filter.
    pub(super) filter: Option<Filter>,
    /// The view's origin in the world.
    pub(super) origin: DVec3,
    pub(super) is_matte: bool,
    /// There are `shadows` wherever there are `beam_shadows`, though no light may cast any.
    pub shadows: Option<Shadows>,
    /// What shows through glass, if there is any in view.
    pub scenery: Option<Scenery>,
    pub beam_shadows: Option<Arc<BeamShadows>>,
}

impl Lighting {
    pub fn new(scene: &Scene, pose: &Pose<'_>) -> Self {
        let lamp = |light: &Light| Lamp::new(light, pose.view.origin);
        let size = scene.image.supersampled_size();
        let surround = |environment: &_| EnvironmentLight::new(environment, &pose.view, size[1]);
        let is_studio = scene.environment.is_none() && pose.lights.is_empty();
        let environment = match &scene.environment {
            Some(environment) => surround(environment),
            None if is_studio && (scene.image.shadows || shows_environment(scene, pose)) => {
                surround(&Environment::studio())
            }
            None => EnvironmentLight::default(),
        };
        let (lamps, ambient) = if is_studio {
            (studio::lamps(pose.view.axes).iter().map(lamp).collect(), Some(studio::AMBIENT))
        } else {
            (pose.lights.iter().map(lamp).collect(), environment.uniform())
        };
        Self {
            lens: Lens::new(&pose.view, size),
            lamps,
            is_studio,
            environment,
            ambient,
            tone_mapper: ToneMapper::new(&scene.image),
            wireframe: scene.image.wireframe,
            supersample: scene.image.supersample as f32,
            filter: scene.image.filter,
            origin: pose.view.origin,
            is_matte: scene.image.matte,
            shadows: None,
            scenery: None,
            beam_shadows: None,
        }
    }

    /// What the passes need, which are never supersampled.
    pub fn for_passes(scene: &Scene, pose: &Pose<'_>) -> Self {
        Self { lens: Lens::new(&pose.view, scene.image.size), ..Self::new(scene, pose) }
    }

    /// The width and height of the picture that is shaded.
    pub fn size(&self) -> [u32; 2] {
        self.lens.viewport.size
    }

    /// Prefilters the panorama, if it lights any surface of `pose`.
    pub fn prepare(&self, simd: SimdPath, pose: &Pose<'_>) {
        let is_lit = |shading: Shading| {
            shading.is_physical() || shading != Shading::Unlit && self.ambient.is_none()
        };
        if self.environment.uniform().is_none()
            && pose.instances.iter().any(|instance| is_lit(instance.material.shading))
        {
            self.environment.prefilter(simd);
        }
    }

    /// This many beams that stand for the environment, if it casts shadows.
    pub fn beams(&self, scene: &Scene, count: usize) -> Option<Vec<Beam>> {
        let casts = match &scene.environment {
            Some(environment) => environment.shadows || scene.image.shadows,
            None => self.is_studio && scene.image.shadows,
        };
        casts.then(|| self.environment.beams(count))
    }

    /// Whether the scenery shows through a surface.
    #[inline]
    pub(super) fn shows_through(&self, surface: &Surface<'_>) -> bool {
        self.scenery.is_some() && surface.shading.is_physical() && surface.material.is_glass()
    }

    /// Changes how many pixels the same view is shaded at.
    pub fn resize(&mut self, size: [u32; 2]) {
        self.lens.viewport = Viewport::new(size);
    }

    /// The lamps that `environment` does not already hold.
    pub(super) fn real_lamps(&self) -> &[Lamp] {
        if self.is_studio { &[] } else { &self.lamps }
    }
}

/// Whether the environment is seen, behind the surfaces or in them.
fn shows_environment(scene: &Scene, pose: &Pose<'_>) -> bool {
    scene.image.background == Background::Environment
        || pose.instances.iter().any(|instance| instance.material.shading.is_physical())
}
