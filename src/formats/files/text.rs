//! Text as editors and exporters really save it, turned into UTF-8 whose lines end in `\n`.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Error;

/// The text in `bytes`, which is borrowed unless it had to change.
///
/// Every line but the last ends in `\n`, perhaps with a `\r` before it.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess_encoding(bytes), 0));
    let text = if encoding == UTF_8 {
        utf8_or_windows_1252(&bytes[mark..])
    } else {
        encoding.decode_without_bom_handling(&bytes[mark..]).0
    };
    mend_line_ends(unpadded(text))
}

/// A warning for text that ends in more zeros than any program would write there.
pub(in crate::formats) fn check_end(bytes: &[u8]) -> Option<Error> {
    const FEW: usize = 8;
    let zeros = bytes.iter().rev().take_while(|&&byte| byte == 0).count();
    let message = format!("the file ends in {zeros} zero bytes, so it may be truncated");
    (zeros > FEW).then(|| Error::invalid(message).with_help("a copy that was cut short looks so"))
}

/// Drops the padding at the end: DOS programs write Ctrl-Z there, and C programs sometimes a zero.
fn unpadded(text: Cow<'_, str>) -> Cow<'_, str> {
    let tail = text.trim_end_matches(['\0', '\x1a', '\r', '\n']).len();
    let end = text[tail..].find(['\0', '\x1a']).map_or(text.len(), |padding| tail + padding);
    match text {
        Cow::Borrowed(text) => Cow::Borrowed(&text[..end]),
        Cow::Owned(mut text) => {
            text.truncate(end);
            Cow::Owned(text)
        }
    }
}

/// Every format here starts in ASCII, so in UTF-16 every other byte at the start is zero.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => UTF_16LE,
        [0, 1..=255, 0, 1..=255, ..] => UTF_16BE,
        _ => UTF_8,
    }
}

/// Picks the encoding a line at a time, because a file that two programs have written may hold
/// both.
fn utf8_or_windows_1252(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len() + bytes.len() / 16);
    for line in bytes.split_inclusive(|&byte| matches!(byte, b'\n' | b'\r')) {
        match str::from_utf8(line) {
            Ok(line) => text.push_str(line),
            Err(_) => text.push_str(&WINDOWS_1252.decode_without_bom_handling(line).0),
        }
    }
    Cow::Owned(text)
}

fn mend_line_ends(text: Cow<'_, str>) -> Cow<'_, str> {
    let bytes = text.as_bytes();
    if memchr::memchr_iter(b'\r', bytes).all(|at| bytes.get(at + 1) == Some(&b'\n')) {
        return text;
    }
    Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "# caf\u{e9} \u{20ac}\nv 1\n";

    #[test]
    fn clean_text_is_borrowed() {
        for bytes in [TEXT.as_bytes(), b"\xef\xbb\xbfa\r\nb", b"a\n\x1a", b""] {
            assert!(matches!(decode(bytes), Cow::Borrowed(_)));
        }
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        for mark in ["", "\u{feff}"] {
            let text = format!("{mark}{TEXT}");
            assert_eq!(decode(text.as_bytes()), TEXT);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_eq!(decode(&text.encode_utf16().flat_map(order).collect::<Vec<_>>()), TEXT);
            }
        }
        assert_eq!(decode(b"# caf\xe9 \x80\rv 1\r"), TEXT);
    }

    #[test]
    fn what_pads_the_end_is_dropped() {
        for bytes in [&b"ab\n\x1a\r\n"[..], b"ab\n\0\0", b"a\0b\0\n\0\0\0"] {
            assert_eq!(decode(bytes), "ab\n");
        }
    }

    #[test]
    fn one_legacy_line_leaves_the_others_alone() {
        assert_eq!(decode(b"\xe9\n\xc3\xa9"), "\u{e9}\n\u{e9}");
    }
}
