//! Where a scene's primitives fall in the picture, judged from a sample of them.

use glam::{DVec2, DVec3};

use super::thumbnail::Thumbnail;
use crate::error::Error;
use crate::scene::{Ball, Fit, Scene, View};

/// A model is a speck if it spans less than this share of the picture's width and height.
const SPECK: f64 = 1.0 / 8.0;

/// Where a point is in the picture, whose edges are at -1 and 1, unless it is behind the camera.
fn project(view: &View, point: DVec3) -> Option<DVec2> {
    let clip = view.clip_from_local * (point - view.origin).extend(1.0);
    (clip.w > 0.0).then(|| DVec2::new(clip.x, clip.y) / clip.w)
}

/// Points spread over the primitives, since a large one may cross the picture with no corner in it.
fn spread(primitives: &[[DVec3; 3]]) -> impl Iterator<Item = DVec3> {
    let steps = if primitives.len() < 64 { 12 } else { 1 };
    primitives.iter().flat_map(move |&[a, b, c]| {
        let grid = (0..=steps).flat_map(move |i| (0..=steps - i).map(move |j| [i, j]));
        grid.map(move |[i, j]| {
            a + ((b - a) * f64::from(i) + (c - a) * f64::from(j)) / f64::from(steps)
        })
    })
}

/// Explains a picture that is narrower than its camera's, if that loses part of the model.
pub fn cropped(scene: &Scene, view: &View, primitives: &[[DVec3; 3]]) -> Option<Error> {
    let (aspect, [width, height]) = (scene.camera.aspect?, scene.image.size);
    let true_edge = aspect * f64::from(height) / f64::from(width);
    let places = spread(primitives).filter_map(|point| project(view, point)).map(DVec2::abs);
    let meant: Vec<_> = places.filter(|place| place.x <= true_edge && place.y <= 1.0).collect();
    let lost = meant.iter().filter(|place| place.x > 1.0).count();
    (lost > meant.len() / 20).then(|| {
        let right_height = (f64::from(width) / aspect).round().max(1.0);
        Error::invalid(format!(
            "the camera's view is cropped: its aspect ratio is {aspect:.2}, and the picture is {width}x{height}"
        ))
        .with_help(format!("ask for `--size {width}x{right_height}`"))
    })
}

/// Why none of the primitives is within the picture's edges, if none is.
pub fn out_of_view(view: &View, primitives: &[[DVec3; 3]]) -> Option<&'static str> {
    let places: Vec<_> = spread(primitives).filter_map(|point| project(view, point)).collect();
    if primitives.is_empty() || places.iter().any(|place| place.abs().max_element() <= 1.0) {
        return None;
    }
    Some(if places.is_empty() {
        "the model is behind the camera"
    } else {
        "the model is outside the camera's view"
    })
}

/// The corners of the primitives, without any strays.
pub struct BulkPoints(Vec<DVec3>);

impl BulkPoints {
    pub fn new(primitives: &[[DVec3; 3]]) -> Self {
        let ball = Ball::around_bulk(primitives);
        let corners = primitives.as_flattened().iter().copied();
        Self(corners.filter(|&point| ball.is_some_and(|ball| ball.contains(point))).collect())
    }

    /// The larger of the shares of the picture's width and height that it spans, if it is in view.
    fn span(&self, view: &View) -> Option<f64> {
        let places = self.0.iter().map(|&point| project(view, point));
        let places = places.collect::<Option<Vec<_>>>()?.into_iter();
        let [low, high] = [places.clone().reduce(DVec2::min)?, places.reduce(DVec2::max)?];
        (low.max(-high).max_element() <= 1.0).then(|| (high - low).max_element() / 2.0)
    }

    pub fn is_speck(&self, view: &View) -> bool {
        self.span(view).is_some_and(|span| span < SPECK)
    }

    /// Explains a speck, if framing it in another way would help.
    pub fn explain_speck(&self, view: &View, thumbnail: &Thumbnail) -> Option<Error> {
        let now = self.span(view).filter(|&span| span < SPECK)?;
        let framed = |fit| {
            let mut scene = thumbnail.scene.clone();
            scene.camera.fit = fit;
            scene.refit_camera().ok()?;
            self.span(&scene.camera.view(scene.image.size).ok()?)
        };
        let all = framed(Fit::All)?;
        if all >= SPECK {
            // A camera that someone placed may be meant to show a model rather small.
            return (now < SPECK / 4.0).then(|| {
                Error::invalid("the model is a speck: the camera's view is far larger than it")
                    .with_help("`--view three-quarter` frames it")
            });
        }
        let is_framed = (now - all).abs() <= all / 4.0;
        let flags = if is_framed { "--fit bulk" } else { "--view three-quarter --fit bulk" };
        (framed(Fit::Bulk)? >= 2.0 * SPECK).then(|| {
            Error::invalid(
                "the model is a speck: stray points or parts lie far from the bulk of it",
            )
            .with_help(format!("`{flags}` frames the bulk"))
        })
    }
}
