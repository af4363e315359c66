//! The depths along one beam, and the test of a point against them.
//!
//! A beam stands for a cone of directions, so its shadow should blur with the distance from what
//! casts it. Left sharp, the beams' shadows would show one by one on a floor, as faint bands. So the
//! map is kept at three sizes: the finest answers for near blockers, and coarser ones for farther ones.

use crate::simd::{F32, I32, Mask, Simd, V3, unroll};

/// The sides of the coarser maps' texels, in fine ones.
const COARSE: usize = 8;
const COARSEST: usize = 36;
/// A surface starts to block light this many texels above a flat receiver's plane, and blocks all of
/// it after `RAMP` more. A step would draw a line where two surfaces slowly part.
const CLEARANCE: f32 = 0.04;
const RAMP: f32 = 0.12;
/// A blocker passes to each coarser map as the beam's cone grows between these widths, in fine texels.
const HANDOVERS: [[f32; 2]; 2] = [[2.0, COARSE as f32], [10.0, COARSEST as f32]];

pub struct BeamMap {
    /// These give a position's column and row, which are whole at a fine texel's centre.
    rows: [[f32; 4]; 2],
    /// From a fine texel to the next one across, and to the next one down.
    steps: [[f32; 3]; 2],
    /// The mean length of those steps.
    texel: f32,
    /// The share of a blocker that is past each handover, as a line in its distance.
    farness: [[f32; 2]; 2],
    /// Larger depths are nearer to the light.
    fine: Vec<f32>,
    coarser: [Vec<f32>; 2],
}

/// Sixteen points of a surface, under one beam.
pub struct Probe<S: Simd> {
    pub position: V3<S>,
    pub normal: V3<S>,
    /// How far above the points a blocker must be: a length, and so many texels more.
    pub rounding: F32<S>,
    pub clearance: F32<S>,
    /// The position and the normal along the beam.
    pub depth: F32<S>,
    pub cosine: F32<S>,
}

impl<S: Simd> Probe<S> {
    /// Where a triangle is tilted by `bend` from the smooth surface, its own texels rise that much.
    #[inline(always)]
    pub fn clearance(bend: F32<S>) -> F32<S> {
        bend.min(0.75) + CLEARANCE
    }
}

impl BeamMap {
    /// The side of the fine map, in texels.
    pub const SIDE: usize = 256;
    /// What it holds keeps this far from its edges, which leaves room for the blur.
    pub const MARGIN: usize = COARSE + 2;

    /// `spread` is the angle of the beam's cone.
    pub fn new(rows: [[f32; 4]; 2], steps: [[f32; 3]; 2], spread: f32, fine: Vec<f32>) -> Self {
        let texel = steps.map(|step| glam::Vec3::from(step).length() / 2.0).iter().sum::<f32>();
        let coarser = [COARSE, COARSEST].map(|scale| {
            let kept = || (0..Self::side(scale)).map(|at| (at * scale).min(Self::SIDE - 1));
            let texels = kept().flat_map(|y| kept().map(move |x| y * Self::SIDE + x));
            // A gather reads four texels, whether or not it needs them.
            texels.map(|index| fine[index]).chain([0.0; 2]).collect()
        });
        let farness =
            HANDOVERS.map(|[near, far]| [spread / texel, -near].map(|term| term / (far - near)));
        Self { rows, steps, texel, farness, fine, coarser }
    }

    /// The side of a map that keeps every `scale`th texel, and the last.
    #[inline(always)]
    const fn side(scale: usize) -> usize {
        (Self::SIDE - 1).div_ceil(scale) + 1
    }

    /// Which of the `wanted` points are in the map, and the share of the beam that is blocked there.
    #[inline(always)]
    pub fn test<S: Simd>(&self, probe: &Probe<S>, wanted: Mask<S>) -> (Mask<S>, F32<S>) {
        const LAST: f32 = (BeamMap::SIDE - 3) as f32;
        let at = unroll!(axis in 2 => probe.position.dot4(F32::splat(1.0), &self.rows[axis]));
        let inside = wanted & at[0].min(at[1]).ge(0.0) & at[0].max(at[1]).lt(LAST);
        if !inside.any() {
            return (inside, F32::splat(0.0));
        }
        let at = unroll!(axis in 2 => at[axis].clamp(0.0, LAST));
        let slopes = unroll!(axis in 2 => probe.normal.dot(self.steps[axis]));
        let near = self.filter::<S, 1>(&self.fine, probe, at, slopes);
        let far = self.filter::<S, COARSE>(&self.coarser[0], probe, at, slopes);
        let farthest = self.filter::<S, COARSEST>(&self.coarser[1], probe, at, slopes);
        (inside, (near + far + farthest).min(1.0))
    }

    /// Blends the verdicts of the four nearest texels, each of which is `SCALE` fine ones across.
    ///
    /// A texel holds a point that the beam reaches. That point blocks if it is above the receiver's
    /// plane, so a surface never shadows itself at any slant.
    #[inline(always)]
    fn filter<S: Simd, const SCALE: usize>(
        &self,
        depths: &[f32],
        probe: &Probe<S>,
        at: [F32<S>; 2],
        slopes: [F32<S>; 2],
    ) -> F32<S> {
        let (scale, side) = (SCALE as f32, Self::side(SCALE));
        let first = unroll!(axis in 2 => (at[axis] * (1.0 / scale)).floor());
        let past = unroll!(axis in 2 => at[axis] * (1.0 / scale) - first[axis]);
        let start = first[1].mul_add(side as f32, first[0]).to_int().lanes();
        let depths = I32::<S>::gather_two_rows(bytemuck::must_cast_slice(depths), &start, side);

        // Heights are counted in ramps, from where blocking starts.
        let per_height = 1.0 / (RAMP * self.texel * scale);
        let slopes = unroll!(axis in 2 => slopes[axis] * (per_height * scale));
        let bias = probe.clearance.mul_add(1.0 / RAMP, probe.rounding * per_height);
        let corner = -past[0].mul_add(slopes[0], past[1].mul_add(slopes[1], bias));
        let (cosine, [inner, outer]) = (probe.cosine * per_height, self.farness);
        let [top, bottom] = unroll!(row in 2 => {
            let left = if row == 0 { corner } else { corner + slopes[1] };
            let [a, b] = unroll!(column in 2 => {
                let rise = depths[row][column].to_float_bits() - probe.depth;
                let height = rise.mul_add(cosine, if column == 0 { left } else { left + slopes[0] });
                let limit = match SCALE {
                    1 => rise.mul_add(-inner[0], 1.0 - inner[1]).min(rise * per_height),
                    COARSE => rise.mul_add(inner[0], inner[1]).min(rise.mul_add(-outer[0], 1.0 - outer[1])),
                    _ => rise.mul_add(outer[0], outer[1]),
                };
                height.min(limit).clamp(0.0, 1.0)
            });
            a.lerp(b, past[0])
        });
        top.lerp(bottom, past[1])
    }
}
