//! The statements of an MTL file.

use std::path::PathBuf;

use super::parse::join_lines;
use crate::error::Error;
use crate::formats::files::text;
use crate::formats::readers::meshes::lapses::Lapses;
use crate::formats::readers::meshes::number::parse_number;
use crate::formats::readers::meshes::words::{Fault, Locator, TextCursor, TextResult};
use crate::formats::sources::Sources;

/// One MTL file.
pub(super) struct MtlFile {
    pub path: PathBuf,
    pub locator: Locator<'static>,
    pub definitions: Vec<Definition>,
}

impl MtlFile {
    /// Reads the file, or gives `None` and a warning if it cannot be read.
    pub fn read(path: PathBuf, sources: &Sources) -> Option<Self> {
        let bytes = sources.read(&path).map_err(|unreadable| sources.warn(unreadable)).ok()?;
        let text = text::decode(&bytes);
        let locator = Locator::new(text.to_string());
        let (definitions, lapses) = parse(&join_lines(&text), |fault| {
            sources.warn(locator.locate(fault.0, fault.1).in_file(&path));
        });
        lapses.warnings(&text).for_each(|warning| sources.warn(warning.in_file(&path)));
        Some(Self { path, locator, definitions })
    }
}

/// One material as it is written.
#[derive(Default)]
pub(super) struct Definition {
    pub name: String,
    /// Whether `Ka` has a hue, or there is a `map_Ka`. Neither is drawn.
    pub has_ambient_color: bool,
    pub diffuse: Option<[f32; 3]>,
    pub specular: Option<[f32; 3]>,
    pub emissive: Option<[f32; 3]>,
    pub shininess: Option<f32>,
    pub dissolve: Option<f32>,
    pub transparency: Option<f32>,
    pub illumination: Option<f32>,
    pub ior: Option<f32>,
    pub roughness: Option<f32>,
    pub metallic: Option<f32>,
    pub clearcoat: Option<f32>,
    pub clearcoat_roughness: Option<f32>,
    /// Indexed by [`MtlSlot`].
    pub maps: [Option<MapStatement>; 7],
}

/// What a map is for.
#[derive(Clone, Copy)]
pub(super) enum MtlSlot {
    Diffuse,
    Emissive,
    Opacity,
    Bump,
    Normals,
    Roughness,
    Metallic,
}

/// An image's name, with the options that have an effect here.
pub(super) struct MapStatement {
    pub file: String,
    /// Where the statement is in the text.
    pub offset: usize,
    pub shift: [f64; 3],
    pub scale: [f64; 3],
    pub clamp: bool,
    pub strength: f64,
    /// The channel that `-imfchan` picks: 0 to 3 for red, green, blue and alpha.
    pub channel: Option<usize>,
}

/// The materials in `text`. A statement that makes no sense is passed over, and given to `warn`.
fn parse(text: &str, mut warn: impl FnMut(Fault)) -> (Vec<Definition>, Lapses) {
    const NUMERIC: [&str; 12] =
        ["ka", "kd", "ks", "ke", "ns", "d", "tr", "illum", "ni", "pr", "pm", "pc"];
    let (mut words, mut definitions) = (TextCursor::new(text, 0..text.len()), Vec::new());
    while words.skip_blank_lines() {
        let (offset, keyword) = (words.offset(), words.keyword(&NUMERIC).to_ascii_lowercase());
        if keyword == "newmtl" {
            definitions.push(Definition { name: words.name().into(), ..Definition::default() });
        } else if let Some(definition) = definitions.last_mut() {
            definition.read(&keyword, &mut words, offset).unwrap_or_else(&mut warn);
        }
        words.next_line();
    }
    (definitions, words.lapses)
}

impl Definition {
    /// Whether it names such a map, even one that cannot be found.
    pub fn has_map(&self, slot: MtlSlot) -> bool {
        self.maps[slot as usize].is_some()
    }

    /// Whether the roughness and metalness maps lie on a surface in the same way.
    pub fn shares_finish_map(&self) -> bool {
        let placement = |slot: MtlSlot| {
            self.maps[slot as usize].as_ref().map(|map| (map.shift, map.scale, map.clamp))
        };
        placement(MtlSlot::Roughness) == placement(MtlSlot::Metallic)
    }

