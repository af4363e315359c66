//! The vertex colours of an OBJ file: after a vertex's position, or in ZBrush's comments.

use super::parse::{NO_COLOR, ObjPiece};
use crate::error::Error;
use crate::formats::readers::meshes::{attributes, counted};

/// A filter may leave a colour a little below 0. One below this is a component of a normal.
const LEAST_CHANNEL: f32 = -0.5;

/// The linear colour of each vertex, or nothing if they have none. Takes them out of the pieces.
pub(super) fn read(pieces: &mut [ObjPiece], text: &str, warn: impl Fn(Error)) -> Vec<[f32; 4]> {
    if pieces.iter().all(|piece| piece.colors.is_empty()) {
        return polypaint(text, pieces.iter().map(|piece| piece.positions.len()).sum(), warn);
    }
    pieces.iter_mut().for_each(|piece| piece.colors.resize(piece.positions.len(), NO_COLOR));
    let mut colors = super::join(pieces, |piece| &mut piece.colors);
    let is_direction = |&[x, y, z, _]: &[f32; 4]| (x * x + y * y + z * z - 1.0).abs() < 0.1;
    let is_negative = |color: &[f32; 4]| color[..3].iter().any(|&value| value < LEAST_CHANNEL);
    if colors.iter().any(is_negative) && colors.iter().all(is_direction) {
        let message = "the three numbers after each position are not a colour, and are left out";
        warn(Error::invalid(message).with_help("write normals as `vn` statements"));
        return Vec::new();
    }
    let white = attributes::guess_white(&colors);
    if colors.iter().any(|&[.., alpha]| alpha > 0.0 && alpha < white && alpha != 1.0) {
        warn(Error::invalid("the fourth number of a vertex's colour is left out"));
    }
    colors.iter_mut().for_each(|color| color[3] = white);
    attributes::decode_colors(&mut colors, white);
    colors
}

/// ZBrush writes lines of `#MRGB` and eight hexadecimal digits a vertex: a mask, red, green, blue.
fn polypaint(text: &str, vertices: usize, warn: impl Fn(Error)) -> Vec<[f32; 4]> {
    const MARK: &str = "\n#MRGB";
    let lines = memchr::memmem::find_iter(text.as_bytes(), MARK).map(|at| {
        let rest = text[at + MARK.len()..].trim_start_matches([' ', '\t']);
        rest.split(|digit: char| !digit.is_ascii_hexdigit()).next().unwrap_or_default()
    });
    let words = lines.flat_map(|line| (0..line.len() / 8).map(move |at| &line[8 * at..][..8]));
    let color = |word: &str| {
        let [_, r, g, b] = u32::from_str_radix(word, 16).unwrap_or_default().to_be_bytes();
        [r, g, b, u8::MAX].map(f32::from)
    };
    let mut colors = Vec::from_iter(words.map(color));
    // A model that was never painted is white all over.
    if colors.iter().all(|&color| color == [255.0; 4]) {
        return Vec::new();
    } else if colors.len() != vertices {
        let colors = counted(colors.len(), "colour", "colours");
        let vertices = counted(vertices, "vertex", "vertices");
        warn(Error::invalid(format!("#MRGB gives {colors} for {vertices}, so it is left out")));
        return Vec::new();
    }
    attributes::decode_colors(&mut colors, 255.0);
    colors
}
