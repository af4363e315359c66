//! What the shader needs to know of one frame.

use glam::DVec3;

use super::Shadows;
use super::finish::Finish;
use super::lens::Lens;
use super::lights::Lamp;
use crate::scene::{Color, Light, Pose, Scene};

/// The lights, the camera and the finish, in the view's local space.
pub struct Lighting {
    pub(super) lens: Lens,
    pub(super) lamps: Vec<Lamp>,
    /// The environment's light, the same from every direction.
    pub(super) ambient: [f32; 3],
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
        let (lamps, ambient) = match &scene.environment {
            None if pose.lights.is_empty() => {
                (studio(pose.view.axes).iter().map(lamp).collect(), STUDIO_AMBIENT)
            }
            environment => (
                pose.lights.iter().map(lamp).collect(),
                environment
                    .as_ref()
                    .map_or([0.0; 3], |all| all.color.rgb().map(|value| value * all.intensity)),
            ),
        };
        Self {
            lens: Lens::new(&pose.view, scene.image.size),
            lamps,
            ambient,
            finish: Finish::new(&scene.image),
            shadows: None,
        }
    }
}

fn studio([right, up, back]: [DVec3; 3]) -> [Light; 3] {
    STUDIO_LIGHTS.map(|([x, y, z], color)| {
        let direction = (right * x + up * y + back * z).normalize();
        Light { color: Color::from(color), ..Light::new(direction.extend(0.0)) }
    })
}
