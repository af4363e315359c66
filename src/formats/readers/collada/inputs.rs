//! The arrays of numbers that a mesh's inputs name, gathered into one pool for each attribute.

use std::collections::BTreeMap;
use std::ops::Range;

use super::index::DaeIndex;
use crate::error::Result;
use crate::formats::readers::meshes::attributes::NONE;
use crate::formats::readers::meshes::words::quote;
use crate::formats::readers::xml::{XmlElement, parse_float, parse_index};
use crate::limits;

/// The `<source>` that an `<input>` names.
pub(super) fn source_of<'a>(input: XmlElement, index: &DaeIndex<'a>) -> Result<XmlElement<'a>> {
    let url = input.string("source").unwrap_or_default();
    let missing = || input.invalid(format!("there is no source {}", quote(&url)));
    index.find(&url, "source").ok_or_else(missing)
}

/// The first `<input>` of an element that has this semantic.
pub(super) fn input<'a>(parent: XmlElement<'a>, semantic: &str) -> Result<XmlElement<'a>> {
    let found = parent.all("input").find(|input| input.get("semantic") == Some(semantic));
    found.ok_or_else(|| parent.invalid(format!("<{}> lacks a {semantic} input", parent.name())))
}

/// Which of a corner's indices an `<input>` takes.
pub(super) fn offset(input: XmlElement) -> Result<usize> {
    Ok(input.optional("offset", parse_index)?.unwrap_or(0) as usize)
}

/// An index, or [`NONE`] for -1.
#[inline]
pub(super) fn parse_optional_index(word: &str) -> Result<u32> {
    if word == "-1" { Ok(NONE) } else { parse_index(word) }
}

/// The values of a source, as its accessor picks them. `default` fills in for missing components.
pub(super) fn values<const N: usize>(
    source: XmlElement,
    default: [f64; N],
    index: &DaeIndex,
) -> Result<Vec<[f64; N]>> {
    index.spend(source)?;
    let own = source.children().find(|child| child.name().ends_with("_array"));
    let accessor = source.find("accessor");
    let named = || index.find(&accessor?.string("source")?, "float_array");
    let array = own.or_else(named).ok_or_else(|| source.invalid("the source has no array"))?;
    if own.is_none() {
        index.spend(array)?;
    }
    let numbers = array.words(parse_float)?;
    let attribute = |name| {
        let number = accessor.map_or(Ok(None), |it| it.optional(name, parse_index))?;
        Result::Ok(number.map(|number| number as usize))
    };
    let params = Vec::from_iter(accessor.iter().flat_map(|it| it.all("param")));
    let usual = if accessor.is_some() && N < 16 { params.len() } else { N };
    let stride = attribute("stride")?.unwrap_or(usual).max(1);
    // A parameter with no name is skipped, unless none has a name or one stands for a whole vector.
    let places = (0..params.len().min(stride)).filter(|&at| params[at].get("name").is_some());
    let mut places = Vec::from_iter(places.take(N));
    if places.is_empty() || params.len() == 1 {
        places = (0..stride.min(N)).collect();
    }
    let records =
        numbers.get(attribute("offset")?.unwrap_or(0)..).unwrap_or_default().chunks(stride);
    let value = |record: &[f64]| {
        let mut value = default;
        for (part, &place) in value.iter_mut().zip(&places) {
            *part = *record.get(place)?;
        }
        Some(value)
    };
    // The accessor's count is often wrong, and the indices are checked against what is there.
    Ok(records.filter_map(value).collect())
}

/// The values of all the sources that one attribute comes from, end to end.
pub(super) struct SourcePool<'a, const N: usize> {
    pub values: Vec<[f64; N]>,
    ranges: BTreeMap<XmlElement<'a>, Range<u32>>,
    default: [f64; N],
}

impl<'a, const N: usize> SourcePool<'a, N> {
    pub fn new(default: [f64; N]) -> Self {
        Self { values: Vec::new(), ranges: BTreeMap::new(), default }
    }

    /// Where the values of a source are, once they have been added.
    pub fn add(&mut self, source: XmlElement<'a>, index: &DaeIndex) -> Result<Range<u32>> {
        if !self.ranges.contains_key(&source) {
            let start = self.values.len() as u32;
            self.values.extend(values(source, self.default, index)?);
            limits::MESH_VERTICES.check(self.values.len() as u64)?;
            self.ranges.insert(source, start..self.values.len() as u32);
        }
        Ok(self.ranges[&source].clone())
    }
}
