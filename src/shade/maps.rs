//! A material's maps at the points of a span: each filter as one or more trilinear taps.

use super::Surface;
use super::coordinates::{self, TexturePoint};
use super::interpolate::SurfacePoint;
use crate::scene::{Coordinates, Filter, Map, Transform};
use crate::simd::{F32, Rgba, Simd, maths, unroll};
use crate::texture::Wrap;
use crate::texture::filter::{self, Tap};
use crate::texture::mipmaps::Mipmaps;
use crate::tiles::SPAN;

/// The most taps that anisotropic filtering takes.
const MAX_TAPS: f32 = 16.0;

#[derive(Default)]
pub struct MapSampler<S: Simd> {
    /// What `places` holds. A material's maps mostly share theirs.
    placed: Option<(Coordinates, Transform)>,
    /// What `colors` holds. One texture often serves several maps, a channel each.
    sampled: Option<(usize, [Wrap; 2], Filter)>,
    forced_filter: Option<Filter>,
    places: [TexturePoint<S>; SPAN],
    taps: [Tap<S>; SPAN],
    tapped: [Rgba<S>; SPAN],
    colors: [Rgba<S>; SPAN],
}

impl<S: Simd> MapSampler<S> {
    /// Must be called whenever the points change. `filter` replaces each map's own.
    pub fn start(&mut self, filter: Option<Filter>) {
        (self.placed, self.forced_filter) = (None, filter);
    }

    /// The map's linear RGBA at each point, and its place there.
    pub fn sample(
        &mut self,
        surface: &Surface<'_>,
        map: &Map,
        points: &[SurfacePoint<S>],
    ) -> (&[Rgba<S>], &[TexturePoint<S>]) {
        let count = points.len();
        if self.placed != Some((map.coordinates, map.transform)) {
            (self.placed, self.sampled) = (Some((map.coordinates, map.transform)), None);
            coordinates::place(
                surface,
                (map.coordinates, &map.transform),
                points,
                &mut self.places,
            );
        }
        let is_cut_out = surface.material.cut_out().is_some_and(|base| std::ptr::eq(base, map));
        let mipmaps = if is_cut_out { map.texture.dilated() } else { map.texture.mipmaps() };
        let sampled = (std::ptr::from_ref(mipmaps).addr(), map.wrap, map.filter);
        if self.sampled.replace(sampled) != Some(sampled) {
            self.filter(map, mipmaps, count);
        }
        (&self.colors[..count], &self.places[..count])
    }

    fn filter(&mut self, map: &Map, mipmaps: &Mipmaps, count: usize) {
        let filter = self.forced_filter.unwrap_or(map.filter);
        if filter == Filter::Anisotropic {
            self.filter_anisotropically(map, mipmaps, count);
        } else {
            aim(map, filter, &self.places[..count], &mut self.taps);
            filter::trilinear(mipmaps, map.wrap, &self.taps[..count], &mut self.colors);
        }
        if coordinates::is_projected(map) {
            self.blacken_behind(count);
        }
    }

    /// Spaces taps along the long axis of the pixel's footprint, each as wide as its short one.
    fn filter_anisotropically(&mut self, map: &Map, mipmaps: &Mipmaps, count: usize) {
        S::vectorize(
            #[inline(always)]
            move || {
                let size = mipmaps.size();
                let (mut counts, mut most) = ([F32::splat(0.0); SPAN], F32::splat(1.0));
                let mut steps = [[F32::splat(0.0); 2]; SPAN];
                for (i, place) in self.places[..count].iter().enumerate() {
                    let [across, down] = squared_steps(place, size);
                    let (long, short) = (across.max(down), across.min(down).max(1.0));
                    counts[i] = -(-(long / short).sqrt().clamp(1.0, MAX_TAPS)).floor();
                    let is_across = across.gt(down);
                    steps[i] = unroll!(axis in 2 => {
                        let [across, down] = place.st[axis].slopes;
                        is_across.select(across, down) / counts[i]
                    });
                    self.taps[i].level = maths::log2(long / (counts[i] * counts[i])) * 0.5;
                    (self.colors[i], most) = ([F32::splat(0.0); 4], most.max(counts[i]));
                }
                let mut tap = 0.0;
                while most.gt(tap).any() {
                    for (i, place) in self.places[..count].iter().enumerate() {
                        let along = counts[i].mul_add(-0.5, tap + 0.5);
                        self.taps[i].st = unroll!(axis in 2 => {
                            filter::wrap(steps[i][axis].mul_add(along, place.st[axis].value), map.wrap[axis])
                        });
                    }
                    filter::trilinear(mipmaps, map.wrap, &self.taps[..count], &mut self.tapped);
                    // A running mean, which each lane leaves alone once it has had its own taps.
                    for (i, mean) in self.colors[..count].iter_mut().enumerate() {
                        let share = counts[i].gt(tap).select(F32::splat(1.0 / (tap + 1.0)), 0.0);
                        *mean = unroll!(channel in 4 => mean[channel].lerp(self.tapped[i][channel], share));
                    }
                    tap += 1.0;
                }
            },
        );
    }

    fn blacken_behind(&mut self, count: usize) {
        S::vectorize(
            #[inline(always)]
            move || {
                for (color, place) in self.colors[..count].iter_mut().zip(&self.places) {
                    for channel in &mut color[..3] {
                        *channel = place.is_behind.select(F32::splat(0.0), *channel);
                    }
                }
            },
        );
    }
}

/// One tap for each place.
fn aim<S: Simd>(map: &Map, filter: Filter, places: &[TexturePoint<S>], taps: &mut [Tap<S>]) {
    let (size, wrap) = (map.texture.mipmaps().size(), map.wrap);
    let has_mipmaps = matches!(filter, Filter::Trilinear | Filter::Pixelated);
    S::vectorize(
        #[inline(always)]
        move || {
            for (place, tap) in places.iter().zip(taps) {
                let mut st = unroll!(axis in 2 => filter::wrap(place.st[axis].value, wrap[axis]));
                let [across, down] = squared_steps(place, size);
                let level =
                    if has_mipmaps { maths::log2(across.max(down)) * 0.5 } else { F32::splat(0.0) };
                if matches!(filter, Filter::Nearest | Filter::Pixelated) {
                    let nearest = unroll!(axis in 2 => ((st[axis] * size[axis]).floor().min(size[axis] - 1.0) + 0.5) / size[axis]);
                    st = unroll!(axis in 2 => level.gt(0.0).select(st[axis], nearest[axis]));
                }
                *tap = Tap { st, level };
            }
        },
    );
}

/// The square of the distance in texels to the next pixel across, and to the next one down.
#[inline(always)]
fn squared_steps<S: Simd>(place: &TexturePoint<S>, size: [f32; 2]) -> [F32<S>; 2] {
    unroll!(axis in 2 => {
        let [s, t] = unroll!(i in 2 => place.st[i].slopes[axis] * size[i]);
        s.mul_add(s, t * t)
    })
}
