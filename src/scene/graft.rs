//! One scene as a part of another.

use super::{Camera, Light, Object, Scene};

impl Scene {
    /// Copies in the objects, lights and named cameras of `model`, carried by the object at index
    /// `parent` if there is one. Meshes and materials are shared, not copied. A scene with no
    /// time of its own takes the model's.
    ///
    /// ```
    /// use clipless::{Object, Scene, Transform};
    ///
    /// let (mut scene, model) = (Scene::default(), Scene::default());
    /// let mut plinth = Object::default();
    /// plinth.transform = Transform::translate([0.0, 1.0, 0.0]);
    /// scene.objects.push(plinth);
    /// scene.graft(&model, Some(0));
    /// ```
    pub fn graft(&mut self, model: &Scene, parent: Option<usize>) {
        let first = self.objects.len();
        let carrier = |own: Option<usize>| own.map(|index| index.saturating_add(first)).or(parent);
        let object = |object: &Object| Object { parent: carrier(object.parent), ..object.clone() };
        let light = |light: &Light| Light { parent: carrier(light.parent), ..light.clone() };
        let camera = |camera: &Camera| Camera { parent: carrier(camera.parent), ..camera.clone() };
        self.time = self.time.or(model.time);
        self.objects.extend(model.objects.iter().map(object));
        self.lights.extend(model.lights.iter().map(light));
        self.cameras.extend(model.cameras.iter().map(camera));
    }
}
