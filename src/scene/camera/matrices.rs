//! The camera's matrices, for programs that project points or turn the depth pass back into them.

use glam::{DMat4, DVec4};

use super::calibration::Calibration;
use crate::error::Result;
use crate::scene::transform::vector::from_rows;
use crate::scene::{Scene, Transform};

/// The matrices that a picture is drawn with.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CameraMatrices {
    /// A rigid transform to the space where x is right, y is up, and -z is the depth pass.
    pub view_from_world: Transform,
    /// Gives x, y and w as OpenGL does. A larger `z/w` is nearer; in perspective it is one over
    /// the depth.
    pub clip_from_view: Transform,
    /// Turns the depth `d` at `(x, y)` pixels from the top left corner back into a point. It acts
    /// on `(x d, y d, d, 1)` if `perspective` is true, and on `(x, y, d, 1)` if not.
    pub world_from_pixel: Transform,
    /// Whether the eye is at a finite place, so that things shrink with distance.
    pub perspective: bool,
    /// The same camera as K, R and t, if `perspective` is true.
    pub calibration: Option<Calibration>,
}

impl Scene {
    /// The matrices of the scene's camera at its time and image size, or `None` with
    /// [`Projection::Clip`](crate::Projection::Clip), which has no camera.
    ///
    /// # Errors
    ///
    /// If the camera or the hierarchy makes no sense.
    pub fn camera_matrices(&self) -> Result<Option<CameraMatrices>> {
        let camera = self.world_camera()?;
        let view = camera.view(self.image.size)?;
        let Some([ahead, _]) = view.distance else { return Ok(None) };
        let [right, up, _] = view.axes.map(|axis| axis.extend(0.0));
        let view_from_local = Transform(from_rows([right, up, -ahead, DVec4::W]));
        let [x, y, _, w] = [0, 1, 2, 3].map(|row| view.clip_from_local.row(row));
        let [width, height] = self.image.size.map(f64::from);
        let pixel_from_local =
            from_rows([(w + x) * width / 2.0, (w - y) * height / 2.0, ahead, DVec4::W]);
        let world_from_local = Transform(DMat4::from_translation(view.origin));
        let perspective = view.eye.w != 0.0;
        let calibration = perspective.then(|| Calibration::new(&camera, &view, self.image.size));
        Ok(Some(CameraMatrices {
            view_from_world: Transform::translate(-view.origin).then(view_from_local),
            clip_from_view: view_from_local.inverse()?.then(Transform(view.clip_from_local)),
            world_from_pixel: Transform(pixel_from_local).inverse()?.then(world_from_local),
            perspective,
            calibration: calibration.transpose()?,
        }))
    }
}
