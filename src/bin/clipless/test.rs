//! `clipless test`: every scene or model against its golden.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use clap::builder::styling::{AnsiColor, Style};
use clipless::golden::{self, Case, Outcome, Report, Suite};
use clipless::{Renderer, Result};

use crate::place::real_place;
use crate::status::ExitStatus;
use crate::terminal::{self, invalid};

const SCENES: &str = "scenes";
const GOLDEN: &str = "golden";

const EXAMPLES: &str = "\
Examples:
  clipless test                              Check scenes/ against golden/
  clipless test --report report              Also write a page that shows each difference
  clipless test --update --filter vase       Approve the scenes with \"vase\" in their names
  clipless test assets --models --strict     Check every model in assets/, and allow no warnings

Exit status: 0 all match, 1 a golden differs, is missing or has no scene, or --strict
found a warning, 2 an error.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct TestCommand {
    /// The folder of scenes: every .toml file in it, at any depth
    #[arg(default_value = SCENES)]
    scenes: PathBuf,

    /// The folder of goldens: NAME.toml is compared with NAME.png
    #[arg(long, value_name = "DIR", default_value = GOLDEN)]
    golden: PathBuf,

    /// Test every model in the folder instead: its sides, its animations, and a record of
    /// its bounds, counts, materials and warnings
    #[arg(long, help_heading = "Choosing scenes")]
    models: bool,

    /// Take only the names that contain TEXT; may be repeated
    #[arg(long, value_name = "TEXT", help_heading = "Choosing scenes")]
    filter: Vec<String>,

    /// Make each filter match a whole name
    #[arg(long, requires = "filter", help_heading = "Choosing scenes")]
    exact: bool,

    /// Write the goldens that differ or are missing
    #[arg(long, help_heading = "Approving")]
    update: bool,

    /// With --update, also delete the goldens that have no scene
    #[arg(long, requires = "update", help_heading = "Approving")]
    prune: bool,

    /// Make each warning a failure
    #[arg(long, help_heading = "Reporting")]
    strict: bool,

    /// Write index.html, junit.xml and report.json into DIR
    #[arg(long, value_name = "DIR", help_heading = "Reporting")]
    report: Option<PathBuf>,

    /// Print the outcomes as JSON
    #[arg(long, help_heading = "Reporting")]
    json: bool,
}

impl TestCommand {
    pub fn run(self) -> Result<ExitStatus> {
        let find = if self.models { Suite::find_models } else { Suite::find };
        let suite = find(&self.scenes, &self.golden)?;
        let cases = self.chosen(&suite)?;
        self.check_report_folder()?;
        let renderer = Renderer::new()?;

        let mut report = Report::new(renderer.simd());
        let mut worst = golden::Status::Passed;
        for case in terminal::progress_bar(cases.len() as u64).wrap_iter(cases.into_iter()) {
            let outcome = self.run_case(case, &renderer);
            let command = self.approving_command(case, &outcome);
            outcome.warnings().iter().for_each(terminal::warning);
            if !self.json {
                print_outcome(&outcome, command.as_deref())?;
            }
            report.add(&outcome, command.as_deref());
            worst = worst.min(outcome.status());
        }
        self.conclude(&report, &renderer)?;
        Ok(match worst {
            golden::Status::Broken => ExitStatus::Failed,
            _ if worst.is_failure() => ExitStatus::Different,
            _ => ExitStatus::Done,
        })
    }

    /// The cases that the filters choose. A filter that matches nothing is an error, or a misspelt
    /// one would pass for ever.
    fn chosen<'a>(&self, suite: &'a Suite) -> Result<Vec<&'a Case>> {
        let matches = |case: &Case, text: &str| {
            if self.exact { case.name() == text } else { case.name().contains(text) }
        };
        let cases = || suite.cases().iter();
        if let Some(idle) = self.filter.iter().find(|text| !cases().any(|case| matches(case, text)))
        {
            let (what, ending) = if self.models {
                ("model", "with its extension")
            } else {
                ("scene", "without .toml")
            };
            return Err(invalid(format!("no {what} matches \"{idle}\""))
                .in_file(&self.scenes)
                .with_help(format!("a name is a {what}'s path within this folder, {ending}")));
        }
        let is_chosen = |case: &&Case| self.filter.iter().any(|text| matches(case, text));
        Ok(cases().filter(|case| self.filter.is_empty() || is_chosen(case)).collect())
    }

    fn check_report_folder(&self) -> Result<()> {
        match &self.report {
            Some(report) if real_place(report).starts_with(real_place(&self.golden)) => {
                Err(invalid("the report would be written among the goldens")
                    .in_file(report)
                    .with_help("choose another folder for --report"))
            }
            _ => Ok(()),
        }
    }

    fn run_case(&self, case: &Case, renderer: &Renderer) -> Outcome {
        let mut outcome = case.check(renderer);
        if self.update {
            outcome.approve();
        }
        if self.prune {
            outcome.prune();
        }
        if self.strict {
            outcome.deny_warnings();
        }
        outcome
    }

    /// The shell command that would accept this outcome, and no other.
    fn approving_command(&self, case: &Case, outcome: &Outcome) -> Option<String> {
        let action = match outcome.status() {
            golden::Status::Orphan => "--update --prune",
            _ if outcome.can_approve() && !self.update => "--update",
            _ => return None,
        };
        let mut command =
            format!("clipless test {action} --exact --filter={}", quoted(case.name()));
        if self.models {
            command += " --models";
        }
        if self.golden != Path::new(GOLDEN) {
            command += &format!(" --golden={}", quoted(&self.golden.to_string_lossy()));
        }
        if self.scenes != Path::new(SCENES) {
            let scenes = self.scenes.to_string_lossy();
            command += if scenes.starts_with('-') { " -- " } else { " " };
            command += &quoted(&scenes);
        }
        Some(command)
    }

    fn conclude(&self, report: &Report, renderer: &Renderer) -> Result<()> {
        let page = self.report.as_ref().map(|folder| report.save(folder)).transpose();
        if self.json {
            return terminal::print_json_text(&report.to_json()).and(page.map(drop));
        }
        let (simd, threads) = (renderer.simd(), rayon::current_num_threads());
        terminal::print(format_args!("\n{report} (simd: {simd}, threads: {threads})"))?;
        page?.map_or(Ok(()), |page| {
            terminal::print(format_args!(
                "report: {}",
                terminal::printable(&page.to_string_lossy())
            ))
        })
    }
}

fn print_outcome(outcome: &Outcome, command: Option<&str>) -> Result<()> {
    let color = if outcome.status().is_failure() { AnsiColor::Red } else { AnsiColor::Green };
    let has_color = terminal::has_color(&std::io::stdout());
    let style = if has_color { color.on_default().bold() } else { Style::new() };
    let text = outcome.to_string();
    let (status, rest) = text.split_once(' ').unwrap_or_default();
    terminal::print(format_args!("{style}{status}{style:#} {rest}"))?;
    command.map_or(Ok(()), |command| {
        terminal::print(format_args!("{:8} to approve: {}", "", terminal::printable(command)))
    })
}

/// Quotes `word`, if need be, so that a POSIX shell reads it as one word.
fn quoted(word: &str) -> Cow<'_, str> {
    if word.chars().all(|character| character.is_alphanumeric() || "/._-+".contains(character)) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''")).into()
}
