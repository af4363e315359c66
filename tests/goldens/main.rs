//! Every scene under scenes/ against its golden, as a test that is named after it.
//!
//! `CLIPLESS_UPDATE=1 cargo test --test goldens NAME` approves a change.

use std::process::ExitCode;

use clipless::golden::{Case, Suite, assert_scene};
use libtest_mimic::{Arguments, Trial};

fn main() -> ExitCode {
    let trials = match Suite::find("scenes", "golden") {
        Ok(suite) => suite.cases().iter().cloned().map(trial).collect(),
        Err(error) => vec![Trial::test("the_scenes_are_found", || Err(error.into()))],
    };
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn trial(case: Case) -> Trial {
    Trial::test(case.name().to_owned(), move || {
        assert_scene(case.scene(), case.golden());
        Ok(())
    })
}
