//! Scales a model to a standard size.

use glam::DVec3;

use crate::error::Result;
use crate::scene::{Object, Projection, Scene, Transform};

impl Scene {
    /// Moves and scales a model, so that its box at rest is centred on the origin and has a longest
    /// side of 1. Its lights and named cameras follow, and give the same pictures as before.
    pub(crate) fn scale_to_unit_box(&mut self) -> Result<()> {
        let time = self.time.take();
        let bounds = self.bounds();
        self.time = time;
        let Some([low, high]) = bounds?.map(|corners| corners.map(DVec3::from)) else {
            return Ok(());
        };
        // A lone point has no size to scale.
        let scale = Some((high - low).max_element().recip()).filter(|scale| scale.is_normal());
        let scale = scale.unwrap_or(1.0);

        // The new root comes last, so that no object's index changes.
        let root = Some(self.objects.len());
        self.objects.iter_mut().for_each(|object| object.parent = object.parent.or(root));
        let transform =
            Transform::translate(-low.midpoint(high)).then(Transform::scale([scale; 3]));
        self.objects.push(Object { transform, ..Object::default() });
        for light in &mut self.lights {
            light.parent = light.parent.or(root);
            light.range = light.range.map(|range| range * scale);
            if light.position[3] != 0.0 {
                light.dim((scale * scale) as f32);
            }
        }
        for camera in &mut self.cameras {
            camera.parent = camera.parent.or(root);
            [camera.near, camera.far] = [camera.near, camera.far].map(|at| Some(at? * scale));
            if let Projection::Orthographic { height } = &mut camera.projection {
                *height *= scale;
            }
        }
        Ok(())
    }
}
