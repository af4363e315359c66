//! The `clipless` command.

fn main() {}
