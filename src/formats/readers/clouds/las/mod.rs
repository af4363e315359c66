//! ASPRS LAS 1.0 to 1.4, and LAZ, which is LAS with its points compressed.
//!
//! Only positions and colours are needed, and they lie at fixed offsets. The `las` crate would
//! build every field of every point, on one core.

#[cfg(feature = "laz")]
mod compressed;
mod header;

use std::path::Path;

use glam::DVec3;

use self::header::LasHeader;
pub(in crate::formats) use self::header::{has_signature, is_compressed};
use super::Cloud;
use crate::error::{Error, Result};
use crate::formats::UpAxis;
use crate::formats::checks::size::{Size, count};
use crate::formats::readers::meshes::{attributes, origin, truncated};
use crate::formats::sources::Sources;
use crate::limits;
use crate::parallel;
use crate::scene::Scene;

/// What is drawn of a point record.
#[derive(Clone, Copy)]
struct LasPoint {
    /// In steps of the header's scale.
    position: [i32; 3],
    color: [u16; 3],
}

pub(in crate::formats) fn read(path: &Path, bytes: Vec<u8>, sources: &Sources) -> Result<Scene> {
    let warn = |warning: Error| sources.warn(warning.in_file(path));
    let header = LasHeader::parse(&bytes)?;
    header.check_size(bytes.len())?;
    if header.is_compressed {
        #[cfg(feature = "laz")]
        {
            let points = compressed::decompress(&header, &bytes)?;
            drop(bytes);
            return header.cloud(|index| points[index], warn).into_scene(UpAxis::Z, path, sources);
        }
        #[cfg(not(feature = "laz"))]
        return Err(Error::invalid("the points are compressed, which needs the `laz` feature"));
    }
    let records = &bytes[header.start..];
    let cloud = header.cloud(|index| header.point(&records[index * header.record_length..]), warn);
    drop(bytes);
    cloud.into_scene(UpAxis::Z, path, sources)
}

/// The points that the header at the `start` of a file of that `length` declares.
pub(in crate::formats) fn estimate(start: &[u8], length: usize) -> Result<Size> {
    let header = LasHeader::parse(start)?;
    header.check_size(length)?;
    Ok(Size { primitives: count(header.points), ..Size::default() })
}

impl LasHeader {
    /// Checks the points against the length of the file and the limits.
    fn check_size(&self, length: usize) -> Result<()> {
        let bytes = self.points.saturating_mul(self.record_length);
        let end = self.start.saturating_add(if self.is_compressed { 0 } else { bytes });
        if length < end {
            let detail = format!("its {} points need {end} bytes, not {length}", self.points);
            return Err(truncated(detail).at(format!("byte {length}")));
        }
        limits::MESH_VERTICES.check(self.points as u64)?;
        if self.is_compressed {
            limits::LAZ_RECORD_BYTES.check(self.record_length as u64)?;
            limits::DECOMPRESSED_BYTES.check(bytes as u64)?;
        }
        Ok(())
    }

    #[inline]
    fn point(&self, record: &[u8]) -> LasPoint {
        let words = record[..12].as_chunks().0;
        let color = |at: usize| {
            let channels = record[at..at + 6].as_chunks().0;
            [0, 1, 2].map(|channel| u16::from_le_bytes(channels[channel]))
        };
        LasPoint {
            position: [0, 1, 2].map(|axis| i32::from_le_bytes(words[axis])),
            color: self.color_offset.map_or([0; 3], color),
        }
    }

    fn cloud(&self, point: impl Fn(usize) -> LasPoint + Sync, warn: impl Fn(Error)) -> Cloud {
        let steps = |index| DVec3::from(point(index).position.map(f64::from));
        let position = |index| (steps(index) * self.scale + self.offset).into();
        let (origin, positions) = origin::localize(self.points, position, warn);
        let colored = if self.color_offset.is_some() { self.points } else { 0 };
        // The specification asks for 16 bits a channel, but many programs write 8.
        let is_wide = |index| point(index).color.iter().any(|&channel| channel > 255);
        let are_wide = parallel::map_ranges(colored, |mut range| range.any(is_wide));
        let shift = if are_wide.contains(&true) { 8 } else { 0 };
        let widen = |[r, g, b]: [u16; 3]| [r >> shift, g >> shift, b >> shift, 255].map(f32::from);
        let mut colors = parallel::tabulate(colored, |index| widen(point(index).color));
        attributes::decode_colors(&mut colors, 255.0);
        Cloud { origin, positions, normals: Vec::new(), colors }
    }
}
