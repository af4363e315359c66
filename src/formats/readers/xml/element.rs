//! One element of an XML file: its attributes, its text and its relatives.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::tokens::{Tag, Token, Tokens, unescape};
use super::tree::{ElementSpan, XmlFile};
use crate::error::{Error, Result};

/// Each instance of an object has a copy of its name, so a name is cut to this many characters.
const LONGEST_NAME: usize = 256;

/// Elements of one file sort in the order of their start tags.
#[derive(Clone, Copy)]
pub(in crate::formats) struct XmlElement<'a> {
    pub file: &'a XmlFile,
    pub(super) index: usize,
}

impl<'a> XmlElement<'a> {
    pub(super) fn span(self) -> &'a ElementSpan {
        &self.file.spans[self.index]
    }

    pub fn tag(self) -> Tag<'a> {
        let (ElementSpan { name, content, .. }, text) = (self.span(), &self.file.text);
        Tag { full_name: &text[name.clone()], attributes: &text[name.end..content.start] }
    }

    pub fn name(self) -> &'a str {
        self.tag().name()
    }

    /// The number of bytes from its name to its end tag.
    pub fn length(self) -> usize {
        self.span().content.end - self.span().name.start
    }

    /// An attribute as it is written, which suits numbers, keywords and ids.
    pub fn get(self, name: &str) -> Option<&'a str> {
        self.tag().get(name)
    }

    /// An attribute with its entities replaced, which suits names and paths.
    pub fn string(self, name: &str) -> Option<Cow<'a, str>> {
        self.get(name).map(unescape)
    }

    /// The first of some attributes that is not empty, as the name of an object.
    pub fn label(self, names: &[&str]) -> String {
        let label = names.iter().filter_map(|name| self.string(name)).find(|it| !it.is_empty());
        label.unwrap_or_default().chars().take(LONGEST_NAME).collect()
    }

    /// An attribute through `parse`, if the element has it.
    pub fn optional<T>(self, name: &str, parse: impl Fn(&str) -> Result<T>) -> Result<Option<T>> {
        self.get(name).map(parse).transpose().map_err(|error| self.blame(error))
    }

    pub fn required<T>(self, name: &str, parse: impl Fn(&str) -> Result<T>) -> Result<T> {
        self.tag().require(name).and_then(parse).map_err(|error| self.blame(error))
    }

    /// All the text inside it, without the space at each end.
    pub fn text(self) -> Cow<'a, str> {
        let content = self.file.text[self.span().content.clone()].trim_ascii();
        if memchr::memchr(b'<', content.as_bytes()).is_none() {
            return unescape(content);
        }
        let (mut tokens, mut text) = (Tokens { text: content, at: 0 }, String::new());
        while let Ok(Some(token)) = tokens.read() {
            match token {
                Token::Text(piece) => text.push_str(&unescape(piece)),
                Token::Literal(piece) => text.push_str(piece),
                _ => {}
            }
        }
        Cow::Owned(text.trim_ascii().to_owned())
    }

    pub fn parent(self) -> Option<Self> {
        (self.index > 0).then(|| Self { index: self.span().parent, ..self })
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        let at = move |index| (index < self.span().after).then_some(Self { index, ..self });
        std::iter::successors(at(self.index + 1), move |child| at(child.span().after))
    }

    /// The children of one name.
    pub fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }

    /// As [`Self::child`], for one that the element must have.
    pub fn require(self, name: &str) -> Result<Self> {
        self.child(name).ok_or_else(|| self.invalid(format!("<{}> lacks <{name}>", self.name())))
    }

    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index + 1..self.span().after).map(move |index| Self { index, ..self })
    }

    /// The descendants of one name.
    pub fn find_all(self, name: &str) -> impl Iterator<Item = Self> {
        self.descendants().filter(move |element| element.name() == name)
    }

    pub fn find(self, name: &str) -> Option<Self> {
        self.find_all(name).next()
    }

    /// Whether `other`, which is in the same file, is this element or lies inside it.
    pub fn contains(self, other: Self) -> bool {
        (self.index..self.span().after).contains(&other.index)
    }

    /// Points an error at the start tag. It takes a pass over the file, so it is only for an error
    /// that ends the load.
    pub fn blame(self, error: Error) -> Error {
        self.file.locate(error, self.span().name.start - 1)
    }

    pub fn invalid(self, message: impl Into<String>) -> Error {
        self.blame(Error::invalid(message))
    }

    /// Notes a warning for [`XmlFile::report`]. Each message is reported once, at its first place.
    pub fn warn(self, message: impl Into<String>) {
        let offset = self.span().name.start - 1;
        let mut warnings = self.file.warnings();
        let first = warnings.entry(message.into()).or_insert(offset);
        *first = offset.min(*first);
    }
}

impl Ord for XmlElement<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |element: &Self| (element.index, element.file.path.as_os_str());
        if std::ptr::eq(self.file, other.file) {
            return self.index.cmp(&other.index);
        }
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for XmlElement<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for XmlElement<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for XmlElement<'_> {}
