//! The two kinds of URI that glTF uses: data in place, and relative paths.

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

use crate::error::{Error, Result};

/// What a URI stands for.
pub enum Uri<'a> {
    /// What follows `data:`.
    Data(&'a str),
    /// A reference for `Sources` to resolve, or to refuse.
    File(String),
}

impl<'a> Uri<'a> {
    pub fn parse(uri: &'a str) -> Self {
        let uri = uri.trim_matches(|character| character <= ' ');
        match uri.split_at_checked(5) {
            Some((scheme, data)) if scheme.eq_ignore_ascii_case("data:") => Self::Data(data),
            _ => {
                let path = String::from_utf8(percent_decode(uri));
                Self::File(path.unwrap_or_else(|_| uri.to_owned()))
            }
        }
    }
}

/// The bytes of a [`Uri::Data`] (RFC 2397).
pub fn decode_data(data: &str) -> Result<Vec<u8>> {
    const BASE64: GeneralPurpose = GeneralPurpose::new(
        &base64::alphabet::STANDARD,
        GeneralPurposeConfig::new()
            .with_decode_padding_mode(DecodePaddingMode::Indifferent)
            .with_decode_allow_trailing_bits(true),
    );
    let (media_type, payload) =
        data.split_once(',').ok_or_else(|| Error::invalid("the data URI has no comma"))?;
    if !media_type.to_ascii_lowercase().ends_with(";base64") {
        return Ok(percent_decode(payload));
    }
    let tidied = || {
        let mut payload = percent_decode(payload);
        payload.retain(|byte| !byte.is_ascii_whitespace());
        payload
    };
    let bytes = BASE64.decode(payload).or_else(|_| BASE64.decode(tidied()));
    bytes.map_err(|cause| Error::invalid(format!("the data URI is not valid base64: {cause}")))
}

/// Undoes `%20` and the like. A `%` that starts no such escape stands for itself.
fn percent_decode(text: &str) -> Vec<u8> {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces.map(str::as_bytes) {
        let digit = |index: usize| char::from(*piece.get(index)?).to_digit(16);
        let (byte, rest) = match (digit(0), digit(1)) {
            (Some(high), Some(low)) => ((high * 16 + low) as u8, &piece[2..]),
            _ => (b'%', piece),
        };
        bytes.push(byte);
        bytes.extend_from_slice(rest);
    }
    bytes
}
