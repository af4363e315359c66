//! How much of the light from all directions a rough surface reflects towards the viewer.
//!
//! Schlick's Fresnel term is linear in its two ends, `f0` and `f90`. So the integral of a GGX lobe
//! is too, and two numbers for each angle and roughness serve every material. This is the second
//! factor of Karis's split sum.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::OnceLock;

use super::lobe::{grazing, masking};
use crate::simd::{F32, LANES, Lanes, Simd, V3, unroll};

/// The table runs evenly in the square root of `n.v`, since it changes fastest at a glancing angle.
const COLUMNS: usize = 2 * LANES;
/// It runs evenly in roughness.
const ROWS: usize = 16;
/// Two Fibonacci numbers: the size and the stride of the lattice on which each entry is integrated.
const SAMPLES: u32 = 233;
const STRIDE: u32 = 144;

/// The shares of `f0` and `f90` in what one bounce reflects.
#[derive(Clone, Copy)]
pub struct Albedo<S: Simd>([F32<S>; 2]);

/// What is reflected after one bounce among the facets, and what after more.
pub struct Bounces<S: Simd> {
    pub first: V3<S>,
    pub later: V3<S>,
}

impl<S: Simd> Albedo<S> {
    /// `cosine` is `n.v`. It and `roughness` are from 0 to 1.
    #[inline(always)]
    pub fn look_up(table: &[f32], cosine: F32<S>, roughness: F32<S>) -> Self {
        Self(look_up(table, cosine, roughness))
    }

    /// The lobe leaves out light that meets a second facet, which is most of it on the roughest
    /// surface. Each further bounce keeps the mean Fresnel term's share, and lets the same share out
    /// as the first did: a geometric series (Fdez-Aguera, "A Multiple-Scattering Microfacet Model
    /// for Real-Time Image-Based Lighting", 2019). For a perfect reflector it makes up all the loss.
    #[inline(always)]
    pub fn bounces(self, f0: V3<S>, f90: F32<S>) -> Bounces<S> {
        let [of_f0, of_f90] = self.0;
        let first = f0.mul_add(of_f0, f90 * of_f90);
        let ratio = f0.lerp(f90, 1.0 / 21.0) * (1.0 - of_f0 - of_f90);
        Bounces { first, later: first * V3(unroll!(i in 3 => ratio.0[i] / (1.0 - ratio.0[i]))) }
    }
}

/// The pair that a table holds for this `n.v` and roughness, each from 0 to 1.
#[inline(always)]
pub fn look_up<S: Simd>(table: &[f32], cosine: F32<S>, roughness: F32<S>) -> [F32<S>; 2] {
    let (x, y) = (cosine.sqrt() * (COLUMNS - 1) as f32, roughness * (ROWS - 1) as f32);
    let (column, row) = (x.floor().min((COLUMNS - 2) as f32), y.floor().min((ROWS - 2) as f32));
    let first = row.mul_add(COLUMNS as f32, column).to_int() << 1;
    let [smoother, rougher] = unroll!(next in 2 => {
        let pairs = F32::gather(table, first + (2 * COLUMNS * next) as i32);
        unroll!(i in 2 => pairs[i].lerp(pairs[i + 2], x - column))
    });
    unroll!(i in 2 => smoother[i].lerp(rougher[i], y - row))
}

/// The glossy lobe's table, worked out on first use. Every `S` gives the same numbers.
pub fn table<S: Simd>() -> &'static [f32] {
    static TABLE: OnceLock<Vec<f32>> = OnceLock::new();
    TABLE.get_or_init(|| tabulate(integrate::<S>))
}

/// Gives a pair of integrals at one roughness and sixteen values of `n.v`. It sums over points of
/// a cylinder, each of which is a cosine, a sine and a height from 0 to 1.
type Integrals = fn(f32, &Lanes<f32>, &[[f32; 3]]) -> [Lanes<f32>; 2];

/// Rows of pairs.
pub fn tabulate(integrate: Integrals) -> Vec<f32> {
    /// Edge on, a mirror's integrand is 0/0, so the first column is this many steps from there.
    const NEAR_EDGE: f32 = 0.125;
    // A lobe is symmetric about the plane of the viewer, so half a turn is enough.
    let point = |i: u32| {
        let [turn, height] =
            [i * STRIDE % SAMPLES, i].map(|i| (f64::from(i) + 0.5) / f64::from(SAMPLES));
        [libm::cos(PI * turn), libm::sin(PI * turn), height].map(|value| value as f32)
    };
    let points: Vec<_> = (0..SAMPLES).map(point).collect();
    let entries = |start: usize| {
        let root = |column: usize| (column as f32).max(NEAR_EDGE) / (COLUMNS - 1) as f32;
        let cosines = Lanes(from_fn(|lane| root(start % COLUMNS + lane)).map(|root| root * root));
        let pairs = integrate((start / COLUMNS) as f32 / (ROWS - 1) as f32, &cosines, &points);
        (0..LANES).flat_map(move |lane| [pairs[0][lane], pairs[1][lane]])
    };
    (0..ROWS * COLUMNS).step_by(LANES).flat_map(entries).collect()
}

/// Sums over facets that are drawn in proportion to their visible area (Dupuy and Benyoub,
/// "Sampling Visible GGX Normals with Spherical Caps", 2023).
fn integrate<S: Simd>(roughness: f32, n_v: &Lanes<f32>, points: &[[f32; 3]]) -> [Lanes<f32>; 2] {
    let alpha = roughness * roughness;
    S::vectorize(
        #[inline(always)]
        move || {
            let (n_v, alpha_squared) = (F32::<S>::load(n_v), F32::splat(alpha * alpha));
            let view = V3([(1.0 - n_v * n_v).sqrt(), F32::splat(0.0), n_v]);
            let stretched = (view * [alpha, alpha, 1.0]).normalize();
            let mut sums = [F32::splat(0.0); 2];
            for &[cos, sin, height] in points {
                let z = (-stretched.0[2]).lerp(1.0, height);
                let radius = (1.0 - z * z).sqrt();
                let on_cap = V3([radius * cos, radius * sin, z]);
                let facet = ((on_cap + stretched) * [alpha, alpha, 1.0]).normalize();
                let v_h = view.dot(facet);
                let n_l = (2.0 * v_h).mul_add(facet.0[2], -n_v).max(0.0);
                // Of the facets that the viewer sees, the share that the light reaches.
                let (of_v, of_l) = (masking(n_v, alpha_squared), masking(n_l, alpha_squared));
                let lit = n_l * (n_v + of_v) / n_l.mul_add(of_v, n_v * of_l);
                let edge = lit * grazing(v_h);
                sums = [sums[0] + (lit - edge), sums[1] + edge];
            }
            unroll!(i in 2 => (sums[i] / SAMPLES as f32).lanes())
        },
    )
}
