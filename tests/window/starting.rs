//! Where no window opens. These need no X server.

use crate::viewer::{CAMERA, clipless, scene};

/// The error from viewing `input` on a display that cannot be opened, or on none.
fn error(input: &str, display: Option<&str>) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.toml"), scene(CAMERA)).unwrap();
    let mut command = clipless(folder.path(), &format!("view {input}"));
    let output = command.envs(display.map(|name| ("DISPLAY", name))).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(2), &[][..]));
    String::from_utf8(output.stderr).unwrap()
}

/// With no colon it names no server, so nothing is connected to.
const NONSENSE: Option<&str> = Some("nonsense");

#[test]
fn with_no_display_one_line_says_so_and_points_to_render() {
    for display in [None, NONSENSE] {
        let error = error("scene.toml", display);
        assert_eq!(error.lines().count(), 1, "{error}");
        assert!(error.contains("no display") && error.contains("clipless render"), "{error}");
    }
}

#[test]
fn a_bad_input_or_flag_is_an_error_before_any_window() {
    assert!(error("missing.obj", NONSENSE).contains("--> missing.obj"));
    assert!(error("scene.toml --view top,left", NONSENSE).contains("several views"));
    assert!(error("scene.toml --size 9000x9 --scale 2", NONSENSE).contains("16384 pixels"));
}
