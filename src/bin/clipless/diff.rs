//! `clipless diff`: any two images.

use std::path::{Path, PathBuf};

use clipless::Result;
use clipless::golden::Difference;

use crate::place::real_place;
use crate::sink;
use crate::status::ExitStatus;
use crate::terminal::{self, invalid};

const EXAMPLES: &str = "\
Examples:
  clipless diff old.png new.png -o changes.png
  clipless diff ours.png theirs.jpg --tolerance 8 --allow 200

Exit status: 0 the same or within the tolerance, 1 different, 2 an error.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Diff {
    /// The expected image: PNG, JPEG, WebP, BMP, TGA, TIFF, GIF, DDS, KTX2, EXR or Radiance HDR
    a: PathBuf,

    /// The image to compare with it
    b: PathBuf,

    /// Write a PNG that shows where they differ; - is standard output
    #[arg(short, long, value_name = "DIFF")]
    output: Option<PathBuf>,

    /// Print the figures as JSON
    #[arg(long)]
    json: bool,

    /// How far a channel may be off, in levels of 255
    #[arg(long, value_name = "LEVELS", default_value_t = 0.0, value_parser = levels)]
    #[arg(help_heading = "Tolerances, for images from other renderers")]
    tolerance: f64,

    /// How many pixels may be further off than that
    #[arg(long, value_name = "PIXELS", default_value_t = 0)]
    #[arg(help_heading = "Tolerances, for images from other renderers")]
    allow: u64,
}

impl Diff {
    pub fn run(self) -> Result<ExitStatus> {
        let is_piped = self.output.as_deref().is_some_and(sink::is_stdout);
        if is_piped && self.json {
            return Err(invalid("the JSON and an image cannot both go to standard output"));
        }
        let difference = Difference::between_files(&self.a, &self.b)?;
        if let Some(output) = &self.output {
            self.save_picture(&difference, output)?;
        }
        let over_tolerance = difference.pixels_over(self.tolerance);
        let passed = over_tolerance.is_some_and(|count| count <= self.allow);
        if self.json {
            terminal::print_json_text(&verdict(passed, over_tolerance, &difference))?;
        } else if !is_piped {
            terminal::print(&difference)?;
            over_tolerance.map_or(Ok(()), |count| self.print_tolerance(count))?;
        }
        Ok(if passed { ExitStatus::Done } else { ExitStatus::Different })
    }

    fn save_picture(&self, difference: &Difference, output: &Path) -> Result<()> {
        if [&self.a, &self.b].map(|input| real_place(input)).contains(&real_place(output)) {
            let error = invalid("the picture would replace an image that it compares");
            return Err(error.in_file(output).with_help("choose another name for -o"));
        }
        match difference.image() {
            Some(picture) if sink::is_stdout(output) => {
                sink::check_not_terminal(output)?;
                picture.write_png(std::io::stdout())?;
            }
            Some(picture) => picture.save(output)?,
            None => terminal::warning("no picture was written, because the sizes differ"),
        }
        Ok(())
    }

    fn print_tolerance(&self, count: u64) -> Result<()> {
        let Self { tolerance, allow, .. } = *self;
        if tolerance == 0.0 && allow == 0 {
            return Ok(());
        }
        terminal::print(format_args!(
            "pixels more than {tolerance} off: {count}, of {allow} allowed"
        ))
    }
}

/// What `--json` prints: the difference's own object, with two more keys at its start.
fn verdict(passed: bool, over_tolerance: Option<u64>, difference: &Difference) -> String {
    let over_tolerance = serde_json::Value::from(over_tolerance);
    let start = format!(r#"{{"passed":{passed},"over_tolerance":{over_tolerance},"#);
    difference.to_json().replacen('{', &start, 1)
}

fn levels(text: &str) -> Result<f64, &'static str> {
    let levels = text.parse().ok().filter(|levels| (0.0..f64::INFINITY).contains(levels));
    levels.ok_or("expected a number, 0 or more")
}
