//! From the bytes of a .gltf or .glb file to its document and binary chunk.

use serde::de::DeserializeOwned;

use super::json::{Preamble, Root};
use crate::error::{Error, ErrorKind, Result};
use crate::limits;

const GLB_MAGIC: &[u8] = b"glTF";
const HEADER_BYTES: usize = 12;

/// The two halves of a file.
pub struct Container<'a> {
    pub json: &'a [u8],
    /// The first buffer, in a GLB file that holds it.
    pub binary: Option<&'a [u8]>,
}

impl<'a> Container<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        if !GLB_MAGIC.starts_with(&bytes[..bytes.len().min(GLB_MAGIC.len())]) {
            return Ok(Self { json: bytes, binary: None });
        }
        let version = word(bytes, 4)?;
        if version != 2 {
            let message = format!("version {version} of binary glTF is not supported, only 2");
            return Err(Error::new(ErrorKind::Unsupported, message));
        }
        let bytes = span(bytes, 0, word(bytes, 8)?)?;
        let (mut json, mut binary, mut start) = (None, None, HEADER_BYTES);
        while start < bytes.len() && (json.is_none() || binary.is_none()) {
            let chunk = span(bytes, start + 8, word(bytes, start)?)?;
            match span(bytes, start + 4, 4)? {
                b"JSON" => json = json.or(Some(chunk)),
                b"BIN\0" => binary = binary.or(Some(chunk)),
                _ => {}
            }
            start += 8 + chunk.len();
        }
        let json = json.ok_or_else(|| Error::invalid("the file has no JSON chunk"))?;
        Ok(Self { json, binary })
    }
}

fn span(bytes: &[u8], start: usize, length: usize) -> Result<&[u8]> {
    let end = start.saturating_add(length);
    bytes.get(start..end).ok_or_else(|| truncated("the file", bytes.len(), end))
}

fn word(bytes: &[u8], start: usize) -> Result<usize> {
    Ok(u32::from_le(bytemuck::pod_read_unaligned(span(bytes, start, 4)?)) as usize)
}

/// Drops the zero bytes with which some exporters pad the JSON, where glTF asks for spaces.
pub fn trim_padding(json: &[u8], warn: impl FnOnce(Error)) -> &[u8] {
    let text = &json[..json.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    // In UTF-16, a final zero is half of the last character.
    if text.len() == json.len() || !text.trim_ascii_end().ends_with(b"}") || text.contains(&0) {
        return json;
    }
    warn(Error::invalid("the zero bytes after the JSON are ignored"));
    text
}

/// The error for a file or buffer, named by `what`, that has only `found` bytes.
pub fn truncated(what: &str, found: usize, needed: usize) -> Error {
    let message = format!("{what} is truncated: it has {found} bytes, and needs {needed}");
    Error::new(ErrorKind::Truncated, message)
}

/// Reads the JSON. `accept` sees the header first: a file of another version, or one that needs
/// an unknown extension, should be called that, and not be blamed for some property's type.
pub fn parse(json: &[u8], accept: impl FnOnce(&Preamble) -> Result<()>) -> Result<Root> {
    let (header, document) = rayon::join(|| deserialize(json), || deserialize(json));
    accept(&header?)?;
    document
}

fn deserialize<T: DeserializeOwned>(json: &[u8]) -> Result<T> {
    serde_json::from_slice(json).or_else(|cause| {
        // When a key is repeated, glTF uses the last. A `Value` does too, but serde's structs fail.
        let repeats = cause.to_string().starts_with("duplicate field");
        let retry = repeats.then(|| serde_json::from_slice(json).and_then(serde_json::from_value));
        retry.unwrap_or(Err(cause)).map_err(|cause| json_error(json, &cause))
    })
}

fn json_error(json: &[u8], cause: &serde_json::Error) -> Error {
    // The parser takes a number that is cut short, such as `0.`, for a wrong one.
    let is_cut = cause.is_syntax() && matches!(json, [b'{', .., b'.' | b'-' | b'+' | b'e' | b'E']);
    if cause.is_eof() || is_cut {
        let message = "the file is truncated: its JSON stops part of the way through";
        return Error::new(ErrorKind::Truncated, message).at_offset(json, json.len());
    }
    let message = cause.to_string();
    let Some((message, _place)) = message.rsplit_once(" at line ") else {
        return Error::invalid(message);
    };
    let lines_before = json.split_inclusive(|&byte| byte == b'\n').take(cause.line().max(1) - 1);
    let offset = lines_before.map(<[u8]>::len).sum::<usize>() + cause.column().saturating_sub(1);
    let is_deep = message.starts_with("recursion limit");
    let error = match is_deep {
        true => limits::too_deep(128),
        false if cause.is_syntax() => Error::invalid(format!("the JSON is not valid: {message}")),
        false => Error::invalid(message),
    };
    error.at_offset(json, offset)
}
