//! What changes when the command talks to a terminal, which util-linux's `script` provides.

#![cfg(target_os = "linux")]

use std::process::Command;

use crate::support::Folder;

/// All that reaches the terminal, or `None` where there is no `script`.
fn on_terminal(folder: &Folder, variables: &str, arguments: &str) -> Option<String> {
    let clipless = env!("CARGO_BIN_EXE_clipless");
    let line = format!("env -u NO_COLOR TERM=xterm {variables} '{clipless}' {arguments}");
    let mut script = Command::new("script");
    script.args(["--quiet", "--command", &line, "/dev/null"]).current_dir(folder.path("."));
    let Ok(output) = script.output() else {
        eprintln!("skipped: the tests on a terminal, as there is no `script`");
        return None;
    };
    Some(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[test]
fn colour_and_progress_appear_only_on_a_terminal() {
    const RED: &str = "\x1b[31m";
    let (folder, arguments) = (Folder::new(), "render cards.toml gone.obj");
    let piped = folder.run(arguments).stderr;
    assert!(piped.contains("error:") && !piped.contains(['\x1b', '\r', '%']), "{piped}");
    let Some(shown) = on_terminal(&folder, "", arguments) else { return };
    assert!(shown.contains(RED) && shown.contains("% ") && shown.contains("wrote"), "{shown}");
    let plain = on_terminal(&folder, "NO_COLOR=1", arguments).unwrap();
    assert!(plain.contains("error:") && !plain.contains(RED), "{plain}");
}

#[test]
fn a_png_goes_to_standard_output_unless_that_is_a_terminal() {
    let folder = Folder::new();
    folder.succeed("render cards.toml -o a.png");
    folder.succeed("diff a.png a.png -o changes.png");
    assert_eq!(folder.succeed("diff a.png a.png -o -").stdout, folder.read("changes.png"));
    folder.refuse("diff a.png a.png -o - --json", "cannot both go to standard output");
    for arguments in ["render cards.toml -o -", "diff a.png a.png -o -"] {
        let Some(shown) = on_terminal(&folder, "", arguments) else { return };
        assert!(shown.contains("would garble the terminal") && !shown.contains("IHDR"), "{shown}");
    }
}
