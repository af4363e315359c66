//! Panels of text over the picture.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

use super::screen::{Screen, mix};

const WEIGHT: FontWeight = FontWeight::Regular;
const HEIGHT: RasterHeight = RasterHeight::Size20;
/// The room for one character. Lengths here are in a finished picture's pixels.
const CELL: [usize; 2] = [get_raster_width(WEIGHT, HEIGHT), HEIGHT.val()];
/// The gap around a panel, and the gap between its edge and its text.
const MARGIN: usize = 8;
const INK: u32 = 0xff_ffff;
const OPACITY: u8 = 220;

pub const PLAIN: u32 = 0x10_1214;
pub const ALARM: u32 = 0x70_1414;

/// Writes `text` on a panel of this colour below the row `top`, and gives the row where it ends.
/// Long lines wrap, and what still does not fit is cut off.
pub fn panel(screen: &mut Screen, text: &str, color: u32, top: usize) -> usize {
    let room = (screen.picture_size()[0] as usize).saturating_sub(4 * MARGIN);
    let lines: Vec<Vec<char>> = text.lines().map(|line| line.chars().collect()).collect();
    let lines: Vec<_> = lines.iter().flat_map(|it| it.chunks((room / CELL[0]).max(1))).collect();
    let columns = lines.iter().map(|line| line.len()).max().unwrap_or(0);
    let size = [columns * CELL[0] + 2 * MARGIN, lines.len() * CELL[1] + 2 * MARGIN];
    tint(screen, [MARGIN, top + MARGIN], size, color, |_, _| OPACITY);
    for (row, line) in lines.iter().enumerate() {
        for (column, &character) in line.iter().enumerate() {
            let glyph = |character| get_raster(character, WEIGHT, HEIGHT);
            let Some(glyph) = glyph(character).or_else(|| glyph('?')) else { continue };
            let corner = [2 * MARGIN + column * CELL[0], top + 2 * MARGIN + row * CELL[1]];
            tint(screen, corner, CELL, INK, |x, y| glyph.pixel(x, y).unwrap_or(0));
        }
    }
    top + MARGIN + size[1]
}

/// Mixes a colour into a rectangle, by an `amount` that depends on the place within it.
fn tint(
    screen: &mut Screen,
    corner: [usize; 2],
    size: [usize; 2],
    color: u32,
    amount: impl Fn(usize, usize) -> u8,
) {
    let scale = screen.scale;
    let lines = screen.pixels.chunks_mut(screen.size[0]).skip(corner[1] * scale);
    for (y, line) in lines.take(size[1] * scale).enumerate() {
        for (x, pixel) in line.iter_mut().skip(corner[0] * scale).take(size[0] * scale).enumerate()
        {
            *pixel = mix(*pixel, color, amount(x / scale, y / scale));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_line_wraps_and_any_screen_takes_any_text() {
        let text = "0123456789 é 日本";
        let mut screen = Screen::new([4 * MARGIN + 10 * CELL[0], 100], 1);
        assert_eq!(panel(&mut screen, text, PLAIN, 0), 3 * MARGIN + 2 * CELL[1]);
        assert!(screen.pixels.iter().any(|pixel| pixel & 0xff > 0xc0));

        let mut screen = Screen::new([1, 1], 3);
        panel(&mut screen, text, ALARM, 0);
        assert_eq!(screen.pixels, [0]);
    }
}
