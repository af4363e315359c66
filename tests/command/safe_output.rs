//! Output is whole or absent, and never lands on a file that is read.

use clipless::Image;

use crate::support::{Folder, RED, WEDGE};

/// Adds `duck.obj`, whose texture is `duck.png`, and returns that texture's bytes.
fn add_duck(folder: &Folder) -> Vec<u8> {
    let triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
    folder.write("duck.obj", format!("mtllib duck.mtl\nusemtl skin\n{triangle}"));
    folder.write("duck.mtl", "newmtl skin\nmap_Kd duck.png\n");
    image::save_buffer(folder.path("duck.png"), &RED, 1, 1, image::ColorType::Rgba8).unwrap();
    folder.read("duck.png")
}

#[test]
fn no_output_goes_over_a_texture_even_under_the_default_name() {
    let folder = Folder::new();
    let texture = add_duck(&folder);
    std::fs::hard_link(folder.path("duck.png"), folder.path("hard.png")).unwrap();
    for flags in
        ["--size 4x4", "-o ./duck.png", "-o hard.png", "-o a.png --depth duck.png", "--turntable 2"]
    {
        folder.refuse(&format!("render duck.obj {flags}"), "a file that the render reads");
    }
    folder.refuse("render duck.obj --skip-existing", "a file that the render reads");
    assert_eq!(folder.read("duck.png"), texture);

    std::fs::remove_file(folder.path("duck.png")).unwrap();
    folder.refuse("render duck.obj", "a missing file that the render looks for");
}

#[test]
fn no_output_goes_over_the_texture_of_a_later_input() {
    let folder = Folder::new();
    let texture = add_duck(&folder);
    std::fs::rename(folder.path("duck.obj"), folder.path("later.obj")).unwrap();
    folder.write("duck.obj", WEDGE);
    let run = folder.run("render duck.obj later.obj --size 4x4 --threads 1 --json");
    assert_eq!(run.column("status"), ["failed", "done"]);
    assert_eq!(folder.read("duck.png"), texture);
}

#[test]
fn a_failure_leaves_the_older_picture_and_a_success_replaces_it() {
    let folder = Folder::new();
    folder.write("cards.png", "older");
    folder.refuse("render cards.toml --depth missing/depth.npy", "its folder does not exist");
    assert_eq!(folder.read("cards.png"), b"older");
    folder.succeed("render cards.toml");
    assert!(Image::load(folder.path("cards.png")).is_ok());
}

#[cfg(target_os = "linux")]
mod linux {
    use std::fs::{self, File, Permissions};
    use std::io::{Read, Seek};
    use std::os::unix::fs::{PermissionsExt, symlink};
    use std::process::{Command, Stdio};

    use super::add_duck;
    use crate::support::{Folder, Run};

    #[test]
    fn links_lead_to_the_file_that_is_guarded_or_written() {
        let folder = Folder::new();
        add_duck(&folder);
        for (target, link) in [
            ("duck.png", "soft.png"),
            (".", "here"),
            ("real.png", "link.png"),
            ("loop.png", "loop.png"),
        ] {
            symlink(target, folder.path(link)).unwrap();
        }
        folder.refuse("render duck.obj -o soft.png", "a file that the render reads");
        folder.refuse("render duck.obj -o here/duck.png", "a file that the render reads");
        folder.refuse("render cards.toml -o link.png --depth here/real.png", "the same file");
        folder.refuse("render cards.toml -o loop.png", "symbolic links");
        folder.succeed("render cards.toml -o link.png");
        assert!(folder.path("link.png").is_symlink());
        assert_eq!(folder.image("real.png").size(), [32, 16]);
    }

    #[test]
    fn a_new_file_has_the_usual_permissions_and_a_replaced_one_keeps_its_own() {
        let folder = Folder::new();
        let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
        folder.succeed("render cards.toml");
        assert_eq!(mode("cards.png"), mode("cards.toml"));
        fs::set_permissions(folder.path("cards.png"), Permissions::from_mode(0o640)).unwrap();
        folder.succeed("render cards.toml");
        assert_eq!(mode("cards.png"), 0o640);
    }

    #[test]
    fn standard_output_gets_the_file_s_bytes_by_any_name_through_a_pipe_or_a_file() {
        let folder = Folder::new();
        folder.succeed("render cards.toml");
        for name in ["-", "/dev/stdout", "/dev/fd/1"] {
            let arguments = format!("render cards.toml -o {name}");
            assert_eq!(folder.succeed(&arguments).stdout, folder.read("cards.png"));

            let mut held = tempfile::NamedTempFile::new().unwrap();
            folder
                .command(&arguments)
                .stdout(held.as_file().try_clone().unwrap())
                .status()
                .unwrap();
            let mut bytes = Vec::new();
            held.rewind().and_then(|()| held.read_to_end(&mut bytes)).unwrap();
            assert_eq!(bytes, folder.read("cards.png"));
        }
    }

