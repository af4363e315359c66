//! What is to be drawn, and the steps from that description to one moment of it.
//!
//! ```text
//! object, material, light, settings   the plain data of a scene, which `validate` checks
//! look                                named sets of settings, and of lights
//! transform, camera, environment      where things stand, and how they are seen and lit
//! mesh                                indexed geometry, and the normals and tangents made for it
//! animation                           keyframes, morph targets, skins and drivers of other fields
//! pose                                the scene at one time, as a flat list of instances
//! framing                             a camera that fits a pose
//! ```

pub(crate) mod animation;
mod camera;
mod environment;
mod framing;
mod graft;
mod light;
mod look;
mod material;
pub(crate) mod mesh;
mod object;
pub(crate) mod pose;
mod settings;
mod transform;
mod validate;

pub use camera::calibration::Calibration;
pub(crate) use camera::view::View;
pub use camera::{Camera, Fit, Projection, matrices::CameraMatrices, side::Side};
pub(crate) use environment::studio;
pub use environment::{Environment, Panorama};
pub(crate) use framing::{bulk::Ball, extent::Extent, sample::sample_corners, visible::Hidden};
pub use light::{Light, Spot};
pub use look::{LightRig, Look};
pub use material::{Alpha, Coordinates, Filter, Map, Material, Shading};
pub(crate) use mesh::shapes::MOST_SEGMENTS;
pub use mesh::{Mesh, MeshBuilder, shapes::Shape};
pub use object::{Object, Part};
pub(crate) use pose::{FeatureLines, Instance, PartId, Pose, PosedMaterial};
pub use settings::{Background, ImageSettings, Samples, Tonemap};
pub(crate) use transform::cofactors;
pub use transform::{Transform, TransformKind};

/// Everything that a picture depends on.
///
/// The world is right-handed, with +y up. A scene with no light and no environment is lit as in
/// a studio.
///
/// ```
/// use clipless::{Camera, Color, Light, Material, Object, Scene, Shading, Shape};
///
/// let mut glaze = Material::default();
/// glaze.shading = Shading::Phong;
/// glaze.color = Color::srgb(59, 125, 217);
///
/// let mut scene = Scene::default();
/// scene.camera = Camera::look_at([0.0, 2.0, 6.0], [0.0; 3]);
/// scene.objects.push(Object::new(Shape::Sphere { segments: 64 }.mesh()?, glaze));
/// scene.lights.push(Light::new([1.0, 2.0, 1.0, 0.0]));
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scene {
    /// The size and finish of the picture.
    pub image: ImageSettings,
    /// The camera that takes the picture.
    pub camera: Camera,
    /// Cameras to choose from, with [`Scene::select_camera`].
    pub cameras: Vec<Camera>,
    /// What is drawn. Where two surfaces are equally near, the earlier object wins. A skinned
    /// model finds its joints by their places, so keep its objects together and in order.
    pub objects: Vec<Object>,
    /// Lamps and suns.
    pub lights: Vec<Light>,
    /// Light from all around.
    pub environment: Option<Environment>,
    /// The moment of the animation to draw, in seconds. With `None`, the default, nothing plays and
    /// everything is in its rest pose.
    pub time: Option<f64>,
}