    fn read(&mut self, keyword: &str, words: &mut TextCursor, offset: usize) -> TextResult<()> {
        let mut map =
            |slot: MtlSlot| self.maps[slot as usize] = MapStatement::read(words.name(), offset);
        match keyword {
            "map_kd" => map(MtlSlot::Diffuse),
            "map_ke" => map(MtlSlot::Emissive),
            "map_d" | "map_opacity" => map(MtlSlot::Opacity),
            "bump" | "map_bump" => map(MtlSlot::Bump),
            "norm" | "map_norm" | "map_kn" => map(MtlSlot::Normals),
            "map_pr" => map(MtlSlot::Roughness),
            "map_pm" => map(MtlSlot::Metallic),
            "map_ka" => self.has_ambient_color = true,
            "ka" => self.has_ambient_color |= color(words).is_ok_and(|[r, g, b]| r != g || g != b),
            "kd" => self.diffuse = Some(color(words)?),
            "ks" => self.specular = Some(color(words)?),
            "ke" => self.emissive = Some(color(words)?),
            "ns" => self.shininess = Some(amount(words)?),
            "d" => self.dissolve = Some(amount(words)?),
            "tr" => self.transparency = Some(amount(words)?),
            "illum" => self.illumination = Some(amount(words)?),
            "ni" => self.ior = Some(amount(words)?),
            "pr" => self.roughness = Some(amount(words)?),
            "pm" => self.metallic = Some(amount(words)?),
            "pc" => self.clearcoat = Some(amount(words)?),
            "pcr" => self.clearcoat_roughness = Some(amount(words)?),
            _ => {}
        }
        Ok(())
    }
}

/// A finite number, raised to 0 if it is less.
fn amount(words: &mut TextCursor) -> TextResult<f32> {
    if words.clone().word() == "-halo" {
        words.word();
    }
    words.has_more();
    let offset = words.offset();
    match words.number()? as f32 {
        number if number.is_finite() => Ok(number.max(0.0)),
        _ => Err(Fault(Error::invalid("this number is not finite"), offset)),
    }
}

/// Three amounts, or one for a grey.
fn color(words: &mut TextCursor) -> TextResult<[f32; 3]> {
    let red = amount(words)?;
    Ok(if words.has_value() { [red, amount(words)?, amount(words)?] } else { [red; 3] })
}

impl MapStatement {
    /// Options may stand on either side of the name, which may have spaces in it.
    fn read(line: &str, offset: usize) -> Option<Self> {
        let (shift, scale, file) = ([0.0; 3], [1.0; 3], String::new());
        let mut map =
            Self { file, offset, shift, scale, clamp: false, strength: 1.0, channel: None };
        let mut words = TextCursor::new(line, 0..line.len());
        let mut name = None;
        while words.has_more() {
            let start = words.offset();
            if !map.read_option(words.word(), &mut words) {
                name.get_or_insert(start..start).end = words.offset();
            }
        }
        let (comment, mut name) =
            (&line[words.offset()..], name.unwrap_or(words.offset()..words.offset()));
        if is_part_of_name(comment, &line[name.clone()]) {
            name.end = line.len();
        }
        map.file = line[name].to_owned();
        (!map.file.is_empty()).then_some(map)
    }

    /// Reads the arguments of `option`, if it is one.
    fn read_option(&mut self, option: &str, words: &mut TextCursor) -> bool {
        match option.to_ascii_lowercase().as_str() {
            "-o" => read_numbers(words, &mut self.shift),
            "-s" => read_numbers(words, &mut self.scale),
            "-bm" => read_numbers(words, std::slice::from_mut(&mut self.strength)),
            "-t" => read_numbers(words, &mut [0.0; 3]),
            "-mm" => read_numbers(words, &mut [0.0; 2]),
            "-clamp" => {
                // With no switch after it, the next word is the name.
                let switch = words.clone().word().to_ascii_lowercase();
                self.clamp = switch != "off";
                if matches!(&*switch, "on" | "off") {
                    words.word();
                }
            }
            "-imfchan" => {
                let letter = words.word();
                self.channel = ["r", "g", "b", "m"].iter().position(|&name| name == letter);
            }
            "-blendu" | "-blendv" | "-boost" | "-cc" | "-colorspace" | "-texres" | "-type" => {
                words.word();
            }
            _ => return false,
        }
        true
    }
}

/// Whether what looks like a comment ends the name before it, as in `Map #3.png`.
fn is_part_of_name(comment: &str, name: &str) -> bool {
    let has_extension = |name: &str| {
        let last = name.rsplit_once('.').map_or("", |(_, last)| last.trim_end_matches('"'));
        last.starts_with(char::is_alphabetic) && last.chars().all(char::is_alphanumeric)
    };
    let is_remark = name.is_empty() && comment.starts_with("# ");
    !has_extension(name) && has_extension(comment) && !is_remark
}

/// Fills as many of `values` as there are numbers for.
fn read_numbers(words: &mut TextCursor, values: &mut [f64]) {
    for value in values {
        let mut ahead = words.clone();
        let Some(number) = parse_number(ahead.word()).filter(|&n| (n as f32).is_finite()) else {
            return;
        };
        (*value, *words) = (number, ahead);
    }
}
