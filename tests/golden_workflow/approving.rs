//! What is written under golden/, and when.

use std::fs;

use crate::project::Project;

/// Has one scene each that passes, differs, has no golden, and is gone.
pub fn untidy_project() -> Project {
    let project = Project::approved(&["changed", "gone", "fine"]);
    project.nudge_golden("changed", 1);
    project.write_scene("new", "#0080ff");
    fs::remove_file(project.path("scenes/gone.toml")).unwrap();
    project
}

#[test]
fn only_update_writes_under_golden() {
    let project = untidy_project();
    let before = project.goldens();
    project.clipless("test --report report --json").exits(1);
    project.clipless("test --prune").exits(2);
    project.clipless("test --report new/../golden/report").exits(2).complains("among the goldens");
    assert!(project.goldens() == before);
}

#[test]
fn update_rewrites_and_lists_only_what_differs_and_deletes_nothing() {
    let project = untidy_project();
    let before = project.goldens();
    let run = project.clipless("test --update");
    run.exits(1).prints("updated  changed").prints("updated  new").prints("orphan   gone");
    let after = project.goldens();
    let written: Vec<_> =
        after.keys().filter(|&name| after.get(name) != before.get(name)).collect();
    assert_eq!(written, ["changed.png", "new.png"]);
    assert_eq!(after.len(), 4);
    project.clipless("test").prints("1 orphan, 3 passed");
}

#[test]
fn prune_deletes_only_goldens_that_have_no_scene() {
    let project = untidy_project();
    project.write("golden/notes.txt", "keep");
    project.write("scenes/fine.toml", "[broken");
    project.clipless("test --update --prune").exits(2).prints("removed  gone");
    let names: Vec<_> = project.goldens().into_keys().collect();
    assert_eq!(names, ["changed.png", "fine.png", "new.png", "notes.txt"]);
}

#[test]
fn update_replaces_a_golden_that_cannot_be_decoded() {
    let project = Project::approved(&["vase"]);
    project.write("golden/vase.png", &project.goldens()["vase.png"].0[..60]);
    project.clipless("test").exits(2).prints("truncated");
    project.clipless("test --update").exits(0);
    project.clipless("test").exits(0);
}

#[test]
fn a_golden_that_cannot_be_written_is_an_error_and_the_others_are_still_written() {
    let project = Project::with_scenes(&["a/b", "c"]);
    project.write("golden/a", "a file where a folder is needed");
    project.clipless("test --update").exits(2).prints("broken   a/b").prints("updated  c");
}

#[test]
fn a_texture_is_never_taken_for_a_golden() {
    let project = Project::approved(&["vase"]);
    project.clipless("test --update --prune --golden scenes").exits(2).complains("of their own");
    let scene = project.read("scenes/vase.toml");
    let textured = scene.replace("shading =", "texture = \"../golden/vase.png\", shading =");
    project.write("scenes/vase.toml", textured + "uvs = [[0, 0], [1, 0], [0, 1]]");
    let before = project.goldens();
    project.clipless("test --update").exits(2).prints("reads its own golden");
    assert!(project.goldens() == before);
}

#[cfg(unix)]
#[test]
fn each_printed_command_accepts_its_own_scene_and_no_other() {
    let names = ["-it's $HOME; a \"vase\" *", "vase", "vase 2"];
    let project = Project::with_scenes(&names);
    project.write("my goldens/gone.png", "");
    fs::rename(project.path("scenes"), project.path("my scenes")).unwrap();
    let shell = |line: &str| {
        let script = format!("clipless() {{ \"$0\" \"$@\"; }}; {line}");
        project.run(std::process::Command::new("sh").args([
            "-c",
            &script,
            crate::project::CLIPLESS,
        ]))
    };
    for failures in (1..=4).rev() {
        let report = shell("clipless test 'my scenes' --golden 'my goldens' --json").json();
        assert_eq!(report["failed"], failures);
        shell(report["scenes"][0]["approve"].as_str().unwrap()).exits(0);
    }
    shell("clipless test 'my scenes' --golden 'my goldens'").exits(0).prints("3 passed");
}
