//! The assertions, in a test of a user's. Each runs in a process of its own, because it reads
//! the environment.

use std::path::Path;
use std::process::Command;

use clipless::Image;
use clipless::golden::{assert_image, assert_scene};

use crate::project::{Project, Run};

#[test]
#[ignore = "the other tests run it, in a project of their own"]
fn users_scene() {
    assert_scene("scenes/vase.toml", "golden/vase.png");
}

#[test]
#[ignore = "the other tests run it, in a project of their own"]
fn users_image() {
    assert_image(&Image::new([32, 24], vec![[1, 2, 3, 4]; 768]).unwrap(), "golden/vase.png");
}

#[test]
#[ignore = "the other tests run it, in a project of their own"]
fn users_lossy_golden() {
    assert_scene("scenes/vase.toml", "golden/vase.jpg");
}

fn run_test(project: &Project, name: &str, update: &str) -> Run {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--ignored", name]).env("CLIPLESS_UPDATE", update);
    // With this set, the message of a panic would go to standard error instead.
    command.env_remove("RUST_TEST_NOCAPTURE");
    project.run(command.env("TMPDIR", project.path("")))
}

#[test]
fn an_assertion_fails_until_the_variable_approves() {
    for name in ["users_scene", "users_image"] {
        let project = Project::with_scenes(&["vase"]);
        run_test(&project, name, "0").exits(101).prints("there is no golden/vase.png");
        assert!(!project.path("golden").exists());
        run_test(&project, name, "1").exits(0);
        run_test(&project, name, "").exits(0).prints("1 passed");

        project.nudge_golden("vase", 2);
        let run = run_test(&project, name, "");
        run.exits(101).prints("1 of 768 pixels differs").prints("CLIPLESS_UPDATE=1");
        run.prints(concat!("panicked at ", file!()));
        let page = run.out.lines().find_map(|line| line.strip_prefix("see ")).unwrap();
        assert!(Path::new(page).is_file());
    }
}

#[test]
fn a_golden_is_never_written_in_a_lossy_format() {
    let project = Project::with_scenes(&["vase"]);
    run_test(&project, "users_lossy_golden", "1").exits(101).prints("a golden is saved as .png");
    assert!(!project.path("golden").exists());
}

#[test]
fn approving_does_not_excuse_a_broken_scene() {
    let project = Project::approved(&["vase"]);
    project.write("scenes/vase.toml", "[broken");
    run_test(&project, "users_scene", "1").exits(101).prints("vase.toml:1:");
}
