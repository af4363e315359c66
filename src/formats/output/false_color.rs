//! Passes as pictures to look at. Where there is nothing, they are black.

use std::borrow::Cow;

use super::pass::{Pass, PassArray};
use crate::error::{Error, Result};
use crate::parallel;
use crate::render::Passes;
use crate::tiles::Image;

const NOTHING: [u8; 4] = [0, 0, 0, u8::MAX];
/// The grey of the farthest surface, which must still stand out from nothing.
const FARTHEST: f64 = 48.0;

impl Passes {
    /// One of the passes in false colour, as a `.png` of it shows it.
    ///
    /// ```
    /// use clipless::{Pass, Renderer, Scene};
    ///
    /// let scene = Scene::default();
    /// let image = Renderer::new()?.frame(&scene)?.passes(0..8)?.image(Pass::Depth)?;
    /// assert_eq!(image.pixel(0, 0), Some([0, 0, 0, 255]));
    /// # Ok::<(), clipless::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the pass is not among these, as [`Pass::Color`] is not, or does not match `size`.
    pub fn image(&self, pass: Pass) -> Result<Image> {
        let absent = || Error::invalid("the passes hold no colour, and no normals but the world's");
        let ramp = DepthRamp::EMPTY.including(&self.depth);
        Image::new(self.size, paint(self.array(pass).ok_or_else(absent)?, ramp).into())
    }
}

/// The nearest and the farthest finite depth in a picture.
#[derive(Clone, Copy, Debug)]
pub(super) struct DepthRamp([f32; 2]);

impl DepthRamp {
    pub const EMPTY: Self = Self([f32::INFINITY, 0.0]);

    pub fn including(self, depths: &[f32]) -> Self {
        let finite = depths.iter().filter(|depth| depth.is_finite() && **depth > 0.0);
        Self(finite.fold(self.0, |[near, far], &depth| [near.min(depth), far.max(depth)]))
    }

    /// White at the nearest. The grey follows one over the distance, since a floor that runs to
    /// the horizon would otherwise leave everything else the same white.
    fn grey(self, depth: f32) -> [u8; 4] {
        if depth == 0.0 {
            return NOTHING;
        }
        let [near, far, here] = [self.0[0], self.0[1], depth].map(|depth| f64::from(depth).recip());
        let nearness = match here {
            _ if here == near && here > 0.0 => 1.0,
            _ if here > far && near > far => (here - far) / (near - far),
            _ => 0.0,
        };
        let grey = (FARTHEST + (255.0 - FARTHEST) * nearness + 0.5) as u8;
        [grey, grey, grey, u8::MAX]
    }
}

pub(super) fn paint(array: PassArray<'_>, range: DepthRamp) -> Cow<'_, [[u8; 4]]> {
    Cow::Owned(match array {
        PassArray::Color(colors) => return colors.into(),
        PassArray::Distance(depths) => paint_each(depths, |&depth| range.grey(depth)),
        PassArray::Direction(normals) => paint_each(normals, direction_color),
        PassArray::Index(indices) => paint_each(indices, index_color),
    })
}

fn paint_each<T: Sync>(values: &[T], color: impl Fn(&T) -> [u8; 4] + Sync) -> Vec<[u8; 4]> {
    parallel::tabulate(values.len(), |pixel| color(&values[pixel]))
}

/// As in a normal map: -1 is 0 and 1 is 255.
fn direction_color(direction: &[f32; 3]) -> [u8; 4] {
    let [r, g, b] = direction.map(|component| (component * 127.5 + 128.0) as u8);
    if *direction == [0.0; 3] { NOTHING } else { [r, g, b, u8::MAX] }
}

/// A light colour, far from those of the neighbouring indices.
fn index_color(&index: &i32) -> [u8; 4] {
    /// Roberts's low-discrepancy sequence: 2^32 over the powers of the root of `x^4 = x + 1`.
    const STEPS: [u32; 3] = [0xd1b5_4a33, 0xabc9_8389, 0x8cb9_2ba7];
    let Ok(index) = u32::try_from(index) else { return NOTHING };
    let [r, g, b] = STEPS.map(|step| 64 + (((index + 1).wrapping_mul(step) >> 24) * 3 / 4) as u8);
    [r, g, b, u8::MAX]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn depth_runs_from_white_to_a_grey_that_is_not_the_background() {
        let depths = [0.0, 1.0, 1.5, 3.0, f32::INFINITY];
        let range = DepthRamp::EMPTY.including(&depths);
        assert_eq!(depths.map(|depth| range.grey(depth)[0]), [0, 255, 152, 48, 48]);
    }

    #[test]
    fn a_picture_of_one_depth_is_white_unless_that_is_infinite() {
        let grey = |depth| DepthRamp::EMPTY.including(&[depth]).grey(depth)[0];
        assert_eq!([grey(2.0), grey(f32::INFINITY)], [255, 48]);
    }
}
