//! How two images differ: in how many pixels, by how much, and where.

use std::fmt::{self, Display};
use std::path::Path;

use serde_json::{Value, json};

use super::compared::{ComparedImage, Levels};
use super::perceptual::Flip;
use crate::error::{Printable, Result};
use crate::tiles::Image;

/// The comparison of two images, pixel by pixel and alpha included. It displays as a few lines.
///
/// Amounts are in *levels*, the steps of 8-bit sRGB. Deeper images differ by fractions of one.
///
/// ```
/// use clipless::{Image, golden::Difference};
///
/// let expected = Image::new([2, 1], vec![[0, 0, 0, 255], [9, 9, 9, 255]])?;
/// let actual = Image::new([2, 1], vec![[0, 0, 0, 255], [9, 12, 9, 255]])?;
/// let difference = Difference::between(&expected, &actual);
/// assert!(!difference.is_identical());
/// assert_eq!(difference.pixels_over(2.0), Some(1));
/// assert_eq!(difference.pixels_over(3.0), Some(0));
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone)]
pub struct Difference {
    pub(super) expected: ComparedImage,
    pub(super) actual: ComparedImage,
    /// `None` if the images are the same, or of different sizes.
    pub(super) changes: Option<Changes>,
}

/// The pixels that differ, summed up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Changes {
    pub count: u64,
    pub largest: f64,
    /// The first pixel that differs by `largest`.
    pub largest_at: [u32; 2],
    /// The top left and bottom right pixels of the box around them all.
    pub bounds: [[u32; 2]; 2],
    pub flip: Option<Flip>,
}

impl Difference {
    /// Compares two images.
    pub fn between(expected: &Image, actual: &Image) -> Self {
        Self::new(expected.into(), actual.into())
    }

    /// Compares two image files at their full depth, whatever their formats.
    ///
    /// # Errors
    ///
    /// If one cannot be read, or is not a still image.
    pub fn between_files(expected: impl AsRef<Path>, actual: impl AsRef<Path>) -> Result<Self> {
        Ok(Self::new(
            ComparedImage::load(expected.as_ref())?,
            ComparedImage::load(actual.as_ref())?,
        ))
    }

    pub(super) fn new(expected: ComparedImage, actual: ComparedImage) -> Self {
        let mut difference = Self { expected, actual, changes: None };
        difference.changes = difference.find_changes();
        difference
    }

    /// Whether the images have the same size and the same pixels.
    pub fn is_identical(&self) -> bool {
        self.sizes_match() && self.changes.is_none()
    }

    /// How many pixels have a channel that is more than `levels` off. `None` if the sizes differ.
    pub fn pixels_over(&self, levels: f64) -> Option<u64> {
        Some(self.distances()?.filter(|&distance| distance > levels).count() as u64)
    }

    /// A dim copy of the expected image, on which the pixels that differ stand out: magenta for
    /// the smallest difference, through to yellow for the largest. `None` if the sizes differ.
    pub fn image(&self) -> Option<Image> {
        let largest = self.changes.map_or(0.0, |changes| changes.largest);
        let color = |index| match self.distance(index) {
            0.0 => dimmed(self.expected.levels(index)),
            distance => highlight(distance, largest),
        };
        self.sizes_match().then(|| Image::from_fn(self.expected.size, color))
    }

    /// The figures as a JSON object on one line, with the keys that `clipless diff --json` has for them.
    pub fn to_json(&self) -> String {
        self.json().to_string()
    }

    pub(super) fn json(&self) -> Value {
        let (changes, comparable) = (self.changes, self.sizes_match().then_some(self.changes));
        json!({
            "identical": self.is_identical(),
            "sizes": [self.expected.size, self.actual.size],
            "software": [self.expected.software, self.actual.software],
            "differing": comparable.map(|changes| changes.map_or(0, |changes| changes.count)),
            "largest": comparable.map(|changes| changes.map_or(0.0, |changes| changes.largest)),
            "largest_at": changes.map(|changes| changes.largest_at),
            "bounds": changes.map(|changes| changes.bounds),
            "flip": comparable.map(|changes| changes.map_or(Some(Flip::default()), |it| it.flip)),
        })
    }

    fn sizes_match(&self) -> bool {
        self.expected.size == self.actual.size
    }

