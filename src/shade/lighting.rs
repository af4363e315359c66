//! What the shader needs to know of one frame.

use glam::DVec3;

use super::Shadows;
use super::finish::Finish;
use super::lens::Lens;
use super::lights::Lamp;
use super::surroundings::Surroundings;
use crate::scene::{Background, Color, Environment, Light, Pose, Scene, Shading};
use crate::simd::SimdPath;

/// The lights, the camera and the finish, in the view's local space.
pub struct Lighting {
    pub(super) lens: Lens,
    pub(super) lamps: Vec<Lamp>,
    /// Whether `lamps` and `ambient` only stand in for the studio's panorama, for Lambert and Phong
    /// surfaces. They are quicker, and give a highlight.
    is_studio: bool,
    pub(super) surroundings: Surroundings,
    /// The environment's light on those surfaces, if it is the same from every direction.
    pub(super) ambient: Option<[f32; 3]>,
    pub(super) finish: Finish,
    pub shadows: Option<Shadows>,
}

/// A key, a fill and a rim light: the direction of each along the camera's axes, and its colour.
const STUDIO_LIGHTS: [([f64; 3], [f32; 3]); 3] = [
    ([-0.52, 0.66, 0.54], [0.92, 0.88, 0.82]),
    ([0.75, -0.15, 0.55], [0.15, 0.17, 0.21]),
    ([0.75, 0.40, -0.55], [0.52, 0.56, 0.64]),
];
const STUDIO_AMBIENT: [f32; 3] = [0.09, 0.10, 0.115];

impl Lighting {
    pub fn new(scene: &Scene, pose: &Pose<'_>) -> Self {
        let lamp = |light: &Light| Lamp::new(light, pose.view.origin);
        let surround =
            |environment: &_| Surroundings::new(environment, &pose.view, scene.image.size[1]);
        let is_studio = scene.environment.is_none() && pose.lights.is_empty();
        let surroundings = match &scene.environment {
            Some(environment) => surround(environment),
            None if is_studio && shows_environment(scene, pose) => surround(&Environment::studio()),
            None => Surroundings::default(),
        };
        let (lamps, ambient) = if is_studio {
            (studio(pose.view.axes).iter().map(lamp).collect(), Some(STUDIO_AMBIENT))
        } else {
            (pose.lights.iter().map(lamp).collect(), surroundings.uniform())
        };
        Self {
            lens: Lens::new(&pose.view, scene.image.size),
            lamps,
            is_studio,
            surroundings,
            ambient,
            finish: Finish::new(&scene.image),
            shadows: None,
        }
    }

    /// Prefilters the panorama, if it lights any surface of `pose`.
    pub fn prepare(&self, simd: SimdPath, pose: &Pose<'_>) {
        let is_lit = |shading: Shading| {
            shading.is_physical() || shading != Shading::Unlit && self.ambient.is_none()
        };
        if self.surroundings.uniform().is_none()
            && pose.instances.iter().any(|instance| is_lit(instance.material.shading))
        {
            self.surroundings.prefilter(simd);
        }
    }

    /// The lamps that `surroundings` does not already hold.
    pub(super) fn real_lamps(&self) -> &[Lamp] {
        if self.is_studio { &[] } else { &self.lamps }
    }
}

/// Whether the environment is seen, behind the surfaces or in them.
fn shows_environment(scene: &Scene, pose: &Pose<'_>) -> bool {
    scene.image.background == Background::Environment
        || pose.instances.iter().any(|instance| instance.material.shading.is_physical())
}

fn studio([right, up, back]: [DVec3; 3]) -> [Light; 3] {
    STUDIO_LIGHTS.map(|([x, y, z], color)| {
        let direction = (right * x + up * y + back * z).normalize();
        Light { color: Color::from(color), ..Light::new(direction.extend(0.0)) }
    })
}
