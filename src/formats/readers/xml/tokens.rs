//! XML as a stream of tags and text.

use std::borrow::Cow;

use memchr::{memchr, memmem};

use crate::error::{Error, Result};
use crate::formats::readers::meshes::truncated;

pub(super) enum Token<'a> {
    /// A start tag, and whether it ends in `/>`.
    Open(Tag<'a>, bool),
    /// An end tag's name, with its prefix.
    Close(&'a str),
    /// Text, with its entities still in it.
    Text(&'a str),
    /// The inside of a CDATA section.
    Literal(&'a str),
    /// The declaration of an entity, in a document type.
    Entity,
    /// A comment, a processing instruction, or any other declaration.
    Other,
}

/// A start tag's name and attributes.
#[derive(Clone, Copy)]
pub(in crate::formats) struct Tag<'a> {
    /// With its prefix, if it has one.
    pub(super) full_name: &'a str,
    pub(super) attributes: &'a str,
}

impl<'a> Tag<'a> {
    #[inline]
    pub fn name(self) -> &'a str {
        without_prefix(self.full_name)
    }

    /// Each attribute's full name, and its value with any entities still in it.
    #[inline]
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let (text, bytes, mut at) = (self.attributes, self.attributes.as_bytes(), 0);
        // These runs are a few bytes long, which is too short for `memchr` to pay.
        let find = move |from: usize, [a, b]: [u8; 2]| {
            Some(from + bytes[from..].iter().position(|&byte| byte == a || byte == b)?)
        };
        std::iter::from_fn(move || {
            let equals = find(at, [b'='; 2])?;
            let open = find(equals, [b'"', b'\''])?;
            let close = find(open + 1, [bytes[open]; 2])?;
            let name = text[at..equals].trim_ascii();
            at = close + 1;
            Some((name, &text[open + 1..close]))
        })
    }

    /// The value of an attribute, whatever its prefix, with any entities still in it.
    pub fn get(self, name: &str) -> Option<&'a str> {
        let is_named = |full: &str| without_prefix(full) == name && !full.starts_with("xmlns:");
        self.attributes().find(|(full, _)| is_named(full)).map(|(_, value)| value)
    }

    /// As [`Self::get`], for an attribute that the tag must have.
    pub fn require(self, name: &str) -> Result<&'a str> {
        self.get(name).ok_or_else(|| self.lacks(name))
    }

    pub fn lacks(self, name: &str) -> Error {
        Error::invalid(format!("<{}> lacks the attribute `{name}`", self.name()))
    }
}

#[inline]
fn without_prefix(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

pub(super) struct Tokens<'a> {
    pub text: &'a str,
    /// Where the next token starts. An error leaves it at the token that is at fault.
    pub at: usize,
}

impl<'a> Tokens<'a> {
    #[inline]
    pub fn read(&mut self) -> Result<Option<Token<'a>>> {
        let rest = &self.text[self.at..];
        let (token, length) = match rest.as_bytes() {
            [] => return Ok(None),
            [b'<', b'!' | b'?', ..] => special(rest)?,
            [b'<', b'/', ..] => {
                let (name, length) = between(rest, "</", ">")?;
                (Token::Close(name.trim_ascii_end()), length)
            }
            [b'<', ..] => start_tag(rest)?,
            bytes => {
                let length = memchr(b'<', bytes).unwrap_or(bytes.len());
                (Token::Text(&rest[..length]), length)
            }
        };
        self.at += length;
        Ok(Some(token))
    }
}

/// What lies between `open`, with which `text` starts, and `close`; and the length of all three.
fn between<'a>(text: &'a str, open: &str, close: &str) -> Result<(&'a str, usize)> {
    let inside = &text[open.len()..];
    let end = memmem::find(inside.as_bytes(), close.as_bytes());
    let end = end.ok_or_else(|| truncated(format_args!("`{open}` has no `{close}`")))?;
    Ok((&inside[..end], open.len() + end + close.len()))
}

fn special(text: &str) -> Result<(Token<'_>, usize)> {
    if text.starts_with("<![CDATA[") {
        return between(text, "<![CDATA[", "]]>").map(|(text, end)| (Token::Literal(text), end));
    }
    for (open, close) in [("<!--", "-->"), ("<?", "?>")] {
        if text.starts_with(open) {
            return between(text, open, close).map(|(_, end)| (Token::Other, end));
        }
    }
    // A document type is cut at its `[`, so that each declaration in it is a token of its own.
    let end = unquoted(text, b">[")?;
    Ok((if text.starts_with("<!ENTITY") { Token::Entity } else { Token::Other }, end + 1))
}

/// The offset of the first of `ends` that is outside quotes.
fn unquoted(text: &str, ends: &[u8]) -> Result<usize> {
    let mut quote = None;
    let end = text.bytes().position(|byte| {
        match quote {
            Some(open) if open == byte => quote = None,
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            _ => {}
        }
        quote.is_none() && ends.contains(&byte)
    });
    end.ok_or_else(|| truncated("a tag or a quoted value has no end"))
}

#[inline]
fn start_tag(text: &str) -> Result<(Token<'_>, usize)> {
    // The first `>` ends the tag if the quotes before it are all double, and come in pairs.
    let is_end = |&end: &usize| {
        let tally = |(odd, single), &byte| (odd ^ (byte == b'"'), single | (byte == b'\''));
        text.as_bytes()[..end].iter().fold((false, false), tally) == (false, false)
    };
    let end = memchr(b'>', text.as_bytes()).filter(is_end);
    let end = end.map_or_else(|| unquoted(text, b">"), Ok)?;
    let is_empty = text[..end].ends_with('/');
    let inside = &text[1..end - usize::from(is_empty)];
    let length = inside.bytes().position(|byte| byte <= b' ').unwrap_or(inside.len());
    if length == 0 {
        return Err(Error::invalid("a tag has no name").with_help("in text, write `<` as `&lt;`"));
    }
    let (full_name, attributes) = inside.split_at(length);
    Ok((Token::Open(Tag { full_name, attributes }, is_empty), end + 1))
}

/// Replaces XML's five entities and its character references. Any other `&` stands for itself.
pub(super) fn unescape(text: &str) -> Cow<'_, str> {
    if memchr(b'&', text.as_bytes()).is_none() {
        return Cow::Borrowed(text);
    }
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let known = piece.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest)));
        let (character, rest) = known.unwrap_or(('&', piece));
        plain.push(character);
        plain.push_str(rest);
    }
    Cow::Owned(plain)
}

fn character(entity: &str) -> Option<char> {
    let code = match (entity, entity.strip_prefix("#x")) {
        ("lt", _) => return Some('<'),
        ("gt", _) => return Some('>'),
        ("amp", _) => return Some('&'),
        ("quot", _) => return Some('"'),
        ("apos", _) => return Some('\''),
        (_, Some(hex)) => u32::from_str_radix(hex, 16),
        _ => entity.strip_prefix('#')?.parse(),
    };
    char::from_u32(code.ok()?)
}
