//! A camera's frame of reference, in the same terms for every projection.
//!
//! It is read off the matrices that the picture is drawn with. A camera's own `eye` and `target`
//! would mislead: a raw matrix may hold a view of its own, and a planar camera may look sideways.

use clipless::{Camera, Scene, Transform};
use glam::{DMat4, DVec2, DVec3, DVec4};

/// A camera's eye and axes in the world, and the map from its pixels to the world.
pub struct CameraFrame {
    /// The centre of projection, unless the rays are parallel.
    pub eye: Option<DVec3>,
    pub right: DVec3,
    pub up: DVec3,
    pub ahead: DVec3,
    size: DVec2,
    view_from_world: DMat4,
    world_from_pixel: DMat4,
}

impl CameraFrame {
    /// The frame for a square picture. Only [`step`](Self::step) depends on the picture's size.
    pub fn of(camera: &Camera) -> Option<Self> {
        Self::at_size(camera, [1, 1])
    }

    /// `None` if the camera makes no sense, has a parent, or is the `clip` one.
    pub fn at_size(camera: &Camera, size: [u32; 2]) -> Option<Self> {
        let mut scene = Scene::default();
        (scene.camera, scene.image.size) = (camera.clone(), size);
        let matrices = scene.camera_matrices().ok()??;
        let matrix =
            |transform: Transform| DMat4::from_cols_array_2d(&transform.rows()).transpose();
        let view_from_world = matrix(matrices.view_from_world);
        let world_from_pixel = matrix(matrices.world_from_pixel);
        let [right, up, back] = [0, 1, 2].map(|row| view_from_world.row(row).truncate());
        Some(Self {
            eye: matrices.perspective.then(|| world_from_pixel.w_axis.truncate()),
            right,
            up,
            ahead: -back,
            size: size.map(f64::from).into(),
            view_from_world,
            world_from_pixel,
        })
    }

    /// The value that the depth pass has at `point`.
    pub fn depth(&self, point: DVec3) -> f64 {
        -self.view_from_world.row(2).dot(point.extend(1.0))
    }

    /// The point at this depth that is seen in the middle of the picture.
    pub fn middle(&self, depth: f64) -> DVec3 {
        let pixel = self.size / 2.0 * self.w_at(depth);
        (self.world_from_pixel * DVec4::new(pixel.x, pixel.y, depth, 1.0)).truncate()
    }

    /// The step in the world that spans these pixels at this depth.
    pub fn step(&self, pixels: DVec2, depth: f64) -> DVec3 {
        self.world_from_pixel.transform_vector3(pixels.extend(0.0) * self.w_at(depth))
    }

    /// The height of the picture at this depth, in scene units.
    pub fn height(&self, depth: f64) -> f64 {
        self.step(DVec2::new(0.0, self.size.y), depth).length()
    }

    /// The homogeneous w of a point at this depth, by which its pixel's coordinates are scaled.
    fn w_at(&self, depth: f64) -> f64 {
        if self.eye.is_some() { depth } else { 1.0 }
    }
}
