//! `clipless bench`: how long a frame takes, from the loaded scene to finished pixels in memory.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use clap::{Args, ValueEnum, ValueHint};
use clipless::{Buffers, Renderer, Result};
use serde::Serialize;

use crate::flags::SceneFlags;
use crate::status::ExitStatus;
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  clipless bench scene.toml --frames 100 --passes depth,ids
  CLIPLESS_SIMD=scalar clipless bench bunny.obj --threads 1 --json";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Bench {
    /// A scene file or a model
    #[arg(value_hint = ValueHint::FilePath)]
    input: PathBuf,

    /// How many frames to time, after one that warms up
    #[arg(long, value_name = "N", default_value_t = 20)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: u32,

    /// Draw these passes too, as well as the colour
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    passes: Vec<TimedPass>,

    /// Print the figures as JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    scene: SceneFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum TimedPass {
    Depth,
    Normals,
    CameraNormals,
    BaseColor,
    Ids,
    TriangleIds,
}

#[derive(Serialize)]
struct Figures {
    median_ms: f64,
    min_ms: f64,
    max_ms: f64,
    /// The time of the warm-up frame, which also builds the meshes' clusters and the mipmaps.
    first_ms: f64,
    load_ms: f64,
    frames: u32,
    size: [u32; 2],
    samples: u32,
    supersample: u32,
    triangles: u64,
    simd: String,
    threads: usize,
}

impl Bench {
    pub fn run(self) -> Result<ExitStatus> {
        // The frames are timed on one of the pool's threads, where `render` draws them too.
        let figures = rayon::scope(|_| self.measure())?;
        if self.json { terminal::print_json(&figures) } else { terminal::print(figures) }?;
        Ok(ExitStatus::Done)
    }

    fn measure(&self) -> Result<Figures> {
        let renderer = Renderer::new()?;
        let start = Instant::now();
        let scene = self.scene.load(&self.input)?.scene;
        let load_ms = milliseconds_since(start);

        let size = scene.image.size;
        let wants = |pass| self.passes.contains(&pass);
        let (mut color, mut depth) = (room(size, true)?, room(size, wants(TimedPass::Depth))?);
        let mut normals = room(size, wants(TimedPass::Normals))?;
        let mut ids = room(size, wants(TimedPass::Ids))?;
        let mut triangle_ids = room(size, wants(TimedPass::TriangleIds))?;
        let mut camera_normals = room(size, wants(TimedPass::CameraNormals))?;
        let mut base_color = room(size, wants(TimedPass::BaseColor))?;
        let mut time_frame = || -> Result<f64> {
            let mut buffers = Buffers::default();
            (buffers.color, buffers.depth) = (color.as_deref_mut(), depth.as_deref_mut());
            (buffers.normals, buffers.ids) = (normals.as_deref_mut(), ids.as_deref_mut());
            buffers.triangle_ids = triangle_ids.as_deref_mut();
            buffers.camera_normals = camera_normals.as_deref_mut();
            buffers.base_color = base_color.as_deref_mut();
            let start = Instant::now();
            // A renderer that had drawn the scene would have kept its environment's shadows.
            Renderer::with_simd(renderer.simd())
                .frame(&scene)?
                .draw_into(0..size[1], black_box(buffers))?;
            Ok(milliseconds_since(start))
        };
        let first_ms = time_frame().map_err(|error| error.in_file(&self.input))?;
        let mut times = (0..self.frames).map(|_| time_frame()).collect::<Result<Vec<_>>>()?;
        times.sort_by(f64::total_cmp);

        let last = times.len() - 1;
        Ok(Figures {
            median_ms: times[last / 2].midpoint(times[last.div_ceil(2)]),
            min_ms: times[0],
            max_ms: times[last],
            first_ms,
            load_ms,
            frames: self.frames,
            size,
            samples: scene.image.samples as u32,
            supersample: scene.image.supersample,
            triangles: scene.triangle_count(),
            simd: renderer.simd().to_string(),
            threads: rayon::current_num_threads(),
        })
    }
}

/// A value for each pixel, if it `is_wanted`.
fn room<T: bytemuck::Zeroable>(
    [width, height]: [u32; 2],
    is_wanted: bool,
) -> Result<Option<Vec<T>>> {
    let area = (width as usize).saturating_mul(height as usize);
    let values = is_wanted.then(|| bytemuck::allocation::try_zeroed_vec(area)).transpose();
    values.map_err(|()| terminal::invalid("there is not enough memory for the pixels"))
}

fn milliseconds_since(start: Instant) -> f64 {
    start.elapsed().as_nanos() as f64 / 1e6
}

impl std::fmt::Display for Figures {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { median_ms, min_ms, max_ms, frames, size: [width, height], .. } = self;
        writeln!(
            f,
            "frame      {median_ms:.2} ms (median of {frames}, from {min_ms:.2} to {max_ms:.2})"
        )?;
        writeln!(f, "first      {:.2} ms", self.first_ms)?;
        writeln!(f, "load       {:.2} ms", self.load_ms)?;
        writeln!(f, "size       {width}x{height}")?;
        match self.supersample {
            1 => writeln!(f, "samples    {}", self.samples)?,
            factor => writeln!(f, "samples    {}, supersampled {factor}x{factor}", self.samples)?,
        }
        writeln!(f, "triangles  {}", self.triangles)?;
        writeln!(f, "simd       {}", self.simd)?;
        write!(f, "threads    {}", self.threads)
    }
}
