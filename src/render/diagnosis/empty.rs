//! Why a picture shows no surface at all. Each suspected cause is undone in turn on a thumbnail.

use glam::DVec3;

use super::placement;
use super::thumbnail::Thumbnail;
use crate::error::Error;
use crate::scene::{Alpha, Hidden, Instance, Scene, Side, View};

const REFRAME: &str = "`clipless info` gives the bounds; `--view three-quarter` frames them";
const CLEAR: &str = "everything in view is transparent or cut out";
const CLEAR_HELP: &str = "check the materials' alpha, their textures' alpha and any cutoff; `--supersample 16` shows cut-outs that are finer than a pixel";

fn empty(cause: &str, help: impl Into<String>) -> Error {
    Error::invalid(format!("the frame is empty: {cause}")).with_help(help)
}

/// Explains a scene of which no camera could see anything.
pub fn nothing_to_see(instances: &[&Instance<'_>]) -> Option<Error> {
    if instances.is_empty() {
        return Some(empty(
            "the scene has nothing to draw",
            "add an object to it; if a model hides its nodes, try another `--time`",
        ));
    }
    Some(match Hidden::all_of(instances)? {
        Hidden::Clear => empty(CLEAR, CLEAR_HELP),
        Hidden::Collapsed => empty(
            "the model is scaled to nothing",
            "look for a scale of 0; if it is animated, choose another `--time`",
        ),
        Hidden::Degenerate => empty(
            "no triangle has any area",
            "look for corners that coincide, lie in a line or are not finite",
        ),
    })
}

/// Explains an empty picture of a scene that has something to see.
pub fn unseen(thumbnail: &Thumbnail, view: &View, primitives: &[[DVec3; 3]]) -> Error {
    let both_sides = thumbnail.with_materials(|material| material.double_sided = true);
    if both_sides.shows_anything() {
        return empty(
            "the faces in view point away from the camera, and are one-sided",
            other_side(thumbnail),
        );
    }
    if both_sides.with_materials(|material| material.alpha = Alpha::Opaque).shows_anything() {
        return empty(CLEAR, CLEAR_HELP);
    }
    let camera = &thumbnail.scene.camera;
    let shows_with = |change: fn(&mut Scene)| both_sides.with(change).shows_anything();
    if camera.far.is_some() && shows_with(|scene| scene.camera.far = None) {
        return empty("the model is beyond the camera's far plane", "`--far none` shows it");
    }
    if camera.near.is_some() && shows_with(|scene| scene.camera.near = None) {
        return empty("the model is nearer than the camera's near plane", "`--near none` shows it");
    }
    if let Some(cause) = placement::out_of_view(view, primitives) {
        return empty(cause, REFRAME);
    }
    // A parallel view projects what is behind the camera too, and hides it by its depth.
    let depth = |point: &DVec3| {
        view.distance.map_or(1.0, |[ahead, _]| ahead.dot((*point - view.origin).extend(1.0)))
    };
    if !primitives.is_empty() && primitives.as_flattened().iter().all(|point| depth(point) < 0.0) {
        return empty("the model is behind the camera", REFRAME);
    }
    if primitives.is_empty() {
        return empty("nothing is in view of the camera", REFRAME);
    }
    empty(
        "what is in view is seen edge on, or is too small to cover a sample",
        other_side(thumbnail),
    )
}

/// Advice that names a side from which the scene does show.
fn other_side(thumbnail: &Thumbnail) -> String {
    let shows = |side: &&Side| {
        let mut turned = thumbnail.clone();
        turned.scene.fit_camera(**side).is_ok() && turned.shows_anything()
    };
    match Side::ALL.iter().find(shows) {
        Some(side) => format!("`--view {}` shows it", side.name()),
        None => {
            "`clipless info` gives the bounds; `--eye` and `--target` look at one part".to_owned()
        }
    }
}
