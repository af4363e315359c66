//! What binary and text FBX have in common: a tree of named records, each with a list of values.

mod array;
mod binary;
mod text;

use self::array::{ArrayNumber, PackedArray};
pub(super) use self::binary::MAGIC;
use crate::error::{Error, Result};

pub(super) struct FbxFile<'a> {
    /// Its children are the records at the top level.
    pub root: FbxRecord<'a>,
    /// As in 7400 for FBX 7.4.
    pub version: u32,
    /// The whole file, unless it is binary.
    pub text: Option<&'a str>,
}

#[derive(Default)]
pub(super) struct FbxRecord<'a> {
    pub name: &'a str,
    /// Where it starts in the file.
    pub offset: usize,
    pub values: Vec<FbxValue<'a>>,
    pub children: Vec<FbxRecord<'a>>,
}

#[derive(Clone, Copy)]
pub(super) enum FbxValue<'a> {
    Integer(i64),
    Float(f64),
    /// A flag or a letter, in a binary file.
    Byte(u8),
    /// A string, a bare word, or an embedded file.
    Bytes(&'a [u8]),
    Array(PackedArray<'a>),
}

impl<'a> FbxValue<'a> {
    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Integer(number) => Some(number as f64),
            Self::Float(number) => Some(number),
            Self::Byte(number) => Some(number.into()),
            _ => None,
        }
    }

    pub fn bytes(&self) -> Option<&'a [u8]> {
        if let Self::Bytes(bytes) = self { Some(bytes) } else { None }
    }

    pub fn letter(&self) -> Option<u8> {
        if let Self::Byte(letter) | Self::Bytes(&[letter]) = *self { Some(letter) } else { None }
    }
}

impl<'a> FbxRecord<'a> {
    pub fn all<'b>(&'b self, name: &'b str) -> impl Iterator<Item = &'b Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// One of its values as a string, which is empty if that is not one.
    pub fn bytes(&self, index: usize) -> &'a [u8] {
        self.values.get(index).and_then(FbxValue::bytes).unwrap_or_default()
    }

    /// The first value of a child, as a string.
    pub fn bytes_of(&self, child: &str) -> &'a [u8] {
        self.child(child).map_or(&[], |child| child.bytes(0))
    }

    /// The first value of a child, as a number.
    pub fn number_of(&self, child: &str) -> Option<f64> {
        self.child(child)?.values.first()?.number()
    }
}

impl FbxFile<'_> {
    /// Points an error at a record.
    pub fn locate(&self, error: Error, record: &FbxRecord) -> Error {
        match self.text {
            Some(text) => error.at_offset(text.as_bytes(), record.offset),
            None => error.at(format!("byte {} ({})", record.offset, record.name)),
        }
    }

    /// The numbers in a child of `record`; there are none if it has no such child.
    /// From FBX 7 on they are one array, and before that a value each.
    pub fn numbers<T: ArrayNumber>(&self, record: &FbxRecord, child: &str) -> Result<Vec<T>> {
        let Some(child) = record.child(child) else { return Ok(Vec::new()) };
        let single = |value: &FbxValue| {
            value.number().map(T::from_f64).ok_or_else(|| Error::invalid("expected only numbers"))
        };
        let numbers = match &child.values[..] {
            [FbxValue::Array(array)] => array.unpack(),
            values => values.iter().map(single).collect(),
        };
        numbers.map_err(|error| self.locate(error, child))
    }
}
