//! An XML file's text, and an index of the elements in it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use encoding_rs::{Encoding, UTF_8};
use memchr::memmem;

use super::XmlElement;
use super::tokens::{Tag, Token, Tokens};
use crate::error::{Error, Result};
use crate::formats::files::text;
use crate::formats::readers::meshes::truncated;
use crate::formats::sources::Sources;
use crate::limits;

/// Finding a warning's line takes a pass over the text, so only this many are given one.
const MOST_PLACED: usize = 16;

pub(in crate::formats) struct XmlFile {
    pub path: PathBuf,
    pub(super) text: String,
    /// In the order of their start tags, so an element's descendants follow it in one run.
    pub(super) spans: Vec<ElementSpan>,
    /// Each warning's message, and the first offset at which it arose.
    warnings: Mutex<BTreeMap<String, usize>>,
}

/// Where an element lies in the text and in the tree.
pub(super) struct ElementSpan {
    /// The start tag's name. The attributes follow it, up to the content.
    pub name: Range<usize>,
    pub content: Range<usize>,
    /// The root is its own parent.
    pub parent: usize,
    /// The index after that of its last descendant.
    pub after: usize,
}

impl XmlFile {
    /// Indexes every element but those inside one that `lists` names, which are left for
    /// [`XmlElement::records`].
    pub fn parse(path: &Path, bytes: Vec<u8>, lists: &[&str]) -> Result<Self> {
        let (text, mut spans, mut warnings) = (decode(bytes), Vec::new(), BTreeMap::new());
        let mut tokens = Tokens { text: &text, at: 0 };
        if let Err(error) = index(&mut tokens, lists, &mut spans, &mut warnings) {
            return Err(error.at_offset(text.as_bytes(), tokens.at).in_file(path));
        }
        Ok(Self { path: path.to_owned(), text, spans, warnings: Mutex::new(warnings) })
    }

    /// [`Self::parse`], for a file that another one names.
    pub fn read(path: &Path, sources: &Sources, lists: &[&str]) -> Result<Self> {
        Self::parse(path, sources.read(path)?, lists)
    }

    pub fn root(&self) -> XmlElement<'_> {
        XmlElement { file: self, index: 0 }
    }

    pub(super) fn locate(&self, error: Error, offset: usize) -> Error {
        error.at_offset(self.text.as_bytes(), offset).in_file(&self.path)
    }

    pub(super) fn warnings(&self) -> MutexGuard<'_, BTreeMap<String, usize>> {
        self.warnings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The error for a file with nothing to draw. The first warning often has the cause.
    pub fn nothing_to_draw(&self) -> Error {
        let error = Error::invalid("the file has no faces or lines to draw");
        match self.warnings().iter().min_by_key(|(_, offset)| **offset) {
            Some((message, &offset)) => self.locate(error.with_help(message), offset),
            None => error.in_file(&self.path),
        }
    }

    /// Hands over the warnings that [`XmlElement::warn`] has gathered.
    pub fn report(&self, sources: &Sources) {
        for (rank, (message, &offset)) in self.warnings().iter().enumerate() {
            let warning = Error::invalid(message);
            let warning = if rank < MOST_PLACED { self.locate(warning, offset) } else { warning };
            sources.warn(warning.in_file(&self.path));
        }
    }
}

/// Goes by the declared encoding only if the text is not UTF-8, since declarations often lie.
fn decode(bytes: Vec<u8>) -> String {
    let bytes = match String::from_utf8(bytes) {
        Ok(text) if !text.bytes().take(2).any(|byte| byte == 0) => return text,
        Ok(utf16) => utf16.into_bytes(),
        Err(error) => error.into_bytes(),
    };
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(256)]);
    let label = start.strip_prefix("<?xml").and_then(|attributes| {
        Encoding::for_label(Tag { full_name: "", attributes }.get("encoding")?.as_bytes())
    });
    match label.filter(|encoding| encoding.output_encoding() != UTF_8) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => text::decode(&bytes).into_owned(),
    }
}

/// Reads up to the end of the root element. An error leaves `tokens` at its place.
fn index(
    tokens: &mut Tokens,
    lists: &[&str],
    spans: &mut Vec<ElementSpan>,
    warnings: &mut BTreeMap<String, usize>,
) -> Result<()> {
    let (text, mut open) = (tokens.text, Vec::<usize>::new());
    while spans.is_empty() || !open.is_empty() {
        let start = tokens.at;
        match (tokens.read()?, open.last().copied()) {
            (Some(Token::Open(tag, is_empty)), parent) => {
                let (name, index) = (start + 1..start + 1 + tag.full_name.len(), spans.len());
                let (content, parent) = (tokens.at..tokens.at, parent.unwrap_or(0));
                spans.push(ElementSpan { name, content, parent, after: index + 1 });
                if !is_empty {
                    open.push(index);
                    limits::XML_NESTING.check(open.len() as u64)?;
                    if lists.contains(&tag.name()) {
                        skip_list(tokens, tag)?;
                    }
                }
            }
            (Some(Token::Close(name)), Some(index)) => {
                let expected = &text[spans[index].name.clone()];
                if name != expected {
                    tokens.at = start;
                    return Err(Error::invalid(format!("expected </{expected}> here")));
                }
                (spans[index].content.end, spans[index].after) = (start, spans.len());
                open.pop();
            }
            (Some(Token::Entity), _) => {
                let message = "the file declares entities, which are not expanded";
                warnings.entry(message.to_owned()).or_insert(start);
            }
            (Some(_), _) => {}
            (None, Some(index)) => {
                let name = &text[spans[index].name.clone()];
                return Err(truncated(format_args!("<{name}> has no end")));
            }
            (None, None) => return Err(Error::invalid("the file has no XML element")),
        }
    }
    Ok(())
}

/// Moves on to the end tag of `list`, or to the end of the text if it has none.
fn skip_list(tokens: &mut Tokens, list: Tag) -> Result<()> {
    let rest = &tokens.text.as_bytes()[tokens.at..];
    let end = memmem::find(rest, format!("</{}", list.full_name).as_bytes()).unwrap_or(rest.len());
    if has_only_tags(&rest[..end]) {
        tokens.at += end;
        return Ok(());
    }
    loop {
        let start = tokens.at;
        match tokens.read()? {
            Some(Token::Close(name)) if name == list.full_name => tokens.at = start,
            Some(_) => continue,
            None => {}
        }
        return Ok(());
    }
}

/// Whether every `<` is sure to start a tag, as it need not in a comment or a CDATA section.
pub(super) fn has_only_tags(text: &[u8]) -> bool {
    memchr::memchr2(b'!', b'?', text).is_none()
}
