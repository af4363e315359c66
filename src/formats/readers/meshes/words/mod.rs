//! Lines of words and numbers, read in pieces so that each core can take some.

mod cursor;
mod fault;
mod numbers;
mod pieces;

pub(in crate::formats) use self::cursor::TextCursor;
pub(in crate::formats) use self::fault::{Fault, Locator, TextResult, quote};
pub(in crate::formats) use self::pieces::{cut, numbered_pieces, pieces};
