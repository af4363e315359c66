//! Depth as the whole numbers of a 16-bit PNG, as depth cameras save it.

use std::io::{self, BufWriter, Write};

use super::png::{PngChannels, PngEncoder};
use crate::error::{Error, ErrorKind};

pub(super) struct DepthPngEncoder<W: Write> {
    png: PngEncoder<BufWriter<W>>,
    scale: f64,
    /// Whether some finite depth did not fit.
    has_lost: bool,
}

impl<W: Write> DepthPngEncoder<W> {
    pub fn new(out: W, size: [u32; 2], scale: u32) -> io::Result<Self> {
        let png = PngEncoder::new(BufWriter::new(out), size, PngChannels::Depth { scale }, None)?;
        Ok(Self { png, scale: scale.into(), has_lost: false })
    }

    pub fn write_rows(&mut self, depths: &[f32]) -> io::Result<()> {
        let encode = |&depth: &f32| {
            // The cast saturates, so a depth that is negative or NaN becomes 0.
            let code = u16::try_from((f64::from(depth) * self.scale + 0.5) as u32).unwrap_or(0);
            self.has_lost |= code == 0 && depth != 0.0 && depth.is_finite();
            let [high, low] = code.to_be_bytes();
            [high, low, 0, 0]
        };
        let pixels: Vec<_> = depths.iter().map(encode).collect();
        self.png.write_rows(&pixels)
    }

    /// Returns a warning if depths were left out.
    pub fn finish(self) -> io::Result<Option<Error>> {
        self.png.finish()?.flush()?;
        let [least, most] = [1, u16::MAX].map(|code| f64::from(code) / self.scale);
        let message = format!("depths that are not from {least} to {most} are written as 0");
        let help = "choose another scale, scale the model to a unit box, or write .npy or .exr";
        Ok(self.has_lost.then(|| Error::new(ErrorKind::Limit, message).with_help(help)))
    }
}
