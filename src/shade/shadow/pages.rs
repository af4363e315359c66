//! The pages of every light's pyramid, each drawn when it is first asked for.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::address::{PAGE, PageAddress, PageView};
use super::source::ShadowLight;
use super::window::WINDOW;
use crate::simd::{F32, I32, Simd};

/// The side of a cell of a page, in texels, and of a page in cells.
const CELL: usize = 8;
const CELLS: usize = PAGE / CELL;
/// At most twice this many pages are kept. One that was dropped is drawn again.
const GENERATION: usize = 1024;
/// How many pages a thread keeps at hand.
const AT_HAND: usize = 32;

/// The surfaces that cast shadows.
pub trait DrawDepths: Send + Sync {
    /// [`PAGE`] rows of as many depths, with minus infinity where there is nothing; or `None` if
    /// nothing is in view. Other threads may be waiting for the answer, so it must not use rayon.
    fn draw(&self, view: &PageView) -> Option<Vec<f32>>;
}

pub struct Page {
    pub depths: Vec<f32>,
    /// For each cell, the range of depths in the windows that start in it.
    ranges: Vec<DepthRange>,
}

/// The farthest and the nearest of some depths.
type DepthRange = [f32; 2];

#[inline(always)]
fn union(a: DepthRange, b: DepthRange) -> DepthRange {
    [if b[0] < a[0] { b[0] } else { a[0] }, if b[1] > a[1] { b[1] } else { a[1] }]
}

impl Page {
    fn new(depths: Vec<f32>) -> Self {
        const NONE: DepthRange = [f32::INFINITY, f32::NEG_INFINITY];
        let mut ranges = Vec::with_capacity(CELLS * CELLS);
        for rows in depths.as_chunks::<PAGE>().0.chunks(CELL) {
            let [mut farthest, mut nearest] = NONE.map(|depth| [depth; PAGE]);
            for row in rows {
                for ((far, near), &depth) in farthest.iter_mut().zip(&mut nearest).zip(row) {
                    [*far, *near] = union([*far, *near], [depth; 2]);
                }
            }
            ranges.extend((0..PAGE).step_by(CELL).map(|left| {
                (left..left + CELL).map(|x| [farthest[x], nearest[x]]).fold(NONE, union)
            }));
        }
        // A window reaches into the next cell each way. None starts in the last row or column.
        const { assert!(WINDOW <= CELL + 1) };
        for step in [1, CELLS] {
            (step..ranges.len())
                .for_each(|i| ranges[i - step] = union(ranges[i - step], ranges[i]));
        }
        Self { depths, ranges }
    }

    /// Bounds on the depths in the window that starts at this texel: the farthest, then the nearest.
    #[inline(always)]
    pub fn range<S: Simd>(&self, [x, y]: [I32<S>; 2]) -> [F32<S>; 2] {
        let cell = ((y >> CELL.ilog2()) << CELLS.ilog2()) + (x >> CELL.ilog2());
        let [farthest, nearest, ..] = F32::gather_rows(&self.ranges, &cell.lanes());
        [farthest, nearest]
    }
}

/// A page, or `None` if it is empty, once some thread has drawn it.
type PageSlot = Arc<OnceLock<Option<Page>>>;

/// The pages that all threads share.
pub struct Pages {
    casters: Box<dyn DrawDepths>,
    /// Those asked for lately, and those of the generation before.
    kept: Mutex<[BTreeMap<PageAddress, PageSlot>; 2]>,
}

impl Pages {
    pub fn new(casters: Box<dyn DrawDepths>) -> Self {
        Self { casters, kept: Mutex::default() }
    }

    fn slot(&self, address: PageAddress) -> PageSlot {
        let [young, old] = &mut *self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        if young.len() == GENERATION {
            *old = std::mem::take(young);
        }
        Arc::clone(young.entry(address).or_insert_with(|| old.remove(&address).unwrap_or_default()))
    }
}

/// The pages that one thread used last, which it finds without a lock.
#[derive(Default)]
pub struct Recent([Option<(PageAddress, PageSlot)>; AT_HAND]);

impl Recent {
    #[inline(never)]
    pub fn get(
        &mut self,
        pages: &Pages,
        source: &ShadowLight,
        address: PageAddress,
    ) -> Option<&Page> {
        // Fibonacci hashing: the top bits of the product depend on every bit of the sum.
        let sum = address.place.wrapping_add(address.level << 5 ^ (address.light as i32) << 10);
        let hash = (sum as u32).wrapping_mul(0x9e37_79b9) >> (32 - AT_HAND.ilog2());
        let held = &mut self.0[hash as usize];
        held.take_if(|(other, _)| *other != address);
        let (_, slot) = held.get_or_insert_with(|| (address, pages.slot(address)));
        slot.get_or_init(|| pages.casters.draw(&source.view(address)).map(Page::new)).as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Nothing;

    impl DrawDepths for Nothing {
        fn draw(&self, _: &PageView) -> Option<Vec<f32>> {
            None
        }
    }

    #[test]
    fn pages_in_use_are_kept_and_the_rest_are_bounded() {
        let pages = Pages::new(Box::new(Nothing));
        let slot = |place| pages.slot(PageAddress { place, level: 0, light: 0, left_out: None });
        let (in_use, idle) = (slot(-1), slot(-2));
        for place in 0..5 * GENERATION as i32 {
            slot(place);
            assert!(Arc::ptr_eq(&in_use, &slot(-1)));
        }
        assert_eq!(Arc::strong_count(&idle), 1);
        let kept: usize = pages.kept.lock().unwrap().iter().map(BTreeMap::len).sum();
        assert!(kept <= 2 * GENERATION);
    }
}
