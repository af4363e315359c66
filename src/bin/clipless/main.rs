//! The `clipless` command.

mod bench;
mod diff;
mod flags;
mod info;
mod place;
mod render;
mod sink;
mod status;
mod terminal;
mod test;
#[cfg_attr(not(feature = "window"), path = "view/absent.rs")]
mod view;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clipless::Result;

use crate::status::ExitStatus;

const EXAMPLES: &str = "\
Examples:
  clipless render bunny.obj                  Draw a model as bunny.png
  clipless render scene.toml --size 4096x2160 -o poster.png
  clipless render models/*.glb -o thumbs/    Draw many models
  clipless view scene.toml                   Look around, and see edits as you save
  clipless info helmet.glb                   Say what a file holds

Exit status: 0 done, 1 images differ, 2 an error.";

/// An exact CPU rasterizer that draws the same pixels on every machine.
#[derive(Parser)]
#[command(name = "clipless", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// How many threads to work on; the pixels are the same [default: one a core]
    #[arg(long, global = true, value_name = "N", help_heading = "Speed")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Draw scene files and models as pictures, with depth, normals and ids if asked
    Render(Box<render::Render>),
    /// Show a scene file or a model in a window, and redraw it when its files are saved
    View(Box<view::ViewCommand>),
    /// Say what a scene file or a model holds
    Info(info::Info),
    /// Time the drawing of a frame
    Bench(Box<bench::Bench>),
    /// Draw every scene and compare it with its golden image
    Test(test::TestCommand),
    /// Say how two images differ
    Diff(diff::Diff),
    /// Print a script that completes commands and flags in your shell
    #[command(after_help = "Example:\n  source <(clipless completions bash)")]
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let Arguments { command, threads } = parse_arguments();
    let status = start_threads(threads).and_then(|()| command.run()).unwrap_or_else(|error| {
        terminal::error(&error);
        ExitStatus::Failed
    });
    ExitCode::from(status as u8)
}

impl Command {
    fn run(self) -> Result<ExitStatus> {
        match self {
            Self::Render(command) => command.run(),
            Self::View(command) => command.run(),
            Self::Info(command) => command.run(),
            Self::Bench(command) => command.run(),
            Self::Test(command) => command.run(),
            Self::Diff(command) => command.run(),
            Self::Completions { shell } => print_completions(shell),
        }
    }
}

fn parse_arguments() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|error| {
        // clap's error quotes the argument at fault, which may be a file's name with control codes
        // in it. So the error is made again, from arguments that are safe to print.
        let harmless = std::env::args_os().map(|word| terminal::printable(&word.to_string_lossy()));
        Arguments::try_parse_from(harmless).err().unwrap_or(error).exit()
    })
}

fn start_threads(count: Option<u16>) -> Result<()> {
    // Zero leaves the choice to rayon.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count.map_or(0, usize::from));
    pool.build_global().map_err(|cause| {
        clipless::Error::new(clipless::ErrorKind::Io, format!("cannot start the threads: {cause}"))
            .with_help("ask for fewer with --threads")
    })
}

fn print_completions(shell: clap_complete::Shell) -> Result<ExitStatus> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "clipless", &mut script);
    terminal::print(String::from_utf8_lossy(&script).trim_end())?;
    Ok(ExitStatus::Done)
}
