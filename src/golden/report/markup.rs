//! Text in HTML and XML.

use std::fmt::{self, Display, Write};

use crate::error::Printable;

/// Text that stays text in an element or a quoted attribute, whatever it holds.
pub(super) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\'' => f.write_str("&#39;"),
            '\n' => f.write_str("&#10;"),
            // XML forbids these two and most control codes, even as references.
            '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => Printable(character.encode_utf8(&mut [0; 4])).fmt(f),
        })
    }
}
