//! Text FBX: `Name: value, value { children }`. Line ends mean nothing, but to end a `;` comment.

use super::array::PackedArray;
use super::{FbxFile, FbxRecord, FbxValue};
use crate::error::{Error, Result};
use crate::formats::readers::meshes::number::parse_number;
use crate::formats::readers::meshes::truncated;
use crate::formats::readers::meshes::words::quote;
use crate::limits;

impl<'a> FbxFile<'a> {
    pub fn text(text: &'a str) -> Result<Self> {
        let mut parser = TextParser { text, at: 0 };
        let children = parser.records(0).map_err(|e| e.at_offset(text.as_bytes(), parser.at))?;
        let root = FbxRecord { children, ..FbxRecord::default() };
        let version = root.child("FBXHeaderExtension").and_then(|h| h.number_of("FBXVersion"));
        let guess = if root.child("Takes").is_some() { 6100.0 } else { 7400.0 };
        Ok(Self { version: version.unwrap_or(guess) as u32, root, text: Some(text) })
    }
}

struct TextParser<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> TextParser<'a> {
    /// The next byte that is not a space, a comma or part of a comment.
    fn peek(&mut self) -> Option<u8> {
        loop {
            let rest = &self.text.as_bytes()[self.at..];
            self.at += match *rest.first()? {
                b';' => memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
                byte if byte == b',' || byte.is_ascii_whitespace() => 1,
                byte => return Some(byte),
            };
        }
    }

    /// The bare word that starts here. If a colon makes a name of it, the offset after that too.
    fn word(&self) -> (&'a str, Option<usize>) {
        let rest = &self.text[self.at..];
        let is_inside = |byte: &u8| !byte.is_ascii_whitespace() && !b",:;{}\"".contains(byte);
        let (word, after) = rest.split_at(rest.bytes().take_while(is_inside).count());
        let after = after.trim_start_matches([' ', '\t']).strip_prefix(':');
        (word, after.map(|after| self.text.len() - after.len()))
    }

    /// Steps past the next `end`, and gives what lies before it.
    fn until(&mut self, end: u8, inside: &str) -> Result<&'a str> {
        let rest = &self.text[self.at..];
        let length = memchr::memchr(end, rest.as_bytes());
        let length = length.ok_or_else(|| truncated(format!("it ends inside {inside}")))?;
        self.at += length + 1;
        Ok(&rest[..length])
    }

    /// The records up to a closing brace, or at a `depth` of 0 up to the end.
    fn records(&mut self, depth: u64) -> Result<Vec<FbxRecord<'a>>> {
        limits::FBX_NESTING.check(depth)?;
        let mut records = Vec::new();
        loop {
            match (self.peek(), depth) {
                (None, 0) => return Ok(records),
                (None, _) => return Err(truncated("it ends before a closing brace")),
                (Some(b'}'), 1..) => return self.until(b'}', "a record").map(|_| records),
                _ => records.push(self.record(depth)?),
            }
        }
    }

    fn record(&mut self, depth: u64) -> Result<FbxRecord<'a>> {
        let (offset, (name, after)) = (self.at, self.word());
        self.at =
            after.ok_or_else(|| match self.text[offset..].lines().next().unwrap_or_default() {
                _ if offset + name.len() == self.text.len() => truncated("it ends inside a name"),
                line => {
                    Error::invalid(format!("expected a name and a colon, found {}", quote(line)))
                }
            })?;
        let mut record = FbxRecord { name, offset, ..FbxRecord::default() };
        while let Some(value) = self.value()? {
            record.values.push(value);
        }
        if self.peek() == Some(b'{') {
            self.at += 1;
            record.children = self.records(depth + 1)?;
        }
        Ok(record)
    }

    /// The next value, unless the record has no more.
    fn value(&mut self) -> Result<Option<FbxValue<'a>>> {
        Ok(Some(match self.peek() {
            None | Some(b'{' | b'}') => return Ok(None),
            Some(b'"') => {
                self.at += 1;
                FbxValue::Bytes(self.until(b'"', "a string")?.as_bytes())
            }
            // An array is written `*3 { a: 1,2,3 }`.
            Some(b'*') => {
                self.until(b'{', "an array")?;
                self.peek();
                self.at = self.word().1.unwrap_or(self.at);
                FbxValue::Array(PackedArray::Text(self.until(b'}', "an array")?))
            }
            Some(_) => {
                let (word, None) = self.word() else { return Ok(None) };
                self.at += word.len();
                let float = || parse_number(word).map(FbxValue::Float);
                let number = word.parse().ok().map(FbxValue::Integer).or_else(float);
                number.unwrap_or(FbxValue::Bytes(word.as_bytes()))
            }
        }))
    }
}
