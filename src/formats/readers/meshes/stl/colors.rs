//! The colours of a binary STL file, which the format itself does not have.
//!
//! Each facet ends in 16 spare bits. Three programs put five bits a channel there, and use the top
//! bit as a flag:
//!
//! | Writer | Header | Lowest bits | A facet has its own colour if |
//! |---|---|---|---|
//! | VisCAM, SolidView | anything | blue | the flag is set |
//! | Materialise Magics | `COLOR=` and the part's RGBA | red | the flag is clear |
//! | MeshLab | `COLOR=` and a placeholder | red | the flag is set |
//!
//! Other programs leave padding, uninitialised memory or numbers of their own in those bits, and
//! many CAD programs write their default grey for a part that nobody has coloured.

use super::FACET;
use crate::color::{Color, linear_from_srgb};
use crate::error::Error;
use crate::formats::readers::meshes::assemble::CLAY;
use crate::parallel::{self, GRAIN};

const FLAG: u16 = 1 << 15;
/// What follows `COLOR=` in MeshLab's header, whether or not the facets have colours.
const MESHLAB_PLACEHOLDER: &[u8] = b"\x7f\x7f\x7f MATERIAL=";
/// Halves of the words with which allocators and debuggers mark memory that was never written.
const MEMORY_MARKS: [u16; 5] = [0xbaad, 0xf00d, 0xdead, 0xbeef, 0xfeee];
/// A whole part with no sRGB channel above this is black for want of a colour.
const UNSET_BLACK: u8 = 16;
/// CAD programs' default greys are at least this light. A darker one was chosen.
const DEFAULT_GREY: u8 = 96;

/// Each of the values once, in rising order.
fn distinct(values: impl Iterator<Item = u16>) -> Vec<u16> {
    let mut is_used = vec![false; 1 << 16];
    values.for_each(|value| is_used[usize::from(value)] = true);
    (0..=u16::MAX).filter(|&value| is_used[usize::from(value)]).collect()
}

/// One linear colour for each facet, or none if the part is uncoloured.
pub(super) fn read(header: &[u8], facets: &[[u8; FACET]], warn: impl Fn(Error)) -> Vec<[f32; 4]> {
    let bits = |facet: &[u8; FACET]| u16::from_le_bytes([facet[48], facet[49]]);
    let first = facets.first().map_or(0, bits);
    let is_even = |run: &[[u8; FACET]]| run.iter().all(|facet| bits(facet) == first);
    let is_uniform = !parallel::map(facets.chunks(GRAIN), is_even).contains(&false);
    let values = if is_uniform { vec![first] } else { distinct(facets.iter().map(bits)) };
    let convention = Convention::detect(header, &values);
    let mut colors = values.iter().map(|&bits| convention.srgb(bits));
    let first = colors.next().flatten();
    if colors.all(|color| color == first) && first.is_none_or(|rgb| convention.is_default(rgb)) {
        if convention.own_flag.is_none() && values.iter().filter(|&&bits| bits != 0).count() > 1 {
            let message = "the facets' attribute bytes vary, but follow no convention for colour";
            warn(Error::invalid(format!("{message}, so they are left out")));
        }
        return Vec::new();
    }
    let levels: [f32; 32] =
        std::array::from_fn(|level| linear_from_srgb(level as f64 / 31.0) as f32);
    let part = convention.part.map_or(CLAY, |[r, g, b]| Color::srgb(r, g, b));
    let color = |facet| match convention.levels(bits(facet)) {
        Some(own) => Color::from(own.map(|level| levels[usize::from(level)])).into(),
        None => part.into(),
    };
    facets.iter().map(color).collect()
}

/// How one file holds its colours.
struct Convention {
    /// Whether the header has `COLOR=`, which means that red is in the lowest bits.
    has_keyword: bool,
    /// The top bit of a facet with a colour of its own, or `None` if the bits are not colours.
    own_flag: Option<u16>,
    /// The sRGB colour of the other facets.
    part: Option<[u8; 3]>,
}

impl Convention {
    /// `values` are the distinct values of the facets' spare bits.
    fn detect(header: &[u8], values: &[u16]) -> Self {
        let rest = memchr::memmem::find(header, b"COLOR=").map(|at| &header[at + 6..]);
        let is_meshlab = rest.is_some_and(|rest| rest.starts_with(MESHLAB_PLACEHOLDER));
        // Some programs follow the keyword with padding or more words.
        let is_text = |rgba: &[u8; 4]| rgba.iter().all(|byte| matches!(byte, 0 | b' '..=b'~'));
        let rgba = rest.and_then(<[u8]>::first_chunk).filter(|rgba| !is_meshlab && !is_text(rgba));
        let part = rgba.map(|&[r, g, b, _]| [r, g, b]);
        // Zero is what a program that knows nothing of colour writes, so it is evidence of nothing.
        let count = |flag| values.iter().filter(|&&v| v & FLAG == flag && v & !FLAG != 0).count();
        let (set, clear) = (count(FLAG), count(0));
        let own_flag = match (values, rest) {
            (&[only], _) if is_padding(only) => None,
            _ if is_meshlab && set > 0 => Some(FLAG),
            (_, Some(_)) if clear > 0 => Some(0),
            // Magics ignores the bits under a set flag, so it would not vary them.
            (_, Some(_)) => (set > 1).then_some(FLAG),
            // Likewise, VisCAM would not vary the bits under a clear flag.
            (_, None) => (set > 0 && clear <= 1).then_some(FLAG),
        };
        Self { has_keyword: rest.is_some(), own_flag, part }
    }

    /// A facet's own red, green and blue, from 0 to 31.
    fn levels(&self, bits: u16) -> Option<[u8; 3]> {
        let shifts = if self.has_keyword { [0, 5, 10] } else { [10, 5, 0] };
        (Some(bits & FLAG) == self.own_flag).then(|| shifts.map(|shift| (bits >> shift & 31) as u8))
    }

    /// A facet's colour to the nearest few codes, if it has one.
    fn srgb(&self, bits: u16) -> Option<[u8; 3]> {
        self.levels(bits).map(|levels| levels.map(|level| level << 3)).or(self.part)
    }

    /// Whether a part that is all of this sRGB colour has had no colour chosen for it.
    fn is_default(&self, [r, g, b]: [u8; 3]) -> bool {
        let is_light_grey = r == g && g == b && r >= DEFAULT_GREY;
        r.max(g).max(b) <= UNSET_BLACK || (self.has_keyword && is_light_grey)
    }
}

/// Whether bits that are the same on every facet are one byte repeated, such as two spaces, or a
/// mark of unwritten memory.
fn is_padding(bits: u16) -> bool {
    bits == bits.swap_bytes() || MEMORY_MARKS.contains(&bits)
}
