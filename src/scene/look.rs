//! Named choices of finish and of light, so that a good picture takes one setting.

use super::{Background, Environment, ImageSettings, Samples, Scene, Tonemap};
use crate::color::Color;

/// A named set of a picture's settings, for [`ImageSettings::set_look`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Look {
    /// Soft shadows and a ground, on a slate grey against which both black and white models stand out.
    Product,
    /// Matte surfaces with feature lines, on white.
    Technical,
}

impl ImageSettings {
    /// Changes the settings that make up a look. Each look sets the same ones, so it replaces any
    /// other.
    ///
    /// ```
    /// use clipless::{Background, ImageSettings, Look};
    ///
    /// let mut image = ImageSettings::default();
    /// image.set_look(Look::Technical);
    /// image.background = Background::Transparent;
    /// assert!(image.matte && image.lines.is_some());
    /// ```
    pub fn set_look(&mut self, look: Look) {
        let is_product = look == Look::Product;
        let backdrop = if is_product { Color::srgb(0x69, 0x71, 0x7e) } else { Color::WHITE };
        self.background = Background::Color(backdrop);
        (self.ground, self.shadows) = (is_product, is_product);
        self.matte = !is_product;
        self.lines = (!is_product).then_some(Color::BLACK);
        self.samples = Samples::Sixteen;
        self.tonemap = Tonemap::Auto;
    }
}

/// A ready-made way to light a scene, for [`Scene::relight`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LightRig {
    /// The studio alone, which follows the camera.
    Studio,
    /// The studio alone, fixed in the world as it stands for a camera in front, on +z.
    Fixed,
    /// Even white light alone, in which a matte surface shows its own colour.
    Uniform,
    /// The scene's own lights and environment, with no studio.
    Own,
}

impl Scene {
    /// Replaces the scene's light.
    ///
    /// ```
    /// let mut scene = clipless::load("scenes/gltf/skin.gltf")?.scene;
    /// scene.relight(clipless::LightRig::Fixed);
    /// assert!(scene.environment.is_some_and(|studio| !studio.follows_camera));
    /// # Ok::<(), clipless::Error>(())
    /// ```
    pub fn relight(&mut self, rig: LightRig) {
        if rig != LightRig::Own {
            self.lights.clear();
        }
        self.environment = match rig {
            LightRig::Studio => None,
            LightRig::Fixed => Some(Environment { follows_camera: false, ..Environment::studio() }),
            LightRig::Uniform => Some(Environment::default()),
            // With no light and no environment at all, the studio would come back.
            LightRig::Own => (self.environment.take().filter(|own| !own.is_studio()))
                .or(Some(Environment { intensity: 0.0, ..Environment::default() })),
        };
    }
}
