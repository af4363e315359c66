//! Plain, checked data: meshes, materials, textures, objects, cameras and lights.

pub(crate) mod animation;
mod cache;
mod camera;
pub(crate) mod check;
mod checker;
mod color;
mod cut_out;
mod deform;
mod environment;
pub(crate) mod extent;
mod framing;
mod graft;
pub(crate) mod hierarchy;
mod light;
mod material;
mod matrices;
mod mesh;
pub(crate) mod mipmaps;
pub(crate) mod morph;
pub(crate) mod normals;
mod object;
mod pose;
pub(crate) mod rig;
mod sampling;
mod settings;
mod shapes;
mod side;
pub(crate) mod skin;
mod steps;
mod strokes;
mod studio;
pub(crate) mod tangents;
pub(crate) mod texel;
mod texture;
mod transform;
mod vector;
mod view;
pub(crate) mod weld;

pub use camera::{Camera, Projection};
pub use color::Color;
pub(crate) use color::{linear_from_srgb, srgb_from_linear};
pub use environment::{Environment, Panorama};
pub use light::{Light, Spot};
pub use material::{Alpha, Coordinates, Filter, Map, Material, Shading, Wrap};
pub use matrices::CameraMatrices;
pub(crate) use mesh::check_indices;
pub use mesh::{Mesh, MeshBuilder};
pub use object::{Object, Part};
pub(crate) use pose::{Instance, PartId, Pose};
pub use settings::{Background, ImageSettings, Samples, Tonemap};
pub(crate) use shapes::MOST_SEGMENTS;
pub use shapes::Shape;
pub use side::Side;
pub use texture::{Encoding, Pixels, Texture};
pub use transform::{Transform, TransformKind};
pub(crate) use view::View;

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
