//! A [`Frame`] straight to a file, drawn and encoded a band of rows at a time.

use std::fmt;
use std::io::{BufWriter, Write};
use std::path::Path;

use super::depth_png::DepthPngEncoder;
use super::encoder::RowEncoder;
use super::exr::ExrEncoder;
use super::false_color::{self, DepthRamp};
use super::pass::PassArray;
use super::{OutputFile, OutputFormat, Pass, npy, write_error};
use crate::error::{Error, ErrorKind, Result, Warning};
use crate::render::Frame;

/// Where [`Frame::write_all`] is to write one pass, and in what format.
pub struct Destination<'a> {
    pass: Pass,
    format: OutputFormat,
    out: &'a mut dyn Write,
    name: Option<&'a Path>,
}

impl<'a> Destination<'a> {
    /// `pass`, as `format`, into `out`.
    pub fn new(pass: Pass, format: OutputFormat, out: &'a mut dyn Write) -> Self {
        Self { pass, format, out, name: None }
    }

    /// Gives the file that an error in writing it is to name.
    #[must_use]
    pub fn named(self, name: &'a Path) -> Self {
        Self { name: Some(name), ..self }
    }
}

impl fmt::Debug for Destination<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Destination({:?} as {:?})", self.pass, self.format)
    }
}

impl Frame<'_> {
    /// Draws a pass into a file, whole or not at all, in the format that its extension names.
    ///
    /// ```
    /// use clipless::{Pass, Renderer, Scene};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let folder = folder.path();
    /// let (renderer, scene) = (Renderer::new()?, Scene::default());
    /// let frame = renderer.frame(&scene)?;
    /// frame.save(Pass::Color, folder.join("picture.png"))?;
    /// frame.save(Pass::Depth, folder.join("depth.npy"))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`OutputFormat::of`] and [`write`](Self::write).
    pub fn save(&self, pass: Pass, path: impl AsRef<Path>) -> Result<()> {
        let format = OutputFormat::of(&path)?;
        OutputFile::fill(path.as_ref(), |file| self.write(pass, format, file, |_| {}))
    }

    /// Draws a pass into `out`, holding only a band of rows in memory however large it is. The
    /// exceptions are WebP, which holds four bytes for each pixel, and GIF, which holds one.
    ///
    /// After each band, `progress` is told how many rows that band had.
    ///
    /// # Errors
    ///
    /// If `format` cannot hold `pass` or a picture of this size, or `out` fails.
    pub fn write(
        &self,
        pass: Pass,
        format: OutputFormat,
        mut out: impl Write,
        progress: impl FnMut(u32),
    ) -> Result<()> {
        self.write_all(vec![Destination::new(pass, format, &mut out)], progress).map(drop)
    }

    /// As [`write`](Self::write) for several passes at once, which are then rasterized together.
    /// It returns a warning for each file that could not hold all of its values.
    ///
    /// ```
    /// use clipless::{Destination, OutputFormat, Pass, Renderer, Scene};
    ///
    /// let (mut depth, mut ids, mut scene) = (Vec::new(), Vec::new(), Scene::default());
    /// scene.image.size = [64, 64];
    /// let destinations = vec![
    ///     Destination::new(Pass::Depth, OutputFormat::Exr, &mut depth),
    ///     Destination::new(Pass::Ids, OutputFormat::Npy, &mut ids),
    /// ];
    /// Renderer::new()?.frame(&scene)?.write_all(destinations, |_| {})?;
    /// # Ok::<(), clipless::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn write_all(
        &self,
        destinations: Vec<Destination<'_>>,
        mut progress: impl FnMut(u32),
    ) -> Result<Vec<Warning>> {
        self.write_bands(destinations, &mut progress)
    }

    fn write_bands(
        &self,
        destinations: Vec<Destination<'_>>,
        progress: &mut dyn FnMut(u32),
    ) -> Result<Vec<Warning>> {
        let wanted: Vec<_> = destinations.iter().map(|destination| destination.pass).collect();
        let mut writers = Vec::new();
        for Destination { pass, format, out, name } in destinations {
            let blame = move |error: Error| match name {
                Some(name) => error.in_file(name),
                None => error,
            };
            writers.push((PassWriter::new(self, pass, format, out).map_err(blame)?, blame));
        }
        self.for_each_band(&wanted, |band| {
            for ((writer, blame), &pass) in writers.iter_mut().zip(&wanted) {
                writer.write_rows(band.array(pass)).map_err(*blame)?;
            }
            progress(band.passes.size[1]);
            Ok(())
        })?;
        let mut warnings = Vec::new();
        for (writer, blame) in writers {
            warnings.extend(writer.finish().map_err(blame)?.map(blame).map(Warning));
        }
        Ok(warnings)
    }

    /// The greys of a depth picture depend on the range of all the depths. Drawing them twice
    /// saves keeping them.
    fn depth_ramp(&self) -> Result<DepthRamp> {
        let mut ramp = DepthRamp::EMPTY;
        self.for_each_band(&[Pass::Depth], |band| {
            ramp = ramp.including(&band.passes.depth);
            Ok(())
        })?;
        Ok(ramp)
    }
}

