//! The `clipless` command, run as a user runs it.

#![cfg(feature = "cli")]

mod batches;
mod data_sets;
mod encodings;
mod flags;
mod looks;
mod motion;
mod passes;
mod pictures;
mod reports;
mod safe_output;
mod support;
mod terminal;
