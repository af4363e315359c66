//! A small copy of a scene, on which a suspected cause can be undone to see whether that helps.

use std::sync::Arc;

use crate::color::linear_from_srgb;
use crate::render::Renderer;
use crate::scene::animation::drivers::Driven;
use crate::scene::{Background, Material, Samples, Scene, Tonemap};

/// The scene's own surfaces, drawn small on a clear background.
#[derive(Clone)]
pub struct Thumbnail {
    renderer: Renderer,
    pub scene: Scene,
}

impl Thumbnail {
    /// The picture keeps its shape, and is at most `side` pixels each way.
    pub fn new(renderer: &Renderer, scene: &Scene, side: u32) -> Self {
        let mut scene = scene.clone();
        let image = &mut scene.image;
        let longest = image.size[0].max(image.size[1]);
        if longest > side {
            image.size = image.size.map(|length| (length * side).div_ceil(longest));
        }
        (image.background, image.ground, image.supersample) = (Background::Transparent, false, 1);
        image.lines = None;
        Self { renderer: renderer.clone(), scene }
    }

    /// A copy with a change made to its scene.
    pub fn with(&self, change: impl FnOnce(&mut Scene)) -> Self {
        let mut changed = self.clone();
        change(&mut changed.scene);
        changed
    }

    /// A copy with a change made to every material.
    pub fn with_materials(&self, change: impl Fn(&mut Material)) -> Self {
        let mut changed = std::collections::BTreeMap::new();
        self.with(|scene| {
            for part in scene.objects.iter_mut().flat_map(|object| &mut object.parts) {
                let copy = changed.entry(Arc::as_ptr(&part.material)).or_insert_with(|| {
                    let mut material = part.material.at(self.scene.time);
                    change(&mut material);
                    Arc::new(material)
                });
                part.material = Arc::clone(copy);
            }
        })
    }

    /// Every pixel, or none if the scene cannot be drawn.
    fn pixels(&self) -> Vec<[u8; 4]> {
        self.renderer.render(&self.scene).map(|image| image.into_pixels()).unwrap_or_default()
    }

    /// The pixels that show a surface.
    pub fn covered(&self) -> Vec<[u8; 4]> {
        self.pixels().into_iter().filter(|pixel| pixel[3] > 0).collect()
    }

    pub fn shows_anything(&self) -> bool {
        !self.covered().is_empty()
    }

    pub fn area(&self) -> f64 {
        self.scene.image.size.map(f64::from).iter().product()
    }

    /// The brightest channel of the light at each pixel that shows a surface, before exposure, where
    /// 1 is white. An unlit surface, which no exposure affects, counts as 0.
    ///
    /// As a photographer would bracket, it draws at lower exposures until few pixels are clipped.
    /// The first is `stops`, which sets how faint a light can be measured.
    pub fn light(&self, stops: i8) -> Vec<f64> {
        const DARKEST: i8 = -64;
        const STEP: usize = 6;
        // Glass would be measured by its highlights, divided by its low opacity.
        let mut meter = self.with_materials(|material| material.transmission = 0.0).with(|scene| {
            let image = &mut scene.image;
            (image.tonemap, image.samples, image.wireframe) = (Tonemap::None, Samples::One, None);
        });
        let mut peaks_at = |stops: i8| -> Vec<u8> {
            meter.scene.image.exposure = stops.into();
            meter.covered().into_iter().map(|[r, g, b, _]| r.max(g).max(b)).collect()
        };
        let unlit = peaks_at(DARKEST);
        let mut light: Vec<_> = unlit.iter().map(|&peak| (peak > 0).then_some(0.0)).collect();
        let mut white = 0.0;
        for stops in (DARKEST..=stops).rev().step_by(STEP) {
            white = libm::exp2(-f64::from(stops));
            for (light, peak) in light.iter_mut().zip(peaks_at(stops)) {
                if light.is_none() && peak < u8::MAX {
                    *light = Some(white * linear_from_srgb(f64::from(peak) / 255.0));
                }
            }
            if light.iter().filter(|light| light.is_none()).count() <= light.len() / 100 {
                break;
            }
        }
        light.into_iter().map(|light| light.unwrap_or(white)).collect()
    }
}
