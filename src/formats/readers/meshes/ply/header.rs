//! The header of a PLY file: which elements follow, and how each is laid out.

use crate::error::{Error, Result};
use crate::formats::readers::meshes::lapses::Lapses;
use crate::formats::readers::meshes::truncated;
use crate::formats::readers::meshes::words::{Fault, TextCursor, TextResult};
use crate::limits;

/// The last word of a header.
pub(super) const END: &str = "end_header";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    Text,
    LittleEndian,
    BigEndian,
}

/// The type of a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NumberType {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

pub(super) struct PlyProperty {
    /// In lower case.
    pub name: String,
    pub scalar: NumberType,
    /// The type of the length, if this is a list.
    pub length: Option<NumberType>,
}

pub(super) struct Element {
    /// In lower case.
    pub name: String,
    pub count: usize,
    pub properties: Vec<PlyProperty>,
}

pub(super) struct PlyHeader {
    pub storage: Storage,
    pub elements: Vec<Element>,
    /// The images that `comment TextureFile` lines name.
    pub textures: Vec<String>,
    /// The offset in the text of what follows the header.
    pub end: usize,
    pub lapses: Lapses,
}

impl NumberType {
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }

    fn read(words: &mut TextCursor) -> TextResult<Self> {
        words.has_more();
        let start = words.offset();
        Ok(match words.word().to_ascii_lowercase().as_str() {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" | "bool" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return Err(words.expected("a type of number", start)),
        })
    }
}

impl Element {
    /// The index of the first of these scalar properties that the element has.
    pub fn scalar(&self, names: &[&str]) -> Option<usize> {
        self.find(names, false)
    }

    /// The index of the first of these lists that the element has.
    pub fn list(&self, names: &[&str]) -> Option<usize> {
        self.find(names, true)
    }

    fn find(&self, names: &[&str], is_list: bool) -> Option<usize> {
        let matches = |p: &PlyProperty, name: &str| p.name == name && p.length.is_some() == is_list;
        names.iter().find_map(|name| self.properties.iter().position(|p| matches(p, name)))
    }
}

impl PlyHeader {
    /// Reads the header at the start of `text`.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(&mut TextCursor::new(text, 0..text.len())).map_err(|fault| fault.locate(text))
    }

    fn read(words: &mut TextCursor) -> TextResult<Self> {
        words.skip_blank_lines();
        let start = words.offset();
        if !words.word().eq_ignore_ascii_case("ply") {
            return Err(words.expected("\"ply\"", start));
        }
        let (mut storage, mut elements, mut textures) = (None, Vec::<Element>::new(), Vec::new());
        loop {
            words.next_line();
            if !words.skip_blank_lines() {
                return Err(Fault(truncated(format!("it has no \"{END}\"")), words.offset()));
            }
            let start = words.offset();
            let fault = |error| Fault(error, start);
            match words.word().to_ascii_lowercase().as_str() {
                "format" => storage = Some(read_storage(words)?),
                "element" => elements.push(read_element(words)?),
                "property" => {
                    let orphan = || fault(Error::invalid("this property is in no element"));
                    let properties = &mut elements.last_mut().ok_or_else(orphan)?.properties;
                    properties.push(read_property(words)?);
                    limits::PLY_PROPERTIES.check(properties.len() as u64).map_err(fault)?;
                }
                "comment" if words.word().eq_ignore_ascii_case("TextureFile") => {
                    textures.push(words.name().to_owned());
                }
                END => {
                    let missing = || fault(Error::invalid("the header has no \"format\" line"));
                    let storage = storage.ok_or_else(missing)?;
                    rename_aliases(&mut elements);
                    let (end, lapses) = (words.offset(), words.lapses);
                    return Ok(Self { storage, elements, textures, end, lapses });
                }
                // Old versions of Blender wrote a remark with no `comment` before it.
                _ => {}
            }
        }
    }
}

fn read_storage(words: &mut TextCursor) -> TextResult<Storage> {
    words.has_more();
    let start = words.offset();
    let names = ["ascii", "binary_little_endian", "binary_big_endian"];
    match words.keyword(&names).to_ascii_lowercase().as_str() {
        "ascii" => Ok(Storage::Text),
        "binary_little_endian" => Ok(Storage::LittleEndian),
        "binary_big_endian" => Ok(Storage::BigEndian),
        _ => Err(words.expected("ascii, binary_little_endian or binary_big_endian", start)),
    }
}

fn read_element(words: &mut TextCursor) -> TextResult<Element> {
    // With a count after it, `vertex2` is the name of some other element.
    let mut ahead = words.clone();
    ahead.word();
    let known: &[&str] = if ahead.has_more() { &[] } else { &["vertex", "face", "edge"] };
    let name = words.keyword(known).to_ascii_lowercase();
    words.has_more();
    let start = words.offset();
    let count = words.word().parse().map_err(|_| words.expected("a count", start))?;
    Ok(Element { name, count, properties: Vec::new() })
}

/// Gives an element its usual name, unless another has that.
fn rename_aliases(elements: &mut [Element]) {
    let faces = ["face", "faces", "polygon", "polygons", "triangle", "triangles"];
    for names in [&["vertex", "vertices"][..], &faces] {
        let position = |&name: &&str| elements.iter().position(|element| element.name == name);
        if let Some(index) = names.iter().find_map(position) {
            elements[index].name = names[0].to_owned();
        }
    }
}

fn read_property(words: &mut TextCursor) -> TextResult<PlyProperty> {
    let mut length = None;
    if words.clone().word().eq_ignore_ascii_case("list") {
        words.word();
        length = Some(NumberType::read(words)?);
    }
    let scalar = NumberType::read(words)?;
    Ok(PlyProperty { name: words.word().to_ascii_lowercase(), scalar, length })
}
