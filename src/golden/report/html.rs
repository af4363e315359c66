//! The report as one page, with its pictures, style and script inside it.

use std::fmt::{self, Display};

use super::entries::{Entry, Report};
use super::markup::Escaped;
use super::panels::Embedded;
use crate::formats::SOFTWARE;
use crate::golden::Status;

/// A content security policy under which the browser refuses to fetch anything.
const POLICY: &str =
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

pub(super) struct HtmlPage<'a>(pub &'a Report);

impl Display for HtmlPage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = self.0;
        let (total, failed) = (report.entries.len(), report.count(Status::is_failure));
        let title = match failed {
            0 => format!("No failures in {total}"),
            _ => format!("{failed} of {total} failed"),
        };
        writeln!(
            f,
            r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{title} · clipless test</title>
<link rel="icon" href="data:,">
<style>{}</style>"#,
            include_str!("page.css")
        )?;
        header(report, &title, f)?;
        let (changed, passed) = report.entries.split_at(report.count(|s| s != Status::Passed));
        writeln!(f, "<main>")?;
        changed.iter().try_for_each(|entry| card(entry, f))?;
        gallery(passed, f)?;
        write!(f, "</main>\n<script>{}</script>\n</html>", include_str!("page.js"))
    }
}

fn header(report: &Report, title: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, "<header><h1>{title}</h1><p>")?;
    for (status, count) in report.tally() {
        write!(f, r#"<span class="badge {status}">{count} {status}</span> "#)?;
    }
    let simd = report.simd.map(|simd| format!(" · {simd}")).unwrap_or_default();
    writeln!(f, r#"</p><p class="quiet">{SOFTWARE}{simd}</p></header>"#)
}

/// The full entry of a scene that did not simply pass.
fn card(entry: &Entry, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let Entry { case, status, details, pictures, .. } = entry;
    writeln!(f, r#"<article class="{status}">"#)?;
    writeln!(f, r#"<h2><span class="badge">{status}</span> <b>{}</b></h2>"#, Escaped(&case.name))?;
    writeln!(f, "<pre>{}</pre>", Escaped(details))?;
    warnings(entry, f)?;
    let panels = [
        ("expected", &pictures.expected),
        ("actual", &pictures.actual),
        ("difference", &pictures.difference),
    ];
    if panels.iter().any(|(_, picture)| picture.is_some()) {
        // The script adds the wipe and the controls, so a browser with scripts off shows no control
        // that would not work.
        let worst = pictures.worst.map(|[x, y]| format!(r#" data-worst="{x} {y}""#));
        writeln!(f, r#"<div class="panels"{}>"#, worst.unwrap_or_default())?;
        for (role, picture) in panels {
            picture.iter().try_for_each(|picture| panel(role, picture, f))?;
        }
        writeln!(f, "</div>")?;
    }
    if let Some(command) = &entry.command {
        let verb = if *status == Status::Orphan { "Delete" } else { "Approve" };
        writeln!(f, r#"<p class="command">{verb} <code>{}</code></p>"#, Escaped(command))?;
    }
    writeln!(f, "</article>")
}

fn panel(role: &str, picture: &Embedded, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(f, r#"<figure class="{role}"><figcaption>{role}</figcaption>"#)?;
    writeln!(f, r#"<div class="view"><img alt="{role}" {picture}></div></figure>"#)
}

fn warnings(entry: &Entry, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut warnings = entry.warnings.iter().map(|warning| Escaped(warning));
    warnings.try_for_each(|warning| writeln!(f, r#"<pre class="warning">warning: {warning}</pre>"#))
}

/// Thumbnails of the scenes that passed.
fn gallery(entries: &[Entry], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    if entries.is_empty() {
        return Ok(());
    }
    writeln!(f, r#"<section class="gallery"><h2>Passed</h2><ul>"#)?;
    for entry in entries {
        write!(f, "<li><div>")?;
        entry
            .pictures
            .actual
            .iter()
            .try_for_each(|picture| write!(f, r#"<img alt="" {picture}>"#))?;
        write!(f, "</div><b>{}</b>", Escaped(&entry.case.name))?;
        warnings(entry, f)?;
        writeln!(f, "</li>")?;
    }
    writeln!(f, "</ul></section>")
}
