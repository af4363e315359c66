//! What `info`, `bench`, `--json`, the help and the messages say.

use serde_json::json;

use crate::support::{BROKEN, CARDS, Folder, Run, WEDGE};

#[test]
fn info_counts_each_instance_and_names_each_kind_of_transform() {
    let folder = Folder::new();
    let steps = [
        "translate = [1, 0, 0]",
        "scale = 2",
        "scale = [1, 3, 1]",
        "matrix = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [1, 0, 0, 1]]",
        "scale = [1, 0, 1]",
    ];
    let objects =
        steps.map(|step| format!("[[object]]\nfile = \"wedge.obj\"\ntransform = [{{ {step} }}]\n"));
    folder.write("five.toml", format!("version = 1\n{}", objects.concat()));
    let facts = folder.json("info five.toml");
    assert_eq!(facts["triangles"], 20);
    assert_eq!(facts["bounds"], json!([[0.0, 0.0, 0.0], [6.0, 6.0, 2.0]]));
    let drawn =
        facts["objects"].as_array().unwrap().iter().filter(|object| !object["id"].is_null());
    let kinds: Vec<_> = drawn.map(|object| &object["world_transform_kind"]).collect();
    assert_eq!(kinds, ["rigid", "uniform", "affine", "projective", "degenerate"]);
    let run = folder.succeed("info five.toml");
    assert!(run.text().starts_with("triangles  20\nbounds     0,0,0 to 6,6,2\n"), "{}", run.text());
    assert!(run.text().contains("projective"));
}

#[test]
fn bench_reports_what_it_ran_and_writes_nothing() {
    let folder = Folder::new();
    let before = folder.list(".");
    let mut command = folder.command("bench cards.toml --frames 3 --threads 3 --size 20x10 --json");
    let run = Run::from(command.env("CLIPLESS_SIMD", "scalar").output().unwrap());
    let facts =
        ["frames", "threads", "size", "simd", "triangles"].map(|key| run.column(key).remove(0));
    assert_eq!(json!(facts), json!([3, 3, [20, 10], "scalar", 4]));
    let times = ["min_ms", "median_ms", "max_ms"].map(|key| run.column(key)[0].as_f64().unwrap());
    assert!(times.is_sorted());
    assert_eq!(folder.list("."), before);
}

#[test]
fn bench_takes_passes_by_name() {
    let folder = Folder::new();
    let bench = |passes: &str| {
        let line = format!("bench cards.toml --frames 1 --size 20x10 --passes {passes}");
        folder.command(&line).output().unwrap().status.code()
    };
    assert_eq!((bench("depth,normals,ids,triangle-ids"), bench("dpeth")), (Some(0), Some(2)));
}

#[test]
fn the_json_names_the_objects_by_id_and_the_files_by_pass() {
    let record = Folder::new().json("render cards.toml --ids {name}.npy");
    assert_eq!(record["objects"], json!(["near", "far"]));
    assert_eq!(record["images"][0]["outputs"], json!({"color": "cards.png", "ids": "cards.npy"}));
    assert_eq!(record["images"][0]["camera"]["view_from_world"][2], json!([0.0, 0.0, 1.0, -2.0]));
}

#[test]
fn an_empty_frame_is_written_with_a_warning() {
    let folder = Folder::new();
    let run = folder.succeed("render cards.toml --target 0,0,9 --json");
    assert!(run.stderr.starts_with("warning: the frame is empty"), "{}", run.stderr);
    assert_eq!(run.column("warnings")[0].as_array().unwrap().len(), 1);
    assert!(folder.path("cards.png").exists());
}

#[test]
fn a_speck_names_the_flag_that_frames_the_bulk() {
    let folder = Folder::new();
    let corners =
        (0..8).map(|corner| format!("v {} {} {}\n", corner & 1, corner >> 1 & 1, corner >> 2));
    let cloud = format!("{}v 400 90 -250\np 1 2 3 4 5 6 7 8 9\n", String::from_iter(corners));
    folder.write("cloud.obj", cloud);
    let run = folder.succeed("render cloud.obj --size 64 --json");
    assert!(run.column("warnings")[0][0].as_str().unwrap().contains("`--fit bulk`"));
    assert_eq!(folder.succeed("render cloud.obj --size 64 --fit bulk").stderr, "");
    folder.refuse("render cards.toml --fit bulk", "placed already");
}

#[test]
fn bad_input_gets_its_file_and_line_from_every_subcommand() {
    let folder = Folder::new();
    folder.write("broken.obj", BROKEN);
    for subcommand in ["render", "info", "bench"] {
        folder.refuse(&format!("{subcommand} broken.obj"), "--> broken.obj:2");
        folder.refuse(&format!("{subcommand} missing.obj"), "--> missing.obj");
    }
}

#[cfg(unix)]
#[test]
fn no_name_puts_a_control_code_on_the_terminal() {
    let folder = Folder::new();
    let odd = "\x1b[2J\u{9b}\x07\x7f\u{202e}";
    folder.write("named.toml", CARDS.replace("near", r"\u001b[2J\u009b\u007f\u202e"));
    folder.write(format!("{odd}.obj"), format!("mtllib {odd}.mtl\no {odd}\n{WEDGE}"));
    for arguments in
        ["named.toml", &format!("{odd}.obj"), &format!("{odd}.ply"), &format!("--{odd}.obj")]
    {
        for command in ["info", "info --json", "render --size 4x4 --json"] {
            let run = folder.run(&format!("{command} {arguments}"));
            let said = format!("{}{}", run.text(), run.stderr);
            assert!(
                !said.is_empty() && !said.contains(['\x1b', '\u{9b}', '\x07', '\x7f', '\u{202e}']),
                "{said:?}"
            );
        }
    }
    assert_eq!(folder.json("render named.toml")["objects"][0], "\x1b[2J\u{9b}\x7f\u{202e}");
}

#[test]
fn the_help_has_groups_and_examples_and_the_completions_know_the_flags() {
    let folder = Folder::new();
    let help = folder.succeed("render --help");
    for heading in ["Output:", "Picture:", "Camera:", "Input:", "Examples:"] {
        assert!(help.text().lines().any(|line| line == heading), "{heading}");
    }
    for shell in ["bash", "zsh", "fish"] {
        let script = folder.succeed(&format!("completions {shell}"));
        assert!(script.text().contains("triangle-ids") && script.text().contains("three-quarter"));
    }
}

#[test]
fn the_manual_has_every_flag() {
    let manual = include_str!("../../docs/command.md");
    for subcommand in ["render", "info", "bench"] {
        let help = Folder::new().succeed(&format!("{subcommand} --help"));
        let words = help.text().split(|c: char| !(c.is_ascii_lowercase() || c == '-'));
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(flag), "docs/command.md lacks {flag}");
        }
    }
}

#[test]
fn a_failed_input_says_what_kind_of_error_it_had() {
    let folder = Folder::new();
    folder.write("cut.ply", "ply\nformat ascii 1.0\n");
    let kinds = folder.run("render cards.toml gone.obj cut.ply --json").column("error_kind");
    assert_eq!(kinds, [json!(null), json!("io"), json!("truncated")]);
}

#[test]
fn info_names_what_a_gltf_file_offers() {
    let folder = Folder::new();
    let facts = folder.json("info slider.gltf");
    let offered = ["scenes", "animations", "variants"].map(|key| facts[key].clone());
    assert_eq!(offered, [json!(["", "raised"]), json!(["slide", "rise"]), json!(["lime"])]);
    assert!(folder.succeed("info slider.gltf").text().contains("animations 0: slide\n"));
}
