//! `clipless test`, `clipless diff`, the report and the assertions, used as a project would.

#![cfg(feature = "cli")]

mod approving;
mod asserting;
mod checking;
#[cfg(unix)]
mod chromium;
mod diffing;
mod models;
#[cfg(unix)]
mod page;
mod project;
mod reporting;
