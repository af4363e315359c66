//! The exit status.

/// How a subcommand ended, as the exit status tells it. Returning an error is `Failed` too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExitStatus {
    Done = 0,
    Different = 1,
    Failed = 2,
}
