//! A camera, written back as a scene file spells it.

use crate::scene::{Camera, Projection};

impl Camera {
    /// A `[camera]` table that reproduces this camera to the bit, without its name and parent.
    /// [`Scene::world_camera`](crate::Scene::world_camera) gives one that needs no parent.
    ///
    /// ```
    /// let camera = clipless::Camera::look_at([0.0, 2.0, 5.0], [0.0; 3]);
    /// assert!(camera.to_toml().starts_with("[camera]\neye = [0.0, 2.0, 5.0]\n"));
    /// ```
    pub fn to_toml(&self) -> String {
        // `{:?}` writes the shortest digits that read back as the same number, in TOML's own syntax.
        let lens = match self.projection {
            Projection::Perspective { fov } => format!("fov = {fov:?}\n"),
            Projection::Orthographic { height } => {
                format!("projection = \"orthographic\"\nheight = {height:?}\n")
            }
            Projection::Planar { height, normal } => {
                format!("projection = \"planar\"\nheight = {height:?}\n{}", line("normal", normal))
            }
            Projection::Pinhole { focal: [fx, fy], center: [cx, cy], size } => format!(
                "projection = \"pinhole\"\nfx = {fx:?}\nfy = {fy:?}\ncx = {cx:?}\ncy = {cy:?}\nsize = {size:?}\n"
            ),
            Projection::Matrix(matrix) => {
                format!("projection = \"matrix\"\nmatrix = {:?}\n", matrix.rows())
            }
            Projection::Clip => return "[camera]\nprojection = \"clip\"\n".to_owned(),
        };
        let Self { eye, target, up, near, far, .. } = *self;
        let eye = if eye[3] == 1.0 { &eye[..3] } else { &eye[..] };
        let (near, far) = (line("near", near), line("far", far));
        format!("[camera]\neye = {eye:?}\ntarget = {target:?}\nup = {up:?}\n{lens}{near}{far}")
    }
}

fn line(key: &str, value: Option<impl std::fmt::Debug>) -> String {
    value.map_or_else(String::new, |value| format!("{key} = {value:?}\n"))
}
