//! How much of a light gets past the surfaces in its way.
//!
//! No one shadow map is both sharp beside the camera and wide enough for the horizon. So a light
//! has an endless pyramid of them, cut into pages, and a page is drawn only when a fragment asks
//! for it. Each fragment asks for the level whose texels are the size of its own pixel. Nothing is
//! fitted to the scene, so its size and shape do not matter.
//!
//! This is a virtual shadow map. One point is tested like this, seen from the side, with lengths in
//! texels and the names of the constants that set them:
//!
//! ```text
//!                          light
//!            |   |   |   |   |   |   |   |      one depth for each texel of the WINDOW, weighted
//!            v   v   v   v   v   v   v   v      under a bell of RADIUS pixels
//!          ============                         a blocker: above the bias, so it takes its weight
//!            ^ gap
//!          - v - - - - - - - - - - - - - - -    the bias: CLEARANCE, ROUNDING, and the curve's tilt
//!          ----------------*----------------    the receiver's plane, followed down to GRAZING
//!                                      ^
//!                                      v        MISSED: light that got this far passed beside the
//!                                   =======     receiver, and counts only MISSED_WEIGHT
//! ```
//!
//! Where the gap is small, the blocker is taken for a wall that meets the receiver, and `crease`
//! counts only the texels on the point's own side of it. Pages overlap by an APRON, so that a window
//! lies in one. The other constants choose the level (FINEST, BROADEST, and SLANTED, LONG and
//! MOST_STRETCH on slopes), and are explained where they are defined.
//!
//! A page depends on its address alone. Which thread draws it, and how often, changes no pixel.
//!
//! ```text
//! receiver   the plane that each fragment lies in, and the size of its pixel
//! source     where that is in a light's pyramid
//! address    which page that is
//! pages      the depths there, drawn on first use
//! window     those around the fragment
//! filter     the share of them that is in the way
//! crease     the same, where a blocker meets the receiver
//! ```

mod address;
mod crease;
mod filter;
mod pages;
mod receiver;
mod source;
mod window;

use self::address::PageAddress;
pub(crate) use self::address::{PAGE, PageView};
pub(crate) use self::pages::DrawDepths;
use self::pages::{Pages, Recent};
pub(super) use self::receiver::Receiver;
use self::receiver::{FlatSurface, ViewRays};
use self::source::{Lookup, ShadowLight};
use super::Surface;
use super::interpolate::SurfacePoint;
use super::lights::Arriving;
use crate::scene::Pose;
use crate::simd::{F32, LANES, Simd, V3, unroll};
use crate::tiles::SPAN;

/// The shadows of one frame.
pub struct Shadows {
    camera: ViewRays,
    /// One for each light, if it casts shadows.
    sources: Vec<Option<ShadowLight>>,
    pages: Pages,
}

impl Shadows {
    pub fn new(pose: &Pose<'_>, size: [u32; 2], casters: Box<dyn DrawDepths>) -> Self {
        let sources = pose.lights.iter().map(|light| {
            light.shadows.then(|| ShadowLight::new(light.position.into(), pose.view.origin))
        });
        Self {
            camera: ViewRays::new(&pose.view, size),
            sources: sources.collect(),
            pages: Pages::new(casters),
        }
    }
}

/// One thread's working memory for the shadows of one frame.
#[derive(Default)]
pub struct Shadowing<S: Simd> {
    pub receivers: [Receiver<S>; SPAN],
    /// The span's surface, if it is flat.
    flat_surface: Option<FlatSurface>,
    recent: Recent,
}

impl<S: Simd> Shadowing<S> {
    /// Takes in a span, once for all lights.
    pub fn receive(
        &mut self,
        shadows: &Shadows,
        surface: &Surface<'_>,
        points: &[SurfacePoint<S>],
        positions: &[V3<S>],
    ) {
        self.flat_surface = FlatSurface::of(surface);
        let receivers = &mut self.receivers;
        receiver::find(&shadows.camera, surface, self.flat_surface, points, positions, receivers);
    }

    /// Takes from what arrives the share that is blocked on its way from a light.
    pub fn dim(&mut self, shadows: &Shadows, light: usize, arriving: &mut [Arriving<S>]) {
        let Some(Some(source)) = shadows.sources.get(light) else { return };
        S::vectorize(
            #[inline(always)]
            move || {
                for (receiver, arriving) in self.receivers.iter().zip(arriving) {
                    if !arriving.share.gt(0.0).any() {
                        continue;
                    }
                    let lookup = source.lookup(receiver, arriving.direction);
                    let mut waiting = arriving.share.gt(0.0) & lookup.facing.gt(0.0);
                    let mut open = F32::splat(0.0);
                    // Neighbours mostly share a page, so this mostly runs once.
                    while waiting.any() {
                        let lane = waiting.bits().trailing_zeros() as usize % LANES;
                        let [level, place] = unroll!(i in 2 => lookup.page[i].lanes()[lane]);
                        let here = waiting & lookup.page[0].eq(level) & lookup.page[1].eq(place);
                        let flat_surface =
                            self.flat_surface.filter(|_| Lookup::<S>::leaves_out_receiver(level));
                        let left_out = flat_surface.map(|flat_surface| flat_surface.part);
                        let address = PageAddress { light, level, place, left_out };
                        let found = match self.recent.get(&shadows.pages, source, address) {
                            Some(page) => filter::open_share(page, &lookup, here),
                            None => F32::splat(1.0),
                        };
                        (open, waiting) = (here.select(found, open), waiting & !here);
                    }
                    arriving.share *= open * lookup.facing;
                }
            },
        );
    }
}
