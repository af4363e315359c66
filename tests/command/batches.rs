//! Many inputs and many views in one run.

use std::fs::File;

use crate::support::{BROKEN, Folder, Run, WEDGE};

#[test]
fn a_batch_goes_on_past_a_bad_file_and_draws_what_lone_runs_do() {
    let folder = Folder::new();
    folder.write("broken.obj", BROKEN);
    let inputs = ["wedge.obj", "broken.obj", "cards.toml", "missing.stl", "slider.gltf"];
    let run =
        folder.run(&format!("render {} -o out/ --size 40x30 --json --threads 3", inputs.join(" ")));
    run.assert_failed("2 of 5 inputs failed");
    assert_eq!(run.column("input"), inputs);
    assert_eq!(run.column("status"), ["done", "failed", "done", "failed", "done"]);
    assert!(run.column("error")[1].as_str().unwrap().contains("broken.obj:2"));
    assert_eq!(folder.list("out"), ["cards.png", "slider.png", "wedge.png"]);
    for (input, output) in [("wedge.obj", "out/wedge.png"), ("slider.gltf", "out/slider.png")] {
        assert_eq!(folder.image(output), folder.draw(&format!("{input} --size 40x30")));
    }
}

#[test]
fn a_list_is_read_however_it_was_written() {
    let folder = Folder::new();
    folder.write("my wédge.obj", WEDGE);
    let text = "\u{feff}my wédge.obj\r\n\r\ncards.toml";
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for list in [text.as_bytes(), &wide, "my wédge.obj\0cards.toml\0".as_bytes()] {
        folder.write("list.txt", list);
        let named = folder.succeed("render wedge.obj --list list.txt --size 4x4 --json");
        assert_eq!(named.column("input"), ["wedge.obj", "my wédge.obj", "cards.toml"]);
        let mut piped = folder.command("render wedge.obj --list - --size 4x4 --json");
        piped.stdin(File::open(folder.path("list.txt")).unwrap());
        assert_eq!(Run::from(piped.output().unwrap()).text(), named.text());
    }
    folder.refuse("render --list missing.txt", "missing.txt");
}

#[test]
fn several_views_are_each_the_view_alone() {
    let folder = Folder::new();
    folder.succeed("render wedge.obj --size 40x30 --view top,left --view back -o sides/");
    assert_eq!(folder.list("sides"), ["wedge-back.png", "wedge-left.png", "wedge-top.png"]);
    assert_eq!(
        folder.image("sides/wedge-left.png"),
        folder.draw("wedge.obj --size 40x30 --view left")
    );

    folder.succeed(
        "render slider.gltf --size 40x30 --camera close --camera a/b -o {name}/{view}.png",
    );
    assert_eq!(folder.list("slider"), ["a_b.png", "close.png"]);
    assert_eq!(folder.image("slider/a_b.png"), folder.draw("slider.gltf --size 40x30 --camera 1"));
    assert_ne!(folder.image("slider/a_b.png"), folder.image("slider/close.png"));
}

#[test]
fn outputs_that_would_clash_are_refused_before_any_work() {
    let folder = Folder::new();
    folder.write("other/wedge.obj", WEDGE);
    folder.refuse(
        "render cards.toml wedge.obj other/wedge.obj -o out/",
        "wedge.obj and other/wedge.obj",
    );
    folder.refuse("render cards.toml wedge.obj -o one.png", "would share an output");
    folder.refuse("render cards.toml wedge.obj -o -", "would share an output");
    folder.refuse("render wedge.obj --view top,left -o one.png", "the same file");
    folder.refuse("render wedge.obj --depth other/../wedge.png", "the same file");
    folder.refuse("render wedge.obj --depth new/../a.npy --ids ./a.npy", "the same file");
}

#[test]
fn skipping_fills_in_only_what_is_missing_and_loads_nothing_needlessly() {
    let folder = Folder::new();
    folder.write("broken.obj", BROKEN);
    folder.succeed("render cards.toml -o broken.png --depth broken.npy");
    folder.write("cards.png", "kept");
    let run =
        folder.succeed("render broken.obj cards.toml --depth {name}.npy --skip-existing --json");
    assert_eq!(run.column("status"), ["skipped", "done"]);
    assert_eq!(run.column("written")[1], serde_json::json!(["cards.npy"]));
    assert_eq!(folder.read("cards.png"), b"kept");
}

#[cfg(unix)]
#[test]
fn an_input_s_name_cannot_change_where_output_goes() {
    let folder = Folder::new();
    for name in ["...obj", "{frame}.obj", "a\\b\x1b.obj"] {
        folder.write(name, WEDGE);
    }
    folder.succeed("render ...obj {frame}.obj a\\b\x1b.obj --size 4x4 -o out/{name}/picture.png");
    assert_eq!(folder.list("out"), ["_", "a_b_", "{frame}"]);
    assert!(!folder.path("picture.png").exists());
}

#[test]
fn a_model_comes_from_standard_input_and_refers_only_to_files_under_the_root() {
    let folder = Folder::new();
    folder.write("red.mtl", "newmtl red\nKd 1 0 0\n");
    folder.write("leaf.obj.gz", "mtllib red.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    let piped = |arguments: &str| {
        let model = File::open(folder.path("leaf.obj.gz")).unwrap();
        Run::from(folder.command(arguments).stdin(model).output().unwrap())
    };
    folder.succeed("render leaf.obj.gz --size 16");
    assert_eq!(piped("render - --size 16 --root .").stderr, "");
    assert_eq!(folder.read("stdin.png"), folder.read("leaf.png"));
    let info = piped("info - --json");
    assert!(info.column("triangles") == [1] && info.stderr.contains("cannot find"));
    piped("render - --list -").assert_failed("both the list and a model");
}
