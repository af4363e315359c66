//! KHR_materials_iridescence: a film about as thick as a wavelength, whose two faces' reflections
//! interfere.
//!
//! If the faces reflect amplitudes `r` and `s`, and light that crosses the film and comes back lags
//! by the phase `p`, Airy's sum of all the bounces is a Fourier series:
//!
//! ```text
//! F = 1 - (1 - r^2) (1 - s^2) / (1 - r^2 s^2) x (1 + 2 sum over m of (-r s)^m cos(m p))
//! ```
//!
//! Each cosine's mean over the spectrum has a closed form if the eye's responses are Gaussians in
//! frequency (Belcour and Barla, "A Practical Extension to Microfacet Theory for the Modeling of
//! Varying Iridescence", 2017). The film then only changes the base's reflectance head on, to the
//! value from which Schlick's term reaches `F` at the viewer's angle.

use super::inputs::{Channel, Inputs};
use super::lobe::{Lobe, facing, grazing};
use crate::simd::{F32, Rgba, Simd, V3, maths, unroll};
use crate::tiles::SPAN;

/// The terms of the series that are summed. The extension takes as many.
const ORDERS: usize = 2;

/// Belcour and Barla's Gaussians, each as its mean in waves per nanometre, the rate at which its
/// fringes fade in stops per square nanometre, and its share in each of sRGB's primaries. Each
/// primary's shares add up to 1, so that a film of no thickness has no colour.
const RESPONSES: [(f32, f32, [f32; 3]); 4] = [
    (0.001681, 2.465e-07, [2.2759, -0.8653, 0.0518]),
    (0.0022399, 2.579e-07, [0.4137, -0.1573, 0.0094]),
    (0.0017953, 5.299e-07, [-1.2755, 1.9787, -0.2243]),
    (0.0022084, 3.766e-07, [-0.4141, 0.0439, 1.1631]),
];

#[derive(Default)]
pub struct Film<S: Simd> {
    strength: [F32<S>; SPAN],
    /// From 0 at the material's least thickness to 1 at its greatest.
    thickness: [F32<S>; SPAN],
    /// The reflectance head on of a metal under the film.
    pub metal: [Rgba<S>; SPAN],
}

impl<S: Simd> Film<S> {
    /// Lays the film on the non-metal's lobe, and on a metal of the base colour.
    pub fn lay(
        &mut self,
        inputs: &mut Inputs<'_, S>,
        gloss: &mut Lobe<S>,
        colors: &[Rgba<S>],
        (normals, views): (&[V3<S>], &[V3<S>]),
    ) {
        let material = inputs.surface.material;
        let map = &material.iridescence_map;
        inputs.fraction(material.iridescence, map, Channel::Red, &mut self.strength);
        let map = &material.iridescence_thickness_map;
        inputs.fraction(1.0, map, Channel::Green, &mut self.thickness);
        let (least, most) = (material.iridescence_thickness_min, material.iridescence_thickness);
        let ior = material.iridescence_ior.clamp(1.0, 100.0);
        S::vectorize(
            #[inline(always)]
            move || {
                for (i, (&normal, &view)) in (0..SPAN).zip(normals.iter().zip(views)) {
                    let thickness = F32::splat(least).lerp(most, self.thickness[i]).clamp(0.0, 1e5);
                    let film = Interference::new(ior, thickness, facing(normal, view));
                    let strength = self.strength[i] * thickness.min(1.0);
                    let mut f0 = [gloss.f0[i] * gloss.f90[i], V3::from(colors[i]).clamp(0.0, 1.0)];
                    for f0 in &mut f0 {
                        *f0 = f0.lerp(film.head_on(*f0), strength);
                    }
                    // The lobe holds a non-metal's `f0` as a share of its `f90`.
                    gloss.f90[i] = gloss.f90[i].lerp(1.0, strength);
                    gloss.f0[i] = f0[0] * (1.0 / gloss.f90[i].max(f32::MIN_POSITIVE));
                    [self.metal[i][0], self.metal[i][1], self.metal[i][2]] = f0[1].0;
                }
            },
        );
    }
}

/// What a film does at one angle, whatever lies under it.
struct Interference<S: Simd> {
    ior: f32,
    /// Schlick's weight outside the film, and inside it.
    grazing: [F32<S>; 2],
    /// `cos(m p)` for each `m`, as each primary sees it.
    fringes: [V3<S>; ORDERS],
}

impl<S: Simd> Interference<S> {
    #[inline(always)]
    fn new(ior: f32, thickness: F32<S>, n_v: F32<S>) -> Self {
        let inside = (n_v.mul_add(n_v, -1.0) / (ior * ior) + 1.0).sqrt();
        let (mut fringes, mut lag) = ([V3::from(0.0); ORDERS], F32::splat(0.0));
        for fringe in &mut fringes {
            lag += thickness * inside * (2.0 * ior);
            for &(frequency, fading, shares) in &RESPONSES {
                let wave = maths::cos_turns(lag * frequency) * maths::exp2(lag * lag * -fading);
                *fringe = V3::from(wave).mul_add(shares, *fringe);
            }
        }
        Self { ior, grazing: [grazing(n_v), grazing(inside)], fringes }
    }

    /// The `f0` that stands for the film over a surface whose own is `f0`.
    #[inline(always)]
    fn head_on(&self, f0: V3<S>) -> V3<S> {
        let (ior, [outside, inside]) = (self.ior, self.grazing);
        let root = (ior - 1.0) / (ior + 1.0);
        let upper = F32::splat(root * root).lerp(1.0, outside);
        V3(unroll!(i in 3 => {
            // The surface's index is `(1 + own) / (1 - own)`. Where that is below the film's, the
            // amplitude is negative.
            let own = f0.0[i].sqrt();
            let amplitude = (1.0 + own - (1.0 - own) * ior) / (1.0 + own + (1.0 - own) * ior);
            let lower = (amplitude * amplitude).lerp(1.0, inside);
            let ratio = -(upper * lower).sqrt().times_sign_of(amplitude);
            let series = ratio * ratio.mul_add(self.fringes[1].0[i], self.fringes[0].0[i]);
            // This is `(1 - F) / (1 - outside)`, and `1 - upper` has that factor too.
            let mean = (1.0 - root * root) * (1.0 - lower) / (1.0 - upper * lower).max(f32::EPSILON);
            (1.0 - mean * series.mul_add(2.0, 1.0)).clamp(0.0, 1.0)
        }))
    }
}
