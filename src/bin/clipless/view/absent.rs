//! `clipless view` in a build without the `window` feature.

use std::ffi::OsString;

use clap::Args;
use clipless::{Error, ErrorKind, Result};

use crate::status::ExitStatus;

#[derive(Args)]
#[command(after_help = "This build has no window: the Cargo feature `window` was left out.")]
pub struct ViewCommand {
    #[arg(hide = true, allow_hyphen_values = true)]
    _ignored: Vec<OsString>,
}

impl ViewCommand {
    pub fn run(self) -> Result<ExitStatus> {
        Err(Error::new(ErrorKind::Unsupported, "the window was left out of this build")
            .with_help("use `clipless render`, or build with the Cargo feature `window`"))
    }
}
