//! The report as JUnit XML, which CI systems show as a list of tests.

use std::fmt::{self, Display};

use super::entries::{Entry, Report};
use super::markup::Escaped;
use crate::golden::Status;

pub(super) struct Junit<'a>(pub &'a Report);

impl Display for Junit<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tests = self.0.entries.len();
        let errors = self.0.count(|status| status == Status::Broken);
        let failures = self.0.count(Status::is_failure) - errors;
        let counts = format!(r#"tests="{tests}" failures="{failures}" errors="{errors}""#);
        writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(f, "<testsuites {counts}>")?;
        writeln!(f, r#"  <testsuite name="clipless" {counts}>"#)?;
        self.0.entries.iter().try_for_each(|entry| test_case(entry, f))?;
        write!(f, "  </testsuite>\n</testsuites>")
    }
}

fn test_case(entry: &Entry, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Entry { case, status, details, warnings, command, .. } = entry;
    let scene = case.scene.to_string_lossy();
    let (name, file) = (Escaped(&case.name), Escaped(&scene));
    writeln!(f, r#"    <testcase classname="golden" name="{name}" file="{file}">"#)?;
    if status.is_failure() {
        let tag = if *status == Status::Broken { "error" } else { "failure" };
        let message = Escaped(details.lines().next().unwrap_or_default());
        write!(f, r#"      <{tag} type="{status}" message="{message}">{}"#, Escaped(details))?;
        command.iter().try_for_each(|command| write!(f, "\nto approve: {}", Escaped(command)))?;
        writeln!(f, "</{tag}>")?;
    }
    if !warnings.is_empty() {
        writeln!(f, "      <system-err>{}</system-err>", Escaped(&warnings.join("\n")))?;
    }
    writeln!(f, "    </testcase>")
}
