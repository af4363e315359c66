//! Entropy decoding: every scan of a file, into a plane for each component (T.81, A.2 and B.2).

use std::sync::LazyLock;

use image::codecs::jpeg::JpegEncoder;

use super::bits::{BitReader, HuffmanTable};
use super::blocks::{BlockReader, Selection};
use super::damaged;
use super::frame::{FrameHeader, Process};
use super::plane::ComponentPlane;
use super::segments::{
    self, HUFFMAN_TABLES, QUANTIZATION_TABLES, RESTART_INTERVAL, START_OF_SCAN, Segment,
};
use crate::error::Result;

/// Motion JPEG leaves out its Huffman tables, and means the examples in T.81's annex K. Any file
/// from the `image` crate's encoder has those.
static WITH_USUAL_TABLES: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut file = Vec::new();
    let written = JpegEncoder::new(&mut file).encode_image(&image::RgbImage::new(1, 1));
    written.map(|()| file).unwrap_or_default()
});

pub(super) fn decode(frame: &FrameHeader, segments: &[Segment]) -> Result<Vec<ComponentPlane>> {
    let planes = frame.components.iter().map(|component| ComponentPlane::new(frame, component));
    let mut planes = planes.collect::<Result<Vec<_>>>()?;
    let (mut tables, usual) = (CodingTables::default(), segments::split(&WITH_USUAL_TABLES));
    for segment in usual.iter().filter(|segment| segment.marker == HUFFMAN_TABLES).chain(segments) {
        if segment.marker == START_OF_SCAN {
            let scan = Scan::begin(segment.body, frame, &tables, &mut planes);
            scan.ok_or_else(|| damaged("a scan's header"))?.read(segment.data, &mut planes)?;
        } else {
            tables.define(segment).ok_or_else(|| damaged("a table"))?;
        }
    }
    Ok(planes)
}

/// What the segments so far have defined for the scans after them.
#[derive(Default)]
struct CodingTables<'a> {
    /// Those for DC coefficients, and those for AC.
    huffman: [[Option<HuffmanTable<'a>>; 4]; 2],
    quantization: [Option<[u16; 64]>; 4],
    /// The MCUs between restart markers, or 0 if there are none.
    restart_interval: usize,
}

impl<'a> CodingTables<'a> {
    fn define(&mut self, segment: &Segment<'a>) -> Option<()> {
        let mut body = segment.body;
        if segment.marker == RESTART_INTERVAL {
            self.restart_interval = u16::from_be_bytes(*body.first_chunk()?).into();
        }
        while let [name, rest @ ..] = body {
            let [kind, slot] = nibbles(*name);
            match segment.marker {
                HUFFMAN_TABLES => {
                    let table;
                    (table, body) = HuffmanTable::parse(rest)?;
                    *self.huffman.get_mut(kind)?.get_mut(slot)? = Some(table);
                }
                QUANTIZATION_TABLES => {
                    let steps;
                    (steps, body) = rest.split_at_checked(if kind == 0 { 64 } else { 128 })?;
                    *self.quantization.get_mut(slot)? =
                        Some(std::array::from_fn(|at| match kind {
                            0 => steps[at].into(),
                            _ => u16::from_be_bytes(steps.as_chunks().0[at]),
                        }));
                }
                _ => break,
            }
        }
        Some(())
    }
}

fn nibbles(byte: u8) -> [usize; 2] {
    [byte >> 4, byte & 15].map(usize::from)
}

/// A component, as one scan codes it.
struct ScanComponent<'a> {
    plane: usize,
    /// Its data units across and down in each MCU.
    units: [usize; 2],
    /// Each is there if the scan holds coefficients of that kind.
    dc: Option<HuffmanTable<'a>>,
    ac: Option<HuffmanTable<'a>>,
    previous_dc: i32,
}

struct Scan<'a> {
    components: Vec<ScanComponent<'a>>,
    selection: Selection,
    /// The number of a lossless scan's predictor.
    predictor: Option<u8>,
    mcus: [usize; 2],
    restart_interval: usize,
}

