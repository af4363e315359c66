//! Explains a picture that is empty, a speck, cropped, black or burnt out.
//!
//! ```text
//! census      a sparse count of the finished pixels, which clears an ordinary picture
//! placement   where a sample of the primitives falls: cropped, out of view, or a speck
//! thumbnail   small redraws of a suspect picture, with one thing changed
//! empty       why no surface shows
//! light       why the surfaces that show are black, white or lost in the background
//! ```

pub(super) mod census;
mod empty;
pub(super) mod light;
mod placement;
mod thumbnail;

use self::census::Shares;
use self::placement::BulkPoints;
use self::thumbnail::Thumbnail;
use super::{Frame, Renderer};
use crate::error::{Error, Warning};
use crate::scene::{Background, sample_corners};

/// A picture is suspect if less than this share of it differs from the background.
const SPARSE: f64 = 0.02;
/// The longer side of a thumbnail, in pixels.
const SMALL: u32 = 96;
/// The longer side of the thumbnail that looks again for what the small one may have missed.
const LARGE: u32 = 1024;

impl Frame<'_> {
    /// Why the picture is empty, a speck, cropped, black or burnt out, and what would help.
    ///
    /// Call it after drawing the whole of the colour. An ordinary picture gives `None` almost at
    /// once; a suspect one is drawn again a few times, small, to find the cause.
    ///
    /// ```
    /// use clipless::{Material, Object, Renderer, Scene, Shape};
    ///
    /// let mut scene = Scene::default();
    /// scene.image.size = [32, 32];
    /// scene.objects.push(Object::new(Shape::Cube.mesh()?, Material::default()));
    /// scene.camera.far = Some(1.0);
    /// let frame = Renderer::new()?.frame(&scene)?;
    /// frame.image()?;
    /// assert!(frame.diagnose().is_some_and(|why| why.message().contains("far plane")));
    /// # Ok::<(), clipless::Error>(())
    /// ```
    pub fn diagnose(&self) -> Option<Warning> {
        let shares = self.census.shares()?;
        self.diagnose_view(&shares).or_else(|| self.diagnose_light(&shares)).map(Warning)
    }

    fn thumbnail(&self, side: u32) -> Thumbnail {
        Thumbnail::new(&Renderer::with_simd(self.simd), self.scene, side)
    }

    /// Finds the faults that leave too little of the model in the picture.
    fn diagnose_view(&self, shares: &Shares) -> Option<Error> {
        let (scene, view) = (self.scene, &self.pose.view);
        let is_sparse = shares.shown < SPARSE || self.is_blank();
        // The census cannot tell a panorama from the model in front of it.
        let has_panorama = scene.image.background == Background::Environment;
        if !is_sparse && !has_panorama && scene.camera.aspect.is_none() {
            return None;
        }
        let instances = self.pose.instances.iter().filter(|instance| !instance.is_stroke());
        let instances: Vec<_> = instances.collect();
        let primitives = sample_corners(&instances);
        if let Some(error) = placement::cropped(scene, view, &primitives) {
            return Some(error);
        }
        let bulk = BulkPoints::new(&primitives);
        if !(is_sparse || has_panorama && (primitives.is_empty() || bulk.is_speck(view))) {
            return None;
        }
        let thumbnail = self.thumbnail(SMALL);
        let covered = thumbnail.covered();
        if covered.is_empty()
            && let Some(error) = empty::nothing_to_see(&instances)
        {
            return Some(error);
        }
        // Lines and points keep their width in a thumbnail, so there they cover more of it.
        let is_small = !has_panorama || covered.len() as f64 <= 2.0 * SPARSE * thumbnail.area();
        if is_small && let Some(error) = bulk.explain_speck(view, &thumbnail) {
            return Some(error);
        }
        if covered.is_empty() && (self.is_blank() || !self.thumbnail(LARGE).shows_anything()) {
            return Some(empty::unseen(&thumbnail, view, &primitives));
        }
        if covered.len() as f64 <= thumbnail.area() / 2000.0
            && scene.image.size.iter().all(|&side| side >= SMALL)
        {
            let has_strokes = self.pose.instances.iter().any(|instance| instance.is_stroke());
            return (!has_strokes).then(|| {
                Error::invalid("the model covers almost none of the picture: its parts are very thin, or tiny for how far apart they are")
                    .with_help("`clipless info` gives the bounds; `--eye` and `--target` look at one part")
            });
        }
        let burnt_out = || self.may_burn().then(|| light::burnt_out(&thumbnail)).flatten();
        (!covered.is_empty())
            .then(|| burnt_out().or_else(|| light::indistinct(&thumbnail, &covered, scene)))?
    }

    /// Finds the faults that leave a model that is in view all white or all black.
    fn diagnose_light(&self, shares: &Shares) -> Option<Error> {
        if shares.white > 0.25 && self.may_burn() {
            return light::burnt_out(&self.thumbnail(SMALL));
        }
        let thumbnail = (shares.black > 0.9).then(|| self.thumbnail(SMALL))?;
        let covered = Some(thumbnail.covered()).filter(|covered| !covered.is_empty())?;
        light::indistinct(&thumbnail, &covered, self.scene)
    }

    /// The studio alone never burns a model out at the usual exposure.
    fn may_burn(&self) -> bool {
        let scene = self.scene;
        !scene.lights.is_empty() || scene.environment.is_some() || scene.image.exposure > 0.0
    }
}
