//! Light that is too strong or too weak to show a model, and surfaces that match the background.

use super::census::{encoded, is_black, looks_like};
use super::thumbnail::Thumbnail;
use crate::error::{Error, Result};
use crate::render::Renderer;
use crate::scene::Scene;

/// A model is burnt out if any of these shares of it is that many times brighter than white. The
/// smaller the share, the brighter it may be, so that a highlight or a lamp's own shade passes.
const BURNT_OUT: [(f64, f64); 3] = [(0.5, 5.0), (0.25, 16.0), (0.05, 64.0)];
/// The brightest share of a model, which is left to highlights when an exposure is chosen.
const HIGHLIGHTS: f64 = 0.05;
/// The exposure at which measuring starts, in stops: white is then just above the first limit.
const FIRST_BRACKET: i8 = -3;

/// The light on each pixel of a model, brightest first.
struct LightLevels(Vec<f64>);

impl LightLevels {
    fn new(mut light: Vec<f64>) -> Self {
        light.sort_unstable_by(|a, b| b.total_cmp(a));
        Self(light)
    }

    /// The light that this share of the pixels reaches.
    fn reached_by(&self, share: f64) -> f64 {
        self.0.get((self.0.len() as f64 * share) as usize).copied().unwrap_or(0.0)
    }

    fn is_burnt_out(&self, stops: f32) -> bool {
        let gain = libm::exp2(stops.into());
        BURNT_OUT.iter().any(|&(share, limit)| gain * self.reached_by(share) > limit)
    }

    /// The greatest whole exposure, in stops, at which only highlights are brighter than `level`.
    fn stops_for(&self, level: f64) -> f64 {
        // Adding zero turns -0 into 0, for printing.
        libm::log2(level / self.reached_by(HIGHLIGHTS)).floor().clamp(-64.0, 64.0) + 0.0
    }
}

/// Dims the lights of a lone model if they would burn it out, and gives a warning that says so.
///
/// glTF's lights are in lux and candela, and a file has no exposure to go with them. The model is
/// measured from the scene's camera, and from its own first camera, which may be inside it.
pub(crate) fn dim_lights(scene: &mut Scene) -> Result<Option<Error>> {
    /// The lights are added to an environment, which already shows the model's colours in full.
    const ADDED_LIGHT: f64 = 0.5;
    if scene.lights.is_empty() {
        return Ok(None);
    }
    let mut lamps = Thumbnail::new(&Renderer::new()?, scene, 48)
        .with_materials(|material| material.emissive = crate::Color::BLACK);
    lamps.scene.environment = None;
    let views = std::iter::once(&scene.camera).chain(scene.cameras.first()).map(|camera| {
        lamps.scene.camera = camera.clone();
        LightLevels::new(lamps.light(FIRST_BRACKET))
    });
    let excesses =
        views.filter(|view| view.is_burnt_out(0.0)).map(|view| view.stops_for(ADDED_LIGHT));
    let Some(stops) = excesses.reduce(f64::min) else { return Ok(None) };
    scene.lights.iter_mut().for_each(|light| light.dim(libm::exp2(stops) as f32));
    let message =
        format!("the model's lights would burn it out, and were dimmed by {} stops", -stops);
    Ok(Some(Error::invalid(message).with_help(format!(
        "an explicit exposure, such as `--exposure {stops}`, keeps their true units"
    ))))
}

/// Explains a picture that is largely white, if too much light is the cause.
pub fn burnt_out(thumbnail: &Thumbnail) -> Option<Error> {
    let exposure = thumbnail.scene.image.exposure;
    let light = LightLevels::new(thumbnail.light(FIRST_BRACKET - exposure.ceil() as i8));
    let cause = if light.is_burnt_out(0.0) {
        "the lights are too strong"
    } else {
        "the exposure is too high"
    };
    light.is_burnt_out(exposure).then(|| {
        Error::invalid(format!("the picture is burnt out: {cause}"))
            .with_help(format!("try `--exposure {}`", light.stops_for(1.0)))
    })
}

/// Explains surfaces that are black or match the background. `covered` holds their pixels.
pub fn indistinct(thumbnail: &Thumbnail, covered: &[[u8; 4]], scene: &Scene) -> Option<Error> {
    if covered.iter().all(|pixel| pixel[3] <= 4) {
        let error = Error::invalid("the model cannot be seen: it is almost wholly transparent");
        return Some(error.with_help("raise its materials' alpha; `--wireframe` shows its edges"));
    }
    let is_dark = nearly_all(covered, is_black);
    if is_dark && let Some(error) = too_dark(thumbnail) {
        return Some(error);
    }
    let background = encoded(scene.image.background).filter(|pixel| pixel[3] == u8::MAX)?;
    nearly_all(covered, |[r, g, b, _]| looks_like([r, g, b, u8::MAX], background)).then(|| {
        let cause = if is_dark {
            "it is black on a black background"
        } else {
            "it is the same colour as the background"
        };
        let other = if background[1] < 128 { "white" } else { "black" };
        Error::invalid(format!("the model cannot be seen: {cause}"))
            .with_help(format!("try `--background {other}`"))
    })
}

/// Blames the light for a black model, unless it is black in the studio's light too.
fn too_dark(thumbnail: &Thumbnail) -> Option<Error> {
    /// The faintest light that is looked for is this many stops below what 8 bits can show.
    const FAINTEST: i8 = 30;
    let in_studio = thumbnail.with(|scene| {
        (scene.lights, scene.environment, scene.image.exposure) = (Vec::new(), None, 0.0)
    });
    if nearly_all(&in_studio.covered(), is_black) {
        return None;
    }
    let light = LightLevels::new(thumbnail.light(FAINTEST));
    if light.reached_by(HIGHLIGHTS) == 0.0 {
        let error = Error::invalid("the model is black: no light reaches the side that is in view");
        return Some(error.with_help("move the lights, or add light with `--environment FILE`"));
    }
    let is_lit = light.reached_by(HIGHLIGHTS) > 0.02;
    let cause = if is_lit { "the exposure is too low" } else { "the lights are too weak" };
    let error = Error::invalid(format!("the model is black: {cause}"));
    Some(error.with_help(format!("try `--exposure {}`", light.stops_for(1.0))))
}

fn nearly_all(pixels: &[[u8; 4]], test: impl Fn([u8; 4]) -> bool) -> bool {
    pixels.iter().filter(|&&pixel| !test(pixel)).count() <= pixels.len() / 50
}
