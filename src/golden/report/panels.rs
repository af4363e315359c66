//! The pictures of an outcome, encoded for the HTML report.

use std::fmt::{self, Display};

use base64::display::Base64Display;
use base64::prelude::BASE64_STANDARD;

use crate::golden::compared::ComparedImage;
use crate::golden::{Difference, Outcome, Status};
use crate::tiles::Image;

/// A scene that passed is shown no larger than this on either side.
const THUMBNAIL_SIDE: u32 = 160;

#[derive(Clone, Debug, Default)]
pub(super) struct Panels {
    pub expected: Option<Embedded>,
    pub actual: Option<Embedded>,
    pub difference: Option<Embedded>,
    /// The pixel that differs most.
    pub worst: Option<[u32; 2]>,
}

/// A PNG. It displays as the attributes of an `img` element.
#[derive(Clone, Debug)]
pub(super) struct Embedded {
    size: [u32; 2],
    png: Vec<u8>,
}

impl Panels {
    pub fn of(outcome: &Outcome) -> Self {
        let (actual, difference) = (outcome.actual.as_ref(), outcome.difference.as_ref());
        let embed = |image: Option<Image>| Embedded::new(&image?);
        match outcome.status {
            Status::Passed => Self { actual: embed(actual.map(thumbnail)), ..Self::default() },
            Status::Orphan => {
                let golden = ComparedImage::load(&outcome.case.golden).ok();
                Self { expected: embed(golden.map(|golden| golden.rounded())), ..Self::default() }
            }
            // The golden is encoded afresh: a browser would apply any colour profile in its file.
            _ => Self {
                expected: embed(difference.map(|difference| difference.expected.rounded())),
                actual: actual.and_then(Embedded::new),
                difference: embed(difference.and_then(Difference::image)),
                worst: difference.and_then(|difference| Some(difference.changes?.largest_at)),
            },
        }
    }
}

impl Embedded {
    /// `None` for an image with no pixels, which PNG cannot hold.
    fn new(image: &Image) -> Option<Self> {
        let mut png = Vec::new();
        image.write_png(&mut png).ok()?;
        Some(Self { size: image.size(), png })
    }
}

impl Display for Embedded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([width, height], png) = (self.size, Base64Display::new(&self.png, &BASE64_STANDARD));
        write!(f, r#"width="{width}" height="{height}" src="data:image/png;base64,{png}""#)
    }
}

/// Averages square blocks of pixels, each weighted by its alpha so that edges get no dark fringe.
fn thumbnail(image: &Image) -> Image {
    let [width, height] = image.size();
    let step = width.max(height).div_ceil(THUMBNAIL_SIDE).max(1);
    let size = [width.div_ceil(step), height.div_ceil(step)];
    Image::from_fn(size, |index| {
        let (left, top) = (index as u32 % size[0] * step, index as u32 / size[0] * step);
        let block = (top..top + step).flat_map(|y| (left..left + step).map(move |x| (x, y)));
        let (mut color, mut alpha, mut count) = ([0; 3], 0, 0);
        for [r, g, b, a] in block.filter_map(|(x, y)| Some(image.pixel(x, y)?.map(u64::from))) {
            color = [color[0] + r * a, color[1] + g * a, color[2] + b * a];
            (alpha, count) = (alpha + a, count + 1);
        }
        let [r, g, b] = color.map(|sum| sum / alpha.max(1));
        [r, g, b, alpha / count].map(|level| level as u8)
    })
}
