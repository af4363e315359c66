//! Counts a sparse grid of finished pixels, which is all that an ordinary picture pays for diagnosis.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::color::srgb_from_linear;
use crate::scene::{Background, ImageSettings};

/// About how many pixels are counted along each side of the picture.
const GRID: u32 = 32;
/// Colours that differ by no more than this many sRGB codes are hard to tell apart.
const SAME_COLOR: u8 = 6;

/// How many pixels of each kind were counted in the rows that have been drawn.
#[derive(Default)]
pub struct Census {
    total: AtomicU64,
    shown: AtomicU64,
    white: AtomicU64,
    black: AtomicU64,
}

/// The counts of a [`Census`], as shares.
pub struct Shares {
    /// The share of the picture that differs from the background.
    pub shown: f64,
    /// The share of those pixels that is nearly white.
    pub white: f64,
    /// The share of those pixels that is nearly black.
    pub black: f64,
}

impl Census {
    /// Counts the grid's pixels in a band of whole rows.
    pub fn add(&self, image: &ImageSettings, first_row: u32, pixels: &[[u8; 4]]) {
        let [across, down] = image.size.map(|side| (side / GRID).max(1) as usize);
        let background = encoded(image.background);
        let rows = (first_row as usize..).zip(pixels.chunks_exact(image.size[0] as usize));
        let rows = rows.filter(|(y, _)| y % down == down / 2);
        let (mut total, mut shown, mut white, mut black) = (0, 0, 0, 0);
        for &pixel in rows.flat_map(|(_, row)| row[across / 2..].iter().step_by(across)) {
            total += 1;
            if background.is_none_or(|background| !looks_like(pixel, background)) {
                shown += 1;
                white += u64::from(pixel[..3].iter().all(|&code| code >= 200));
                black += u64::from(is_black(pixel));
            }
        }
        let counts = [
            (&self.total, total),
            (&self.shown, shown),
            (&self.white, white),
            (&self.black, black),
        ];
        counts.into_iter().for_each(|(count, more)| _ = count.fetch_add(more, Relaxed));
    }

    /// `None` until some of the grid has been drawn.
    pub fn shares(&self) -> Option<Shares> {
        let [total, shown, white, black] = [&self.total, &self.shown, &self.white, &self.black]
            .map(|count| count.load(Relaxed) as f64);
        let of_shown = |count: f64| count / shown.max(1.0);
        (total > 0.0).then(|| Shares {
            shown: shown / total,
            white: of_shown(white),
            black: of_shown(black),
        })
    }
}

/// The pixel that a background gives, if it is the same everywhere.
pub fn encoded(background: Background) -> Option<[u8; 4]> {
    let code = |share: f64| (255.0 * share).round() as u8;
    match background {
        Background::Color(color) => {
            let [r, g, b] = color.rgb().map(|light| code(srgb_from_linear(light.into())));
            Some([r, g, b, code(color.a.into())])
        }
        Background::Transparent => Some([0; 4]),
        Background::Environment => None,
    }
}

/// Whether two pixels are hard to tell apart. Clear ones are alike whatever their colours.
pub fn looks_like(a: [u8; 4], b: [u8; 4]) -> bool {
    a[3].max(b[3]) == 0 || a.into_iter().zip(b).all(|(a, b)| a.abs_diff(b) <= SAME_COLOR)
}

pub fn is_black([r, g, b, _]: [u8; 4]) -> bool {
    looks_like([r, g, b, u8::MAX], [0, 0, 0, u8::MAX])
}
