//! TOML text to a tree, forgiving the ways in which other programs write numbers.

use toml::de::DeTable;

use crate::error::{Error, ErrorKind, Result};
use crate::limits;

/// Parses `text`, and returns with the tree the text that its spans refer to. That is `text`
/// itself, or a copy in `mended` if its numbers had to be rewritten.
pub(super) fn parse<'a>(text: &'a str, mended: &'a mut String) -> Result<(&'a str, DeTable<'a>)> {
    if let Ok(root) = DeTable::parse(text) {
        return Ok((text, root.into_inner()));
    }
    *mended = with_zeros(text);
    match DeTable::parse(mended) {
        Ok(root) => Ok((mended, root.into_inner())),
        Err(cause) => Err(explain(mended, &cause)),
    }
}

/// Writes `.5` and `5.` as TOML wants them, leaving strings and comments alone.
fn with_zeros(text: &str) -> String {
    let mut mended = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(at) = rest.find(['.', '#', '"', '\'']) {
        let (before, token) = rest.split_at(at);
        let (token, after) = token.split_at(token_length(token));
        mended.push_str(before);
        let starts = mended.ends_with(['[', ',', '=', '+', '-', ' ', '\t', '\n']);
        let ends = after.is_empty() || after.starts_with([']', ',', '}', ' ', '\t', '\r', '\n']);
        let is_digit = |character: char| character.is_ascii_digit();
        mended.push_str(match token {
            "." if starts && after.starts_with(is_digit) => "0.",
            "." if ends && mended.ends_with(is_digit) => ".0",
            _ => token,
        });
        rest = after;
    }
    mended + rest
}

/// The length of the dot, comment or string that `text` starts with.
fn token_length(text: &str) -> usize {
    let Some(quote) =
        ["\"\"\"", "'''", "\"", "'"].into_iter().find(|quote| text.starts_with(quote))
    else {
        return if text.starts_with('#') { text.find('\n').unwrap_or(text.len()) } else { 1 };
    };
    let mut at = quote.len();
    while let Some(rest @ [first, ..]) = text.as_bytes().get(at..) {
        if rest.starts_with(quote.as_bytes()) {
            return at + quote.len();
        }
        at += if *first == b'\\' && quote.starts_with('"') { 2 } else { 1 };
    }
    text.len()
}

fn explain(text: &str, cause: &toml::de::Error) -> Error {
    let (bytes, offset) = (text.as_bytes(), cause.span().map_or(0, |span| span.start));
    let is_cut = offset >= text.trim_end().len() && cause.message().starts_with("unclosed");
    let error = if is_cut {
        Error::new(ErrorKind::Truncated, format!("the file is truncated: {}", cause.message()))
    } else if cause.message().contains("recursion") {
        limits::too_deep(80)
    } else {
        Error::invalid(cause.message())
    };
    let nearby = &bytes[offset.saturating_sub(2).min(bytes.len())..bytes.len().min(offset + 2)];
    let error = if has_tight_comma(nearby) {
        error.with_help(DECIMAL_COMMA)
    } else if nearby.contains(&b'\\') || cause.message().contains("unicode") {
        error.with_help(BACKSLASH)
    } else {
        error
    };
    error.at_offset(bytes, offset)
}

pub(super) const BACKSLASH: &str = "write a path with forward slashes, or in 'single quotes'";
pub(super) const DECIMAL_COMMA: &str = "write decimals with a point, as in 0.5, not with a comma";

/// Whether a comma stands between two digits, as a decimal comma does.
pub(super) fn has_tight_comma(text: &[u8]) -> bool {
    text.windows(3).any(|bytes| matches!(bytes, [b'0'..=b'9', b',', b'0'..=b'9']))
}
