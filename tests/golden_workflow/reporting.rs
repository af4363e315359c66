//! The reports that programs read.

use serde_json::{Value, json};

use crate::approving::untidy_project;

#[test]
fn json_lists_every_scene_with_failures_first() {
    let project = untidy_project();
    let report = project.clipless("test --json --report out/report").exits(1).json();
    let saved: Value = serde_json::from_str(&project.read("out/report/report.json")).unwrap();
    assert_eq!(report, saved);
    let scenes = report["scenes"].as_array().unwrap();
    let statuses: Value =
        scenes.iter().map(|scene| json!([scene["name"], scene["status"]])).collect();
    let expected =
        json!([["changed", "differs"], ["new", "missing"], ["gone", "orphan"], ["fine", "passed"]]);
    assert_eq!(statuses, expected);
    assert_eq!((&report["total"], &report["failed"]), (&json!(4), &json!(3)));
    assert_eq!(scenes[0]["difference"]["largest_at"], json!([16, 12]));
}

#[test]
fn junit_tells_failures_from_errors() {
    let project = untidy_project();
    project.write("scenes/R&D.toml", "<broken>");
    project.clipless("test --report report").exits(2);
    let xml = project.read("report/junit.xml");
    assert!(xml.contains(r#"<testsuite name="clipless" tests="5" failures="3" errors="1">"#));
    let count = |tag| xml.matches(tag).count();
    assert_eq!(["<testcase ", "<failure ", "<error ", "<broken>"].map(count), [5, 3, 1, 0]);
    assert!(xml.contains(r#"name="R&amp;D""#));
}
