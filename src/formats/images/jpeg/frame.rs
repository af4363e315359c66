//! The frame header, which gives the size and the components (T.81, B.2.2).

use super::damaged;
use super::segments::{START_OF_SCAN, Segment};
use crate::error::{ErrorKind, Result};
use crate::formats::images::{truncated, undecodable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Process {
    Sequential,
    Progressive,
    Lossless,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ColorSpace {
    Grey,
    YCbCr,
    Rgb,
    Cmyk,
    Ycck,
}

pub(super) struct FrameComponent {
    pub id: u8,
    /// The sampling factors, across and down: its blocks in each minimum coded unit (MCU).
    pub sampling: [usize; 2],
    pub quantization_table: usize,
}

pub(super) struct FrameHeader {
    pub process: Process,
    /// The bits in a sample.
    pub precision: u32,
    pub size: [usize; 2],
    pub components: Vec<FrameComponent>,
    /// The largest sampling factors, which stand for the full resolution.
    pub most_sampling: [usize; 2],
    pub color: ColorSpace,
    /// Whether anything in the file suggests RGB, even if something else overrules it.
    pub hints_at_rgb: bool,
}

impl FrameHeader {
    pub fn find(segments: &[Segment]) -> Result<Self> {
        let first_scan = segments.iter().position(|segment| segment.marker == START_OF_SCAN);
        let headers = &segments[..first_scan.ok_or_else(truncated)?];
        let is_frame =
            |segment: &&Segment| matches!(segment.marker, 0xc0..=0xc3 | 0xc5..=0xcb | 0xcd..=0xcf);
        let frame = headers.iter().find(is_frame).ok_or_else(|| damaged("the header"))?;
        let process = match frame.marker {
            0xc0 | 0xc1 => Process::Sequential,
            0xc2 => Process::Progressive,
            0xc3 => Process::Lossless,
            _ => {
                let cause = "arithmetic and hierarchical JPEG are not supported";
                let help = "`jpegtran -optimize` makes an arithmetic one ordinary, with no loss";
                return Err(undecodable(ErrorKind::Unsupported, cause).with_help(help));
            }
        };
        Self::parse(process, frame.body, headers).ok_or_else(|| damaged("the header"))
    }

    fn parse(process: Process, body: &[u8], headers: &[Segment]) -> Option<Self> {
        let (&[precision, h0, h1, w0, w1, count], rest) = body.split_first_chunk()?;
        let entries = rest.as_chunks().0.get(..count.into())?;
        let components =
            Vec::from_iter(entries.iter().map(|&[id, factors, table]| FrameComponent {
                id,
                sampling: [factors >> 4, factors & 15].map(usize::from),
                quantization_table: table.into(),
            }));
        let is_precise = match process {
            Process::Lossless => (2..=16).contains(&precision),
            _ => matches!(precision, 8 | 12),
        };
        let mut factors = components.iter().flat_map(|component| component.sampling);
        if !is_precise || !factors.all(|factor| (1..=4).contains(&factor)) {
            return None;
        }
        let most = |axis: usize| components.iter().map(|component| component.sampling[axis]).max();
        let most_sampling = [most(0)?, most(1)?];
        let (color, hints_at_rgb) = color_space(process, &components, headers)?;
        let size = [[w0, w1], [h0, h1]].map(|side| u16::from_be_bytes(side).into());
        let precision = precision.into();
        Some(Self { process, precision, size, components, most_sampling, color, hints_at_rgb })
    }

    /// The samples across and down that a component has.
    pub fn size_of(&self, component: &FrameComponent) -> [usize; 2] {
        [0, 1].map(|axis| {
            (self.size[axis] * component.sampling[axis]).div_ceil(self.most_sampling[axis])
        })
    }

    /// The side of a data unit, which is what a scan codes at a time: a block, or one sample.
    pub fn unit_side(&self) -> usize {
        if self.process == Process::Lossless { 1 } else { 8 }
    }

    /// The MCUs across and down in a scan of several components.
    pub fn mcus(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.size[axis].div_ceil(self.unit_side() * self.most_sampling[axis]))
    }
}

/// The standard does not say what the components mean. This follows libjpeg's reading of the JFIF
/// segment, Adobe's segment and the components' ids, in that order.
fn color_space(
    process: Process,
    components: &[FrameComponent],
    headers: &[Segment],
) -> Option<(ColorSpace, bool)> {
    let find = |marker, name: &[u8]| {
        headers.iter().rfind(|segment| segment.marker == marker && segment.body.starts_with(name))
    };
    let is_jfif = find(0xe0, b"JFIF\0").is_some();
    let transform = find(0xee, b"Adobe").and_then(|adobe| adobe.body.get(11));
    let is_named_rgb = components.iter().map(|component| component.id).eq(*b"RGB");
    let color = match (components.len(), transform) {
        (1, _) => ColorSpace::Grey,
        (3, _) if is_jfif => ColorSpace::YCbCr,
        (3, Some(0)) => ColorSpace::Rgb,
        (3, None) if is_named_rgb || process == Process::Lossless => ColorSpace::Rgb,
        (3, _) => ColorSpace::YCbCr,
        (4, None | Some(0)) => ColorSpace::Cmyk,
        (4, _) => ColorSpace::Ycck,
        _ => return None,
    };
    Some((color, is_named_rgb || transform == Some(&0)))
}
