//! Random access to the records of one element of a binary PLY file.

use super::header::{Element, NumberType};
use crate::error::{Error, Result};
use crate::formats::readers::meshes::truncated;
use crate::formats::readers::meshes::words::quote;
use crate::parallel::{self, GRAIN};

/// An element whose records are all known to lie inside the file.
pub(super) struct ElementTable<'a> {
    pub element: &'a Element,
    bytes: &'a [u8],
    is_big_endian: bool,
    layout: RecordLayout,
}

enum RecordLayout {
    /// Each list is as long in every record, which is usual, so each property has a fixed offset.
    Even { stride: usize, offsets: Vec<usize> },
    /// Where each record starts.
    Ragged(Vec<usize>),
}

impl<'a> ElementTable<'a> {
    /// Takes the element's records off the front of `bytes`.
    pub fn take(element: &'a Element, bytes: &mut &'a [u8], is_big_endian: bool) -> Result<Self> {
        let mut table =
            Self { element, bytes, is_big_endian, layout: RecordLayout::Ragged(Vec::new()) };
        let least = element.properties.iter().map(|p| p.length.unwrap_or(p.scalar).size()).sum();
        if element.count.saturating_mul(least) > bytes.len() {
            let (count, name, most) = (element.count, quote(&element.name), bytes.len() / least);
            let counts = format!("{count} of {name}, and it has room for at most {most}");
            return Err(truncated(format!("its header declares {counts}")));
        }
        let (layout, size) = table.even_layout().map_or_else(|| table.ragged_layout(), Ok)?;
        table.layout = layout;
        *bytes = &bytes[size..];
        Ok(table)
    }

    fn even_layout(&self) -> Option<(RecordLayout, usize)> {
        let Element { count, properties, .. } = self.element;
        let (mut stride, mut offsets) = (0, Vec::new());
        for property in 0..properties.len() {
            offsets.push(stride);
            stride = self.step(stride, property).ok()?;
        }
        let size = count.checked_mul(stride).filter(|&size| size <= self.bytes.len())?;
        let is_even = properties.iter().zip(&offsets).all(|(property, &offset)| {
            property.length.is_none_or(|length| {
                // Each byte of the length must be the same in every record.
                (offset..offset + length.size()).all(|at| {
                    let is_same = |batch: &[u8]| {
                        batch[at..].iter().step_by(stride).all(|&byte| byte == self.bytes[at])
                    };
                    let batches = self.bytes[..size].chunks(GRAIN.saturating_mul(stride));
                    !parallel::map(batches, is_same).contains(&false)
                })
            })
        });
        is_even.then_some((RecordLayout::Even { stride, offsets }, size))
    }

    fn ragged_layout(&self) -> Result<(RecordLayout, usize)> {
        let (mut starts, mut at) = (Vec::new(), 0);
        for record in 0..self.element.count {
            starts.push(at);
            let end = (0..self.element.properties.len()).try_fold(at, |at, p| self.step(at, p));
            at = end.map_err(|error| error.at(self.place(record)))?;
        }
        Ok((RecordLayout::Ragged(starts), at))
    }

    /// The end of the value of `property` that starts at `at`.
    fn step(&self, at: usize, property: usize) -> Result<usize> {
        let property = &self.element.properties[property];
        let within = |end: usize| match end <= self.bytes.len() {
            true => Ok(end),
            false => Err(truncated("it ends inside a record")),
        };
        let Some(length) = property.length else { return within(at + property.scalar.size()) };
        let items = within(at + length.size())?;
        match self.number(at, length) {
            count @ 0.0.. => within(
                items.saturating_add((count as usize).saturating_mul(property.scalar.size())),
            ),
            count => Err(Error::invalid(format!("a list's length is {count}"))),
        }
    }

    /// What a message calls a record.
    pub fn place(&self, record: usize) -> String {
        format!("{} {record}", self.element.name)
    }

    #[inline]
    fn offset(&self, record: usize, property: usize) -> usize {
        match &self.layout {
            RecordLayout::Even { stride, offsets } => record * stride + offsets[property],
            RecordLayout::Ragged(starts) => {
                (0..property).fold(starts[record], |at, p| self.step(at, p).unwrap_or(at))
            }
        }
    }