impl<'a> Scan<'a> {
    /// Reads the header, and notes in the planes what is about to be filled in.
    fn begin(
        header: &[u8],
        frame: &FrameHeader,
        tables: &CodingTables<'a>,
        planes: &mut [ComponentPlane],
    ) -> Option<Self> {
        let (&count, rest) = header.split_first()?;
        let (entries, rest) = rest.split_at_checked(2 * usize::from(count))?;
        let &[first, last, bits] = rest.first_chunk()?;
        let whole = Selection { first: 0, last: 63, refines: false, shift: 0 };
        let (refines, shift) = (bits > 15, bits & 15);
        let (selection, predictor) = match (frame.process, first, last) {
            (Process::Sequential, ..) => (whole, None),
            (Process::Lossless, 1..=7, _) if u32::from(shift) < frame.precision => {
                (Selection { shift, ..whole }, Some(first))
            }
            (Process::Progressive, 0, 0) | (Process::Progressive, 1.., ..64)
                if first <= last && shift < 14 =>
            {
                (Selection { first: first.into(), last: last.into(), refines, shift }, None)
            }
            _ => return None,
        };

        let (mut components, mut mcus) = (Vec::<ScanComponent>::new(), frame.mcus());
        for &[id, slots] in entries.as_chunks().0 {
            // Some encoders give several components one id, and mean them in order.
            let is_free = |index: usize| components.iter().all(|taken| taken.plane != index);
            let mut all = frame.components.iter().enumerate();
            let (plane, component) = all.find(|(index, it)| it.id == id && is_free(*index))?;
            let steps = tables.quantization.get(component.quantization_table).copied().flatten();
            planes[plane].begin_scan(selection, steps)?;
            let table = |kind: usize| *tables.huffman[kind].get(nibbles(slots)[kind])?;
            // A scan that refines DC coefficients is plain bits, so any table will do for it.
            let dc = match selection {
                Selection { first: 1.., .. } => None,
                Selection { refines: true, .. } => tables.huffman[0][0],
                _ => Some(table(0)?),
            };
            let ac = if selection.last > 0 && predictor.is_none() { Some(table(1)?) } else { None };
            let mut units = component.sampling;
            if count == 1 {
                // A component alone is coded a data unit at a time, with no padding to whole MCUs.
                mcus = frame.size_of(component).map(|side| side.div_ceil(frame.unit_side()));
                units = [1, 1];
            }
            components.push(ScanComponent { plane, units, dc, ac, previous_dc: 0 });
        }
        let restart_interval = tables.restart_interval;
        (count > 0).then_some(Self { components, selection, predictor, mcus, restart_interval })
    }

    fn read(mut self, data: &[u8], planes: &mut [ComponentPlane]) -> Result<()> {
        let bits = BitReader::new(data);
        let mut reader = BlockReader { bits, selection: self.selection, empty_run: 0 };
        let ([across, down], mut restart_row) = (self.mcus, 0);
        for mcu in 0..across * down {
            let (column, row) = (mcu % across, mcu / across);
            if mcu > 0 && mcu.checked_rem(self.restart_interval) == Some(0) {
                reader.bits.restart()?;
                (reader.empty_run, restart_row) = (0, row);
                self.components.iter_mut().for_each(|component| component.previous_dc = 0);
            }
            for component in &mut self.components {
                let ([wide, tall], plane) = (component.units, &mut planes[component.plane]);
                for unit in 0..wide * tall {
                    let at = [column * wide + unit % wide, row * tall + unit / wide];
                    match (self.predictor, &component.dc) {
                        (Some(predictor), Some(table)) => {
                            let length = reader.bits.symbol(table)?;
                            let difference = reader.bits.signed(length)?;
                            plane.add_to_prediction(at, predictor, restart_row * tall, difference);
                        }
                        (_, Some(table)) => {
                            reader.dc(plane.block(at), table, &mut component.previous_dc)?;
                        }
                        _ => {}
                    }
                    if let Some(table) = &component.ac {
                        reader.ac(plane.block(at), table)?;
                    }
                }
            }
        }
        Ok(())
    }
}
