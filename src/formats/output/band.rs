//! A frame in bands of rows, each of which holds just the passes that are wanted.

use std::ops::Range;

use bytemuck::Zeroable;

use super::pass::{Pass, PassArray};
use crate::error::Result;
use crate::memory;
use crate::render::{Buffers, Frame, Passes};

/// The pixels in a band of the picture alone: 32 MB, which a 4K picture fits in whole.
const COLOR_BAND: u32 = 1 << 23;
/// The pixels in a band with passes, which take up to eleven times the memory.
const PASS_BAND: u32 = 1 << 20;
/// However narrow the picture, progress is reported this often.
const MOST_BAND_ROWS: u32 = 4096;

/// Some rows of a frame. What was not asked for is empty.
pub(super) struct DrawnRows {
    pub color: Vec<[u8; 4]>,
    pub passes: Passes,
    camera_normals: Vec<[f32; 3]>,
    base_color: Vec<[u8; 4]>,
}

impl DrawnRows {
    pub fn array(&self, pass: Pass) -> PassArray<'_> {
        self.passes.array(pass).unwrap_or(match pass {
            Pass::CameraNormals => PassArray::Direction(&self.camera_normals),
            Pass::BaseColor => PassArray::Color(&self.base_color),
            _ => PassArray::Color(&self.color),
        })
    }
}

impl Frame<'_> {
    /// Draws the `wanted` passes from the top, and hands each band of them to `take`.
    pub(super) fn for_each_band(
        &self,
        wanted: &[Pass],
        mut take: impl FnMut(&DrawnRows) -> Result<()>,
    ) -> Result<()> {
        let (color, depth, normals, ids, triangle_ids, camera_normals, base_color) =
            Default::default();
        let passes = Passes { size: [0; 2], depth, normals, ids, triangle_ids };
        let mut band = DrawnRows { color, passes, camera_normals, base_color };
        let has_passes = wanted.iter().any(|&pass| pass != Pass::Color);
        for rows in bands(self.size(), if has_passes { PASS_BAND } else { COLOR_BAND }) {
            let DrawnRows { color, passes, camera_normals, base_color } = &mut band;
            passes.size = [self.size()[0], rows.end - rows.start];
            let area = memory::area(passes.size);
            let length = |pass| wanted.contains(&pass).then_some(area);
            let buffers = Buffers {
                color: sized(color, length(Pass::Color))?,
                depth: sized(&mut passes.depth, length(Pass::Depth))?,
                normals: sized(&mut passes.normals, length(Pass::Normals))?,
                ids: sized(&mut passes.ids, length(Pass::Ids))?,
                triangle_ids: sized(&mut passes.triangle_ids, length(Pass::TriangleIds))?,
                camera_normals: sized(camera_normals, length(Pass::CameraNormals))?,
                base_color: sized(base_color, length(Pass::BaseColor))?,
            };
            self.draw_into(rows, buffers)?;
            take(&band)?;
        }
        Ok(())
    }
}

/// `values` at this length, if there is one. No band is longer than the first.
fn sized<T: Zeroable>(values: &mut Vec<T>, length: Option<usize>) -> Result<Option<&mut [T]>> {
    let Some(length) = length else { return Ok(None) };
    if values.len() < length {
        *values = memory::zeroed(length)?;
    }
    values.truncate(length);
    Ok(Some(values))
}

/// Cuts a picture, at multiples of [`Frame::BAND_ROWS`], into bands of about `pixels` each.
fn bands([width, height]: [u32; 2], pixels: u32) -> impl Iterator<Item = Range<u32>> {
    let rows = (pixels / width.max(1)).clamp(1, MOST_BAND_ROWS).next_multiple_of(Frame::BAND_ROWS);
    (0..height).step_by(rows as usize).map(move |top| top..height.min(top + rows))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bands_cover_each_row_once_and_stay_small_at_any_size() {
        for size in [[1, 1], [3, 65_536], [3840, 2160], [32_768, 32_768], [65_536, 129]] {
            assert!(bands(size, COLOR_BAND).flatten().eq(0..size[1]));
            for rows in bands(size, COLOR_BAND) {
                assert!(
                    rows.start % Frame::BAND_ROWS == 0
                        && rows.len() as u32 * size[0] < 2 * COLOR_BAND
                );
            }
        }
    }
}
