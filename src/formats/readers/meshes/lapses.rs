//! Departures from a text format whose meaning is plain. They are read, with a warning.

use crate::error::Error;

/// A kind of departure.
#[derive(Clone, Copy)]
pub(in crate::formats) enum Lapse {
    /// As in `v1.0 2.0-3.0`.
    MissingSpace,
    /// More values on a line than it should have.
    SpareValues,
    /// A comment where the format has none, or with another format's mark.
    Comment,
}

/// For each [`Lapse`], the offset in the text at which it first occurs.
#[derive(Clone, Copy, Default)]
pub(in crate::formats) struct Lapses([Option<usize>; 3]);

impl Lapses {
    pub fn note(&mut self, lapse: Lapse, offset: usize) {
        self.0[lapse as usize].get_or_insert(offset);
    }

    pub fn first(self, lapse: Lapse) -> Option<usize> {
        self.0[lapse as usize]
    }

    /// Joins those of the pieces of a text, which come in order.
    pub fn of_all(pieces: impl IntoIterator<Item = Self>) -> Self {
        let join = |a: Self, b: Self| Self(std::array::from_fn(|kind| a.0[kind].or(b.0[kind])));
        pieces.into_iter().fold(Self::default(), join)
    }

    /// One warning for each kind, at its first place in `text`.
    pub fn warnings(self, text: &str) -> impl Iterator<Item = Error> {
        const MESSAGES: [&str; 3] = [
            "a space is missing; it is assumed, here and wherever else that happens",
            "a line has more values than it should; spare values are left out",
            "the format does not allow this comment; such comments are passed over",
        ];
        self.0.into_iter().zip(MESSAGES).filter_map(|(offset, message)| {
            Some(Error::invalid(message).at_offset(text.as_bytes(), offset?))
        })
    }
}