    #[inline]
    fn word<const N: usize>(&self, at: usize) -> [u8; N] {
        let mut word = [0; N];
        word.copy_from_slice(&self.bytes[at..at + N]);
        if self.is_big_endian {
            word.reverse();
        }
        word
    }

    #[inline]
    fn number(&self, at: usize, scalar: NumberType) -> f64 {
        match scalar {
            NumberType::I8 => i8::from_le_bytes(self.word(at)).into(),
            NumberType::U8 => u8::from_le_bytes(self.word(at)).into(),
            NumberType::I16 => i16::from_le_bytes(self.word(at)).into(),
            NumberType::U16 => u16::from_le_bytes(self.word(at)).into(),
            NumberType::I32 => i32::from_le_bytes(self.word(at)).into(),
            NumberType::U32 => u32::from_le_bytes(self.word(at)).into(),
            NumberType::I64 => i64::from_le_bytes(self.word(at)) as f64,
            NumberType::U64 => u64::from_le_bytes(self.word(at)) as f64,
            NumberType::F32 => f32::from_le_bytes(self.word(at)).into(),
            NumberType::F64 => f64::from_le_bytes(self.word(at)),
        }
    }

    /// The value of a scalar property.
    #[inline]
    pub fn value(&self, record: usize, property: usize) -> f64 {
        self.number(self.offset(record, property), self.element.properties[property].scalar)
    }

    /// The items of a list.
    pub fn list(&self, record: usize, property: usize) -> impl ExactSizeIterator<Item = f64> {
        let (at, property) = (self.offset(record, property), &self.element.properties[property]);
        let (scalar, length) = (property.scalar, property.length.unwrap_or(NumberType::U8));
        let item = move |index| self.number(at + length.size() + index * scalar.size(), scalar);
        (0..self.number(at, length) as usize).map(item)
    }

    /// Some scalar properties of every record.
    pub fn columns<const N: usize>(&self, properties: [usize; N]) -> Vec<[f32; N]> {
        let all_are =
            |kind| properties.iter().all(|&at| self.element.properties[at].scalar == kind);
        match &self.layout {
            RecordLayout::Even { stride, offsets } if all_are(NumberType::F32) => {
                self.words(*stride, properties.map(|property| offsets[property]), f32::from_bits)
            }
            RecordLayout::Even { stride, offsets } if all_are(NumberType::U8) => {
                let offsets = properties.map(|property| offsets[property]);
                self.fill(0.0, |record, column| {
                    self.bytes[record * stride + offsets[column]].into()
                })
            }
            _ => self.fill(0.0, |record, column| self.value(record, properties[column]) as f32),
        }
    }

    /// A list from every record, if each is three 32-bit integers, as in most large files.
    pub fn triples(&self, property: usize) -> Option<Vec<[u32; 3]>> {
        let RecordLayout::Even { stride, offsets } = &self.layout else { return None };
        let list = &self.element.properties[property];
        let is_triple = self.list(0, property).len() == 3;
        let first = offsets[property] + list.length?.size();
        (is_triple && matches!(list.scalar, NumberType::I32 | NumberType::U32))
            .then(|| self.words(*stride, [first, first + 4, first + 8], |index| index))
    }

    /// The 32-bit words at some offsets in every record. Large files spend their time here.
    fn words<T: Copy + Send, const N: usize>(
        &self,
        stride: usize,
        offsets: [usize; N],
        convert: impl Fn(u32) -> T + Sync,
    ) -> Vec<[T; N]> {
        self.fill(convert(0), |record, column| {
            let at = record * stride + offsets[column];
            let word =
                u32::from_le_bytes(self.bytes[at..].first_chunk().copied().unwrap_or_default());
            convert(if self.is_big_endian { word.swap_bytes() } else { word })
        })
    }

    /// The `value` of each of `N` columns in every record.
    fn fill<T: Copy + Send, const N: usize>(
        &self,
        zero: T,
        value: impl Fn(usize, usize) -> T + Sync,
    ) -> Vec<[T; N]> {
        let mut records = vec![[zero; N]; self.element.count];
        parallel::update(&mut records, |record, columns| {
            // `array::map` is not inlined here, and takes several times as long.
            for (column, slot) in columns.iter_mut().enumerate() {
                *slot = value(record, column);
            }
        });
        records
    }
}
