//! Many cameras, spread evenly around a scene.

use crate::error::Result;
use crate::ranges;
use crate::scene::{Camera, Scene};

/// `180 (3 - sqrt 5)` degrees. Steps of it never line up, so they leave no gaps round a sphere.
const GOLDEN_ANGLE: f64 = 137.507_764_050_037_85;
const MOST_VIEWS: f32 = 100_000.0;

impl Scene {
    /// `count` cameras that look at the middle of the scene's box from one distance, and that all
    /// frame it at each of `times`. No `times` stands for the scene's own. They have the lens, the
    /// `fit` and the `zoom` of the scene's camera.
    ///
    /// They are spread over the whole sphere, on a Fibonacci spiral from the top down, or given an
    /// `elevation` in a ring at that angle. The first is at `azimuth`. The angles are those of
    /// [`Scene::fit_camera_from`].
    ///
    /// ```
    /// let mut scene = clipless::load("scenes/gltf/skin.gltf")?.scene;
    /// scene.image.size = [32, 32];
    /// for camera in scene.cameras_around(6, 0.0, None, &[])? {
    ///     scene.camera = camera;
    ///     clipless::Renderer::new()?.render(&scene)?;
    /// }
    /// # Ok::<(), clipless::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `count` is 0 or above 100,000, or as for [`Scene::fit_camera_from`].
    pub fn cameras_around(
        &self,
        count: u32,
        azimuth: f64,
        elevation: Option<f64>,
        times: &[f64],
    ) -> Result<Vec<Camera>> {
        ranges::number("views", count as f32, 1.0..=MOST_VIEWS)?;
        let lens = self.camera.unplaced();
        let (slopes, aspect) = self.opening(&lens)?;
        let mut cameras = vec![lens.clone(); count as usize];
        for (index, camera) in (0..count).map(f64::from).zip(&mut cameras) {
            let (turn, elevation) = match elevation {
                Some(elevation) => (360.0 * index / f64::from(count), elevation),
                None => {
                    // Bands of a sphere that are equally tall have equal areas.
                    let height = 1.0 - (2.0 * index + 1.0) / f64::from(count);
                    (GOLDEN_ANGLE * index, libm::asin(height).to_degrees())
                }
            };
            camera.point_from(azimuth + turn, elevation)?;
        }
        let clearance = self.clearance_around(&cameras, times, lens.fit, slopes)?;
        cameras.into_iter().map(|camera| clearance.place(camera, slopes, aspect)).collect()
    }
}
