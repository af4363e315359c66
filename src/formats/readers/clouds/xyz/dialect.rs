//! How a table parts its cells and writes its numbers.

use std::cmp::Reverse;

use super::{MOST_CELLS, is_comment};
use crate::formats::readers::meshes::number::parse_number;

/// What may stand between thousands, besides the mark that is not the decimal one.
const SPACERS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '\u{2019}'];

#[derive(Clone, Copy)]
pub(super) struct Dialect {
    /// A space stands for any run of spaces and tabs.
    separator: u8,
    decimal_mark: char,
}

#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    /// Without quotes or padding.
    pub text: &'a str,
    pub number: Option<f64>,
}

impl Cell<'_> {
    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }
}

impl Dialect {
    /// The dialect in which the most lines hold three numbers, and how many those are.
    ///
    /// Of equals, the one that leaves fewer cells unread wins, and then the one that finds fewer
    /// marks between thousands. So `1,234` is a fraction unless other numbers show that it is not.
    pub fn of(lines: &[&str]) -> (Self, usize) {
        let all = b"\t ;,|"
            .map(|separator| ['.', ','].map(|decimal_mark| Self { separator, decimal_mark }));
        let scored = all.as_flattened().iter().map(|&dialect| (dialect, dialect.faults(lines)));
        let (best, (Reverse(rows), ..)) =
            scored.min_by_key(|&(_, faults)| faults).unwrap_or((all[0][0], Default::default()));
        (best, rows)
    }

    /// The lines with three numbers; and in those, the cells with none and the numbers in thousands.
    fn faults(self, lines: &[&str]) -> (Reverse<usize>, usize, usize) {
        let (mut rows, mut unread, mut grouped) = (0, 0, 0);
        for line in lines.iter().filter(|line| !is_comment(line)) {
            let cells = self.cells(line).take(MOST_CELLS).filter(|cell| !cell.is_empty());
            let (numbers, others): (Vec<_>, Vec<_>) = cells.partition(|cell| cell.number.is_some());
            if numbers.len() >= 3 {
                rows += 1;
                unread += others.len();
                grouped +=
                    numbers.iter().filter(|cell| cell.text.contains(self.group_mark())).count();
            }
        }
        (Reverse(rows), unread, grouped)
    }

    fn group_mark(self) -> char {
        if self.decimal_mark == '.' { ',' } else { '.' }
    }

    #[inline]
    pub fn cells(self, line: &str) -> impl Iterator<Item = Cell<'_>> {
        let mut rest = Some(line);
        std::iter::from_fn(move || {
            let is_padding = |byte: &u8| *byte == b' ' || *byte == b'\t' && self.separator != b'\t';
            let line = rest?;
            let line = &line[line.bytes().take_while(is_padding).count()..];
            let (cell, end) = self.plain_cell(line).unwrap_or_else(|| self.any_cell(line));
            rest = line.get(end + 1..);
            Some(cell)
        })
    }

    #[inline]
    fn ends_cell(self, byte: u8) -> bool {
        byte == self.separator || self.separator == b' ' && byte == b'\t'
    }

    /// The first cell and the offset of its end, if it is a number as C prints one.
    #[inline]
    fn plain_cell(self, line: &str) -> Option<(Cell<'_>, usize)> {
        let (number, end) = fast_float2::parse_partial(line).ok()?;
        let is_whole = line.as_bytes().get(end).is_none_or(|&byte| self.ends_cell(byte));
        let cell = Cell { text: &line[..end], number: Some(number) };
        (is_whole && (self.decimal_mark == '.' || !cell.text.contains('.'))).then_some((cell, end))
    }

    fn any_cell(self, line: &str) -> (Cell<'_>, usize) {
        let quoted =
            line.strip_prefix('"').and_then(|rest| rest.find('"')).map_or(0, |end| end + 2);
        let length = line[quoted..].bytes().take_while(|&byte| !self.ends_cell(byte)).count();
        let is_padding = |c: char| c.is_whitespace() || matches!(c, '"' | '\'' | '\u{feff}');
        let text = line[..quoted + length].trim_matches(is_padding);
        (Cell { text, number: self.number(text) }, quoted + length)
    }

    /// A number with this decimal mark, and perhaps with its thousands in groups.
    fn number(self, text: &str) -> Option<f64> {
        let is_grouping = |c: char| c == self.group_mark() || SPACERS.contains(&c);
        let (whole, fraction) = text.split_once(self.decimal_mark).unwrap_or((text, "0"));
        let mut groups = whole.trim_start_matches(['-', '+', '\u{2212}']).split(is_grouping);
        let first = groups.next()?;
        let may_lead = (1..=3).contains(&first.len()) && !first.starts_with('0');
        let is_sound = groups.all(|group| may_lead && group.len() == 3)
            && !fraction.contains([',', '.'])
            && !text.ends_with(',');
        let plain =
            text.chars().filter(|&c| !is_grouping(c)).map(|c| if c == ',' { '.' } else { c });
        is_sound.then(|| parse_number(&String::from_iter(plain)))?
    }
}
