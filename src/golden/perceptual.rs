//! How visible a difference is, by FLIP (Andersson et al., 2020).
//!
//! The crate that computes it uses the system's maths library, so its last digits vary between
//! machines. It explains a failure, and never decides one.

use flip_rs::{DEFAULT_PPD, ErrorMap, RgbImage, ldr_flip};

use super::compared::ComparedImage;

/// The mean and the largest error of a pixel, from 0 (the same) to 1.
#[derive(Clone, Copy, Debug, Default, serde::Serialize)]
pub(super) struct Flip {
    pub mean: f32,
    pub max: f32,
}

impl Flip {
    /// `None` if the sizes differ, a value is not a number, or the images are too large for FLIP.
    pub fn between(expected: &ComparedImage, actual: &ComparedImage) -> Option<Self> {
        // FLIP knows nothing of alpha. A change in it shows over black, over white or over both,
        // so each pixel takes the worse of the two.
        let over = |backdrop| errors(expected, actual, backdrop).map(ErrorMap::into_pixels);
        let mut worst = over(0.0)?;
        if !is_opaque(expected) || !is_opaque(actual) {
            worst.iter_mut().zip(over(255.0)?).for_each(|(worst, error)| *worst = worst.max(error));
        }
        let sum: f64 = worst.iter().copied().map(f64::from).sum();
        let mean = (sum / worst.len() as f64) as f32;
        Some(Self { mean, max: worst.into_iter().fold(0.0, f32::max) })
    }
}

fn is_opaque(picture: &ComparedImage) -> bool {
    (0..picture.pixel_count()).all(|index| picture.levels(index)[3] >= 255.0)
}

fn errors(expected: &ComparedImage, actual: &ComparedImage, backdrop: f64) -> Option<ErrorMap> {
    ldr_flip(&flatten(expected, backdrop)?, &flatten(actual, backdrop)?, DEFAULT_PPD).ok()
}

/// Lays a picture over a grey, mixing encoded values as an image viewer does.
fn flatten(picture: &ComparedImage, backdrop: f64) -> Option<RgbImage<f32>> {
    let channels = (0..picture.pixel_count()).flat_map(|index| {
        let [r, g, b, alpha] = picture.levels(index).map(|level| level.clamp(0.0, 255.0));
        [r, g, b].map(|level| ((backdrop + (level - backdrop) * alpha / 255.0) / 255.0) as f32)
    });
    let [width, height] = picture.size.map(|side| side as usize);
    RgbImage::new(width, height, channels.collect()).ok()
}
