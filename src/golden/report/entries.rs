//! What a report keeps of each outcome, and the same as JSON.

use std::fmt::{self, Display};

use serde_json::{Value, json};

use super::panels::Panels;
use crate::formats::SOFTWARE;
use crate::golden::{Case, Difference, Outcome, Status};
use crate::simd::SimdPath;

/// Collects [`Outcome`]s. It displays as a count of each status: `1 differs, 7 passed`.
///
/// ```no_run
/// use clipless::Renderer;
/// use clipless::golden::{Report, Suite};
///
/// let renderer = Renderer::new()?;
/// let mut report = Report::new(renderer.simd());
/// for case in Suite::find("scenes", "golden")?.cases() {
///     report.add(&case.check(&renderer), None);
/// }
/// println!("{report}: see {}", report.save("report")?.display());
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) simd: Option<SimdPath>,
    /// In the order of their statuses, which puts failures first.
    pub(super) entries: Vec<Entry>,
}

/// What is kept of an outcome. Its pictures are compressed, so that a long run stays small.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) case: Case,
    pub(super) status: Status,
    pub(super) details: String,
    pub(super) warnings: Vec<String>,
    pub(super) difference: Option<Value>,
    pub(super) command: Option<String>,
    pub(super) pictures: Panels,
}

impl Report {
    /// An empty report, which will name the SIMD path that drew the pictures.
    pub fn new(simd: SimdPath) -> Self {
        Self { simd: Some(simd), entries: Vec::new() }
    }

    /// An empty report, for pictures that the caller drew.
    pub(in crate::golden) fn without_simd() -> Self {
        Self { simd: None, entries: Vec::new() }
    }

    /// Adds an outcome, and the shell command that would approve it, if there is one.
    pub fn add(&mut self, outcome: &Outcome, command: Option<&str>) {
        let entry = Entry {
            case: outcome.case.clone(),
            status: outcome.status,
            details: outcome.details(),
            warnings: outcome.warnings().iter().map(ToString::to_string).collect(),
            difference: outcome.difference.as_ref().map(Difference::json),
            command: command.map(str::to_owned),
            pictures: Panels::of(outcome),
        };
        let place = self.entries.partition_point(|earlier| earlier.status <= entry.status);
        self.entries.insert(place, entry);
    }

    /// What `report.json` holds, on one line.
    pub fn to_json(&self) -> String {
        self.json().to_string()
    }

    pub(super) fn json(&self) -> Value {
        json!({
            "software": SOFTWARE,
            "simd": self.simd.map(|simd| simd.to_string()),
            "total": self.entries.len(),
            "failed": self.count(Status::is_failure),
            "scenes": self.entries.iter().map(Entry::json).collect::<Value>(),
        })
    }

    pub(super) fn count(&self, is_counted: impl Fn(Status) -> bool) -> usize {
        self.entries.iter().filter(|entry| is_counted(entry.status)).count()
    }

    /// Each status that occurs, and how often.
    pub(super) fn tally(&self) -> impl Iterator<Item = (Status, usize)> {
        self.entries.chunk_by(|a, b| a.status == b.status).map(|run| (run[0].status, run.len()))
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts: Vec<_> =
            self.tally().map(|(status, count)| format!("{count} {status}")).collect();
        f.write_str(&counts.join(", "))
    }
}

impl Entry {
    fn json(&self) -> Value {
        json!({
            "name": self.case.name,
            "status": self.status.to_string(),
            "scene": self.case.scene.to_string_lossy(),
            "golden": self.case.golden.to_string_lossy(),
            "details": self.details,
            "warnings": self.warnings,
            "difference": self.difference,
            "approve": self.command,
        })
    }
}