    /// A limit on the size of files fails a write part-way, just as a full disk does.
    #[test]
    fn a_full_disk_leaves_the_older_files_and_nothing_else() {
        let folder = Folder::new();
        folder.write("wedge.png", "older");
        let before = folder.list(".");
        for flags in ["--size 200x200", "--size 16x16 --depth d.npy", "--size 24x24 --turntable 9"]
        {
            let script = format!("trap '' XFSZ; ulimit -f 2; exec \"$0\" render wedge.obj {flags}");
            let mut shell = Command::new("sh");
            shell
                .args(["-c", &script, env!("CARGO_BIN_EXE_clipless")])
                .current_dir(folder.path("."));
            Run::from(shell.output().unwrap()).assert_failed("cannot write the file");
            assert_eq!(
                (folder.read("wedge.png"), folder.list(".")),
                (b"older".to_vec(), before.clone())
            );
        }
    }

    /// Runs `script` with mounts of its own and the command as `$0`, unless the system forbids that.
    fn with_mounts(folder: &Folder, script: &str) -> Option<Run> {
        let run = |script: &str| {
            let mut shell = Command::new("unshare");
            shell.args(["-rm", "sh", "-ec", script, env!("CARGO_BIN_EXE_clipless")]);
            shell.current_dir(folder.path(".")).output().ok().map(Run::from)
        };
        if run("mount -t tmpfs none .").is_none_or(|probe| probe.status != Some(0)) {
            eprintln!("skipped: `unshare -rm` cannot mount here");
            return None;
        }
        run(script)
    }

    #[test]
    fn a_bound_file_is_written_in_place_even_in_a_read_only_folder() {
        let folder = Folder::new();
        folder.succeed("render cards.toml");
        folder.write("box/out.png", "");
        for prepare in
            [":", "mount --bind box box; mount -o remount,bind,ro box; export TMPDIR=box"]
        {
            folder.write("host.png", [7; 10_000]);
            let script = format!(
                "{prepare}; mount --bind host.png box/out.png; $0 render cards.toml -o box/out.png"
            );
            let Some(run) = with_mounts(&folder, &script) else { return };
            assert_eq!(run.status, Some(0), "{}", run.stderr);
            assert_eq!(folder.read("host.png"), folder.read("cards.png"));
            assert_eq!(folder.list("box"), ["out.png"]);
        }
    }

    #[test]
    fn a_bound_file_on_a_full_disk_keeps_its_older_bytes() {
        let folder = Folder::new();
        folder.write("out.npy", "");
        let script = "mkdir small; mount -t tmpfs -o size=64k none small; printf older >small/a; \
            mount --bind small/a out.npy; $0 render cards.toml --size 200x200 -o out.npy || cat out.npy";
        let Some(run) = with_mounts(&folder, script) else { return };
        assert!(run.stderr.contains("No space"), "{}", run.stderr);
        assert_eq!(run.text(), "older");
    }

    #[test]
    fn a_full_or_closed_standard_output_is_an_error_and_no_panic() {
        let folder = Folder::new();
        for arguments in [
            "render cards.toml -o -",
            "render cards.toml wedge.obj --size 4x4 --json",
            "info cards.toml",
        ] {
            let full = File::options().write(true).open("/dev/full").unwrap();
            Run::from(folder.command(arguments).stdout(full).output().unwrap())
                .assert_failed("No space");
            let (_, closed) = std::io::pipe().unwrap();
            Run::from(folder.command(arguments).stdout(closed).output().unwrap())
                .assert_failed("Broken pipe");
        }
    }

    #[test]
    fn a_kill_leaves_the_older_picture_and_nothing_else() {
        let folder = Folder::new();
        folder.write("cards.png", "older");
        // The depth follows the picture, and is too large for the pipe, so the run stalls in it.
        symlink("/dev/stdout", folder.path("pipe.npy")).unwrap();
        let before = folder.list(".");
        let mut command = folder.command("render cards.toml --size 200x200 --depth pipe.npy");
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0; 1]).unwrap();
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().code(), None);
        assert_eq!((folder.read("cards.png"), folder.list(".")), (b"older".to_vec(), before));
    }
}
