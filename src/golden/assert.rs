//! Goldens as assertions, for `#[test]` functions.

use std::path::{Path, PathBuf};

use super::outcome::Outcome;
use super::report::Report;
use super::suite::Case;
use crate::error::{Error, Result};
use crate::render::Renderer;
use crate::tiles::Image;

/// The environment variable that approves.
const UPDATE: &str = "CLIPLESS_UPDATE";
const CARGO_TEST: &str = "cargo test";

/// Asserts that a scene file or a model is drawn exactly as the PNG at `golden`.
///
/// With `CLIPLESS_UPDATE=1` in the environment, it writes the golden instead of failing.
///
/// ```no_run
/// clipless::golden::assert_scene("scenes/vase.toml", "golden/vase.png");
/// ```
///
/// # Panics
///
/// If the pictures differ, the golden is missing or the scene cannot be drawn. The message says
/// how they differ, and names a page in the system's temporary folder that shows it.
#[track_caller]
pub fn assert_scene(scene: impl AsRef<Path>, golden: impl AsRef<Path>) {
    match Renderer::new() {
        Ok(renderer) => {
            insist(conclude(case(scene.as_ref(), golden.as_ref()).check(&renderer), CARGO_TEST))
        }
        Err(error) => panic!("{error}"),
    }
}

/// Asserts that an image is exactly the PNG at `golden`. In all else it is like [`assert_scene`].
///
/// ```no_run
/// let mut scene = clipless::load("scenes/vase.toml")?.scene;
/// scene.time = Some(0.5);
/// let image = clipless::Renderer::new()?.render(&scene)?;
/// clipless::golden::assert_image(&image, "golden/vase-later.png");
/// # Ok::<(), clipless::Error>(())
/// ```
///
/// # Panics
///
/// If the pictures differ, or the golden is missing.
#[track_caller]
pub fn assert_image(image: &Image, golden: impl AsRef<Path>) {
    insist(check_image(image, golden, CARGO_TEST));
}

/// As [`assert_image`], for a test runner that does not work by panics. `runner` is the command that
/// runs the tests, which the message needs to say how to approve.
///
/// # Errors
///
/// The message of the failure, if the pictures differ or the golden is missing.
pub fn check_image(image: &Image, golden: impl AsRef<Path>, runner: &str) -> Result<(), String> {
    let mut outcome = Outcome::new(case(Path::new(""), golden.as_ref()));
    outcome.judge(image.clone());
    conclude(outcome, runner)
}

fn case(scene: &Path, golden: &Path) -> Case {
    let name = golden.to_string_lossy().into();
    Case { name, scene: scene.into(), golden: golden.into(), record: None }
}

#[track_caller]
fn insist(verdict: Result<(), String>) {
    if let Err(message) = verdict {
        panic!("{message}");
    }
}

fn conclude(mut outcome: Outcome, runner: &str) -> Result<(), String> {
    if std::env::var_os(UPDATE).is_some_and(|value| value == "1") {
        outcome.approve();
    }
    if !outcome.status().is_failure() {
        return Ok(());
    }
    let mut message = outcome.to_string();
    message.extend(outcome.warnings().iter().map(|warning| format!("\nwarning: {warning}")));
    if outcome.can_approve() {
        let command = format!("{UPDATE}=1 {runner}");
        message += &match save_report(&outcome, &command) {
            Ok(page) => format!("\nsee {}", page.display()),
            Err(error) => format!("\nno report was written: {error}"),
        };
        message += &format!("\nto approve it: {command}");
    }
    Err(message)
}

/// Each failure gets a folder of its own, because tests run at the same time.
fn save_report(outcome: &Outcome, command: &str) -> Result<PathBuf> {
    let folder = tempfile::Builder::new().prefix("clipless-").tempdir();
    let folder = folder.map_err(|cause| Error::folder_io("make", &std::env::temp_dir(), &cause))?;
    let mut report = Report::without_simd();
    report.add(outcome, Some(command));
    report.save(folder.keep())
}