    /// The largest difference between the channels of one pixel.
    fn distance(&self, index: usize) -> f64 {
        let channels = self.expected.levels(index).into_iter().zip(self.actual.levels(index));
        channels.map(|(a, b)| channel_distance(a, b)).fold(0.0, f64::max)
    }

    pub(super) fn distances(&self) -> Option<impl Iterator<Item = f64>> {
        let indices = 0..self.expected.pixel_count();
        self.sizes_match().then(|| indices.map(|index| self.distance(index)))
    }

    fn find_changes(&self) -> Option<Changes> {
        let width = self.expected.size[0] as usize;
        let differing = self.distances()?.enumerate().filter(|&(_, distance)| distance > 0.0);
        let each = differing.map(|(index, largest)| {
            let at = [(index % width) as u32, (index / width) as u32];
            Changes { count: 1, largest, largest_at: at, bounds: [at, at], flip: None }
        });
        let changes = each.reduce(Changes::merge)?;
        Some(Changes { flip: Flip::between(&self.expected, &self.actual), ..changes })
    }

    /// The two versions of clipless that drew the images, if that is what drew them and they differ.
    fn versions(&self) -> Option<[&str; 2]> {
        let [old, new] = [&self.expected, &self.actual]
            .map(|picture| picture.software.as_deref()?.strip_prefix("clipless "));
        (old != new).then_some([old?, new?])
    }

    fn describe(&self, changes: Changes, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Changes { count, largest, largest_at: [x, y], bounds, flip } = changes;
        let [[left, top], [right, bottom]] = bounds;
        let total = self.expected.pixel_count();
        let share = Brief(100.0 * count as f64 / total as f64);
        let verb = if count == 1 { "differs" } else { "differ" };
        writeln!(f, "{count} of {total} pixels {verb} ({share}%)")?;
        writeln!(f, "largest difference: {} of 255 levels, at ({x}, {y})", Brief(largest))?;
        write!(f, "all within: ({left}, {top}) to ({right}, {bottom})")?;
        flip.map_or(Ok(()), |Flip { mean, max }| {
            write!(f, "\nFLIP: mean {}, largest {}", Brief(mean.into()), Brief(max.into()))
        })
    }
}

impl Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([width, height], [other_width, other_height]) = (self.expected.size, self.actual.size);
        match self.changes {
            Some(changes) => self.describe(changes, f)?,
            None if self.sizes_match() => return write!(f, "identical: {width}x{height}"),
            None => {
                write!(f, "the sizes differ: {width}x{height} and {other_width}x{other_height}")?
            }
        }
        self.versions().map_or(Ok(()), |versions| {
            let [old, new] = versions.map(Printable);
            write!(f, "\nthe versions differ: drawn by clipless {old} and by {new}")?;
            f.write_str("; the upgrade notes list what changed")
        })
    }
}

impl fmt::Debug for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Difference({})", self.json())
    }
}

impl Changes {
    fn merge(self, later: Self) -> Self {
        let ([low, high], [later_low, later_high]) = (self.bounds, later.bounds);
        let low = [0, 1].map(|axis| low[axis].min(later_low[axis]));
        let high = [0, 1].map(|axis| high[axis].max(later_high[axis]));
        let worst = if later.largest > self.largest { later } else { self };
        Self { count: self.count + later.count, bounds: [low, high], ..worst }
    }
}

/// Floating-point images may hold infinities and NaNs. Each equals itself, and is infinitely far
/// from anything else.
fn channel_distance(a: f64, b: f64) -> f64 {
    match (a.is_nan(), b.is_nan()) {
        (true, true) => 0.0,
        (false, false) if a == b => 0.0,
        (false, false) => (a - b).abs(),
        _ => f64::INFINITY,
    }
}

fn dimmed([r, g, b, alpha]: Levels) -> [u8; 4] {
    let luma = (0.25 * r + 0.625 * g + 0.125 * b) * alpha / 255.0;
    let grey = 16 + luma as u8 / 3;
    [grey, grey, grey, 255]
}

/// Even the faintest difference gets a colour that no dimmed pixel comes near.
fn highlight(distance: f64, largest: f64) -> [u8; 4] {
    let heat = if distance < largest { (255.0 * distance / largest) as u8 } else { 255 };
    [255, heat, 255 - heat, 255]
}

/// A positive number to three significant digits, so that a small one never shows as zero.
struct Brief(f64);

impl Display for Brief {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        format!("{:.2e}", self.0).parse().unwrap_or(self.0).fmt(f)
    }
}