/// Encodes one pass.
enum PassWriter<'a> {
    Picture(Box<RowEncoder<&'a mut dyn Write>>, DepthRamp),
    Npy(BufWriter<&'a mut dyn Write>),
    Exr(&'a mut dyn Write, Box<ExrEncoder>),
    Depth(Box<DepthPngEncoder<&'a mut dyn Write>>),
}

impl<'a> PassWriter<'a> {
    fn new(
        frame: &Frame<'_>,
        pass: Pass,
        format: OutputFormat,
        out: &'a mut dyn Write,
    ) -> Result<Self> {
        Ok(match (format, pass.kind()) {
            (OutputFormat::Npy, kind) => {
                let mut out = BufWriter::new(out);
                npy::write_header(&mut out, frame.size(), kind).map_err(write_error)?;
                Self::Npy(out)
            }
            (OutputFormat::Exr, PassArray::Color(_)) => {
                let message = "the picture has 8 bits a channel, and cannot be written as .exr";
                return Err(Error::new(ErrorKind::Unsupported, message).with_help("use .png"));
            }
            (OutputFormat::Exr, kind) => Self::Exr(out, ExrEncoder::new(frame.size(), kind).into()),
            (OutputFormat::DepthPng { scale }, _) if pass == Pass::Depth => {
                format.check(frame.size())?;
                Self::Depth(
                    DepthPngEncoder::new(out, frame.size(), scale).map_err(write_error)?.into(),
                )
            }
            _ => {
                let has_alpha =
                    pass == Pass::BaseColor || pass == Pass::Color && !frame.is_opaque();
                let encoder = RowEncoder::new(out, format, frame.size(), has_alpha, None)?;
                let ramp = if pass == Pass::Depth { frame.depth_ramp()? } else { DepthRamp::EMPTY };
                Self::Picture(encoder.into(), ramp)
            }
        })
    }

    fn write_rows(&mut self, array: PassArray<'_>) -> Result<()> {
        let written = match self {
            Self::Picture(encoder, ramp) => encoder.write_rows(&false_color::paint(array, *ramp)),
            Self::Npy(out) => npy::write_values(out, array),
            Self::Exr(_, encoder) => encoder.write_rows(array),
            Self::Depth(encoder) => encoder.write_rows(bytemuck::cast_slice(array.bytes())),
        };
        written.map_err(write_error)
    }

    /// Returns a warning if values were left out.
    fn finish(self) -> Result<Option<Error>> {
        let finished = match self {
            Self::Picture(encoder, ..) => return encoder.finish().map(|()| None),
            Self::Depth(encoder) => return encoder.finish().map_err(write_error),
            Self::Npy(mut out) => out.flush(),
            Self::Exr(mut out, encoder) => encoder.finish(&mut out).and_then(|()| out.flush()),
        };
        finished.map(|()| None).map_err(write_error)
    }
}
