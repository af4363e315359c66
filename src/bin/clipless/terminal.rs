//! Everything that the command says: results on standard output, the rest on standard error.
//!
//! Colour and progress appear only on a terminal. Names from files lose their control codes, so
//! that they cannot send it escape sequences.

use std::fmt::{Display, Write as _};
use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;

use clap::builder::styling::{AnsiColor, Style};
use clipless::{Error, ErrorKind, Result};
use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressStyle};

/// Holds the progress bar, so that any message can move it out of the way.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Prints a line of results. Unlike `println!`, it does not panic on a closed pipe or a full disk.
pub fn print(line: impl Display) -> Result<()> {
    let text = format!("{line}\n");
    BARS.suspend(|| io::stdout().write_all(text.as_bytes())).map_err(|cause| {
        Error::new(ErrorKind::Io, format!("cannot write to standard output: {cause}"))
    })
}

/// Prints a value as one line of JSON.
pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print_json_text(&serde_json::to_string(value).map_err(|cause| invalid(cause.to_string()))?)
}

/// Prints a line that is JSON already.
pub fn print_json_text(json: &str) -> Result<()> {
    // JSON lets some control codes through unescaped.
    let mut line = String::with_capacity(json.len());
    for character in json.chars() {
        if commands_terminal(character) {
            let _ = write!(line, "\\u{:04x}", u32::from(character));
        } else {
            line.push(character);
        }
    }
    print(line)
}

/// Reports something that stopped the work.
pub fn error(message: impl Display) {
    report("error", AnsiColor::Red, message);
}

/// Reports something that did not stop the work.
pub fn warning(message: impl Display) {
    report("warning", AnsiColor::Yellow, message);
}

fn report(label: &str, color: AnsiColor, message: impl Display) {
    let style = if has_color(&io::stderr()) { color.on_default().bold() } else { Style::new() };
    note(format_args!("{style}{label}:{style:#} {message}"));
}

/// Says something that is neither a result nor a fault.
pub fn note(message: impl Display) {
    let text = format!("{message}\n");
    // If standard error fails, there is nowhere left to say so.
    let _ = BARS.suspend(|| io::stderr().write_all(text.as_bytes()));
}

/// Whether `stream` is a terminal whose user has not turned colour off.
pub fn has_color(stream: &impl IsTerminal) -> bool {
    let is_refused = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    stream.is_terminal()
        && !is_refused
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// A bar of `steps` steps. It shows only on a terminal, and clears itself when dropped.
pub fn progress_bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("[{bar:32}] {percent:>3}%  {eta} left  {wide_msg}")
        .expect("the template is valid");
    let bar = ProgressBar::with_draw_target(Some(steps), ProgressDrawTarget::hidden());
    BARS.add(bar.with_style(style.progress_chars("=> ")))
}

/// A name from a file, made safe to print.
pub fn printable(name: &str) -> String {
    name.replace(commands_terminal, "\u{fffd}")
}

/// Whether a terminal would act on this character: a control code, or a mark that reorders text.
pub fn commands_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// An error in what the user asked for.
pub fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Invalid, message)
}
