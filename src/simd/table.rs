//! Four numbers for each of 64 things, laid out for whichever way of looking them up is quicker.

use super::{F32, I32, Lanes, Simd, unroll};

/// Where one permute can choose among four registers, each number has four to itself. Elsewhere the
/// four numbers of a thing lie together, and one load fetches them.
#[derive(Default)]
pub struct Table64([[Lanes<f32>; 4]; 4]);

impl Table64 {
    /// Sets the things from `16 * group` on.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, group: usize, values: [F32<S>; 4]) {
        self.set_as(S::HAS_WIDE_PERMUTE, group, values);
    }

    /// The numbers of thing `index % 64`, for each lane.
    #[inline(always)]
    pub fn look_up<S: Simd>(&self, index: I32<S>) -> [F32<S>; 4] {
        self.look_up_as(S::HAS_WIDE_PERMUTE, index)
    }

    #[inline(always)]
    pub(super) fn set_as<S: Simd>(&mut self, permutes: bool, group: usize, values: [F32<S>; 4]) {
        if permutes {
            unroll!(i in 4 => self.0[i][group] = values[i].lanes());
        } else {
            let rows = S::transpose(unroll!(i in 4 => values[i].0));
            self.0[group] = unroll!(i in 4 => F32::<S>(rows[i]).lanes());
        }
    }

    #[inline(always)]
    pub(super) fn look_up_as<S: Simd>(&self, permutes: bool, index: I32<S>) -> [F32<S>; 4] {
        if permutes {
            return unroll!(i in 4 => F32::lookup_64(&self.0[i], index));
        }
        // Transposing swapped the two low pairs of bits in each thing's place.
        let start = (index & 48) << 2 | (index & 3) << 4 | index & 12;
        F32::gather(bytemuck::must_cast_slice(&self.0), start)
    }
}
