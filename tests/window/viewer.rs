//! A running `clipless view`, and ways to wait for what it shows.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use clipless::Image;
use tempfile::TempDir;

use crate::desktop::{Desktop, signal};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(90);

/// Two shapes on a floor that runs to the horizon, with no camera.
pub const THINGS: &str = r##"
[material.paint]
color = "#e07020"

[[object]]
shape = "sphere"
material = "paint"

[[object]]
shape = "cube"
transform = [{ scale = 0.6 }, { translate = [1.5, 0, 0.5] }]

[[object]]
positions = [[0, -1, 0, 1], [0, 0, 1, 0], [1, 0, 0, 0], [0, 0, -1, 0], [-1, 0, 0, 0]]
triangles = [[0, 1, 2], [0, 2, 3], [0, 3, 4], [0, 4, 1]]
"##;

pub const CAMERA: &str = "[camera]\neye = [2, 2, 6]\n";

pub fn scene(camera: &str) -> String {
    format!("version = 1\n{camera}\n{THINGS}")
}

pub fn clipless(folder: &Path, words: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_clipless"));
    command.args(words.split_whitespace()).current_dir(folder).env_remove("DISPLAY");
    command
}

/// Asks until there is an answer.
#[track_caller]
pub fn wait_for<T>(what: &str, mut answer: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(answer) = answer() {
            return answer;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(40));
    }
}

pub struct Viewer {
    process: Child,
    pub desktop: Desktop,
    folder: TempDir,
    input: String,
    pub window: String,
    /// In the window's pixels.
    size: [u32; 2],
}

impl Viewer {
    pub fn of_scene(text: &str) -> Option<Self> {
        Some(Self::of_scene_on(Desktop::start()?, text))
    }

    pub fn of_scene_on(desktop: Desktop, text: &str) -> Self {
        Self::open_on(desktop, &[("scene.toml", text.as_bytes())], "--size 121x75", &[])
    }

    /// Views the first of these files, in the screen's top left corner. `None` with no X server.
    pub fn open(files: &[(&str, &[u8])], flags: &str) -> Option<Self> {
        Some(Self::open_on(Desktop::start()?, files, flags, &[]))
    }

    /// As [`open`](Self::open), on a given server and with more variables in the environment.
    pub fn open_on(
        desktop: Desktop,
        files: &[(&str, &[u8])],
        flags: &str,
        variables: &[(&str, &str)],
    ) -> Self {
        let (folder, input) = (TempDir::new().unwrap(), files[0].0);
        files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
        let log = |name| File::create(folder.path().join(name)).unwrap();
        let mut command = clipless(folder.path(), &format!("view {input} {flags}"));
        command.env("DISPLAY", &desktop.display).stdout(log("stdout")).stderr(log("stderr"));
        command.envs(variables.iter().copied());
        let (process, input) = (command.spawn().unwrap(), input.to_owned());
        let mut viewer =
            Self { process, desktop, folder, input, window: String::new(), size: [0; 2] };
        viewer.window = wait_for("the window", || {
            assert!(viewer.is_running(), "{}", viewer.read("stderr"));
            viewer.desktop.run("xdotool", "search --onlyvisible --name triangles")
        });
        viewer.act(&format!("windowmove {} 0 0 mousemove 0 0", viewer.window));
        let geometry = viewer.act(&format!("getwindowgeometry {}", viewer.window));
        let (width, height) = geometry.rsplit(' ').next().unwrap().split_once('x').unwrap();
        viewer.size = [width, height].map(|side| side.parse().unwrap());
        viewer
    }

    #[track_caller]
    pub fn act(&self, words: &str) -> String {
        self.desktop.run("xdotool", words).unwrap_or_else(|| panic!("xdotool {words} failed"))
    }

    pub fn press(&self, keys: &str) {
        self.act(&format!("key {keys}"));
    }

    /// Drags 90 pixels to the right and 36 down, as fast as the server takes it.
    pub fn drag(&self, button: u8) {
        self.act(&format!("mousemove 5 5 mousedown {button} mousemove 95 41 mouseup {button}"));
    }

    /// Does something while the program is stopped, as the busiest of machines might leave it.
    pub fn while_stalled(&self, act: impl FnOnce()) {
        assert!(signal(&self.process, "STOP"));
        let status = format!("/proc/{}/status", self.process.id());
        let is_stopped = || fs::read_to_string(&status).unwrap().contains("(stopped)");
        wait_for("the program to stop", || is_stopped().then_some(()));
        act();
        assert!(signal(&self.process, "CONT"));
    }

    pub fn resize(&mut self, [width, height]: [u32; 2]) {
        self.act(&format!("windowsize {} {width} {height}", self.window));
        self.size = [width, height];
    }

    pub fn title(&self) -> String {
        self.act(&format!("getwindowname {}", self.window))
    }

    #[track_caller]
    pub fn wait_for_title(&self, part: &str) {
        wait_for(part, || self.title().contains(part).then_some(()));
    }

    /// The `[camera]` table and the flags that the key C prints.
    pub fn print_camera(&self) -> (String, String) {
        let start = self.read("stdout").len();
        self.press("c");
        wait_for("the camera", || {
            let text = self.read("stdout");
            let (table, flags) = text[start..].strip_suffix("\n\n")?.split_once("\n\n")?;
            Some((table.to_owned(), flags.to_owned()))
        })
    }

    pub fn screenshot(&self) -> Image {
        self.desktop.screenshot(self.size)
    }

    /// The file `output`, from `clipless render` with these words.
    pub fn render_to(&self, words: &str, output: &str) -> Image {
        let result = clipless(self.folder.path(), &format!("render {words}")).output().unwrap();
        assert!(result.status.success(), "{}", String::from_utf8_lossy(&result.stderr));
        Image::load(self.path(output)).unwrap()
    }

    /// What `render` draws of the input with these flags, at the window's size if they give none.
    pub fn render(&self, flags: &str) -> Image {
        let [width, height] = self.size;
        let size = format!("--size {width}x{height}");
        let size = if flags.contains("--size") { "" } else { &size };
        self.render_to(&format!("{} {size} {flags} -o out.png", self.input), "out.png")
    }

    #[track_caller]
    pub fn wait_to_show(&self, expected: &Image) {
        wait_for("the expected picture", || (self.screenshot() == *expected).then_some(()));
    }

    /// Waits until the window has exactly the pixels of [`render`](Self::render), and gives them.
    #[track_caller]
    pub fn wait_to_match(&self, flags: &str) -> Image {
        let expected = self.render(flags);
        self.wait_to_show(&expected);
        expected
    }

    #[track_caller]
    pub fn wait_to_leave(&self, picture: &Image) -> Image {
        wait_for("the picture to change", || Some(self.screenshot()).filter(|now| now != picture))
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn is_running(&mut self) -> bool {
        self.process.try_wait().unwrap().is_none()
    }

    pub fn wait_to_end(&mut self) -> ExitStatus {
        wait_for("the program to end", || self.process.try_wait().unwrap())
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
