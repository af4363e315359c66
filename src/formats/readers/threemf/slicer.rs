//! What a slicer's project adds to a 3MF file: filament colours, and parts that are not printed.
//!
//! Bambu Studio and OrcaSlicer describe each component of an object, and PrusaSlicer describes runs
//! of its triangles. None of this has a specification, so what makes no sense is passed over.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use super::package::find;
use crate::color::Color;
use crate::formats::files::text;
use crate::formats::readers::xml::{XmlElement, XmlFile};
use crate::formats::sources::Sources;

#[derive(Default)]
pub(super) struct SlicerProject {
    /// The colour of each filament. They are numbered from 1.
    pub colors: Vec<Color>,
    /// By their ids in the root part.
    pub objects: BTreeMap<u32, SlicerObject>,
}

/// An object, or a part of one.
#[derive(Default)]
pub(super) struct SlicerObject {
    pub name: String,
    /// It is 0 if none is chosen.
    pub filament: u8,
    /// Whether it only changes how the rest is printed, or cuts a hole in the rest.
    is_modifier: bool,
    /// One for each component, in order.
    pub parts: Vec<Self>,
    /// Runs of its triangles.
    pub volumes: Vec<(Range<usize>, Self)>,
}

impl SlicerProject {
    pub fn read(package: &Path, sources: &Sources) -> Self {
        let warn = |fault| sources.warn(fault);
        let open = |name: &str| {
            let path = find(package, &format!("Metadata/{name}.config"), sources).ok()?;
            Some((sources.read(&path).map_err(warn).ok()?, path))
        };
        let colors = open("project_settings").and_then(|(bytes, _)| bambu_colors(&bytes));
        let colors = colors.or_else(|| prusa_colors(&text::decode(&open("Slic3r_PE")?.0)));
        let settings = open("model_settings").or_else(|| open("Slic3r_PE_model"));
        let file =
            settings.and_then(|(it, path)| XmlFile::parse(&path, it, &[]).map_err(warn).ok());
        let objects = file.iter().flat_map(|file| file.root().all("object"));
        let entry = |it: XmlElement| Some((it.get("id")?.parse().ok()?, SlicerObject::whole(it)));
        Self { colors: colors.unwrap_or_default(), objects: objects.filter_map(entry).collect() }
    }

    /// `number`, or 0 if no filament of that number has a colour.
    pub fn filament(&self, number: u8) -> u8 {
        if usize::from(number) <= self.colors.len() { number } else { 0 }
    }
}

fn bambu_colors(json: &[u8]) -> Option<Vec<Color>> {
    #[derive(serde::Deserialize)]
    struct BambuSettings {
        filament_colour: Vec<String>,
    }
    let settings: BambuSettings = serde_json::from_str(&text::decode(json)).ok()?;
    settings.filament_colour.iter().map(|color| color.parse().ok()).collect()
}

/// The lines read `; key = first;second`. An extruder's colour, if it has one, hides its filament's.
fn prusa_colors(text: &str) -> Option<Vec<Color>> {
    let colors = |key: &str| {
        let list = text.lines().find_map(|line| line.strip_prefix(key)).unwrap_or_default();
        list.split(';').map(|color| color.trim_matches([' ', '"']).parse().ok())
    };
    let extruders = colors("; extruder_colour =").chain(std::iter::repeat(None));
    colors("; filament_colour =").zip(extruders).map(|(own, shown)| shown.or(own)).collect()
}

impl SlicerObject {
    fn whole(element: XmlElement) -> Self {
        let object = Self::new(element, 0);
        let parts = element.all("part").map(|part| Self::new(part, object.filament)).collect();
        let volume = |volume: XmlElement| {
            let [first, last] =
                ["firstid", "lastid"].map(|it| volume.get(it)?.parse::<usize>().ok());
            Some((first?..last?.checked_add(1)?, Self::new(volume, object.filament)))
        };
        Self { parts, volumes: element.all("volume").filter_map(volume).collect(), ..object }
    }

    fn new(element: XmlElement, inherited_filament: u8) -> Self {
        let entry = |key| element.all("metadata").find(|it| it.get("key") == Some(key));
        let value = |key| entry(key)?.get("value");
        let filament = value("extruder").and_then(|it| it.parse().ok()).filter(|&it| it != 0);
        let kind = element.get("subtype").or(value("volume_type"));
        Self {
            name: entry("name").map(|it| it.label(&["value"])).unwrap_or_default(),
            filament: filament.unwrap_or(inherited_filament),
            is_modifier: kind.is_some_and(|kind| !matches!(kind, "normal_part" | "ModelPart")),
            ..Self::default()
        }
    }

    /// Whether it is drawn. If not, there is a warning at `place`.
    pub fn is_drawn(&self, place: XmlElement) -> bool {
        if self.is_modifier {
            place.warn("the slicer's modifiers, support blockers and negative parts are left out");
        }
        !self.is_modifier
    }
}

/// The filament that covers most of a painted triangle, or 0 for none, and whether others cover
/// the rest.
///
/// The hexadecimal digits, read from the last, walk a tree of smaller triangles. A digit's low two
/// bits are the number of sides that are split. In a leaf its high two are the filament, where 3
/// means 3 plus the digits that follow, up to the first that is not F.
pub(super) fn painted_filament(code: &str) -> (u8, bool) {
    let mut digits = code.chars().rev().map_while(|digit| digit.to_digit(16));
    // The share of the whole that each triangle yet to be visited has, taking siblings as equal.
    let (mut pending, mut shares) = (vec![1.0], BTreeMap::<u8, f64>::new());
    while let (Some(share), Some(digit)) = (pending.pop(), digits.next()) {
        let (children, mut filament) = ((digit & 3) + 1, (digit >> 2) as u8);
        if children > 1 {
            pending.extend((0..children).map(|_| share / f64::from(children)));
            continue;
        }
        let mut has_more = filament == 3;
        while has_more && let Some(digit) = digits.next() {
            (filament, has_more) = (filament.saturating_add(digit as u8), digit == 15);
        }
        *shares.entry(filament).or_default() += share;
    }
    let most = shares.iter().max_by(|a, b| a.1.total_cmp(b.1));
    (most.map_or(0, |(&filament, _)| filament), shares.len() > 1)
}
