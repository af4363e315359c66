//! An X server of a test's own, with no window manager: keys go to the window under the pointer.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use clipless::Image;
use tempfile::TempDir;

pub struct Desktop {
    server: Child,
    pub display: String,
    /// The server keeps its screen here, as an XWD file.
    folder: TempDir,
}

impl Desktop {
    /// `None` where the tools are not installed, unless `CLIPLESS_REQUIRE_XVFB` is set.
    pub fn start() -> Option<Self> {
        let is_missing = |tool: &&str| Command::new(tool).arg("-help").output().is_err();
        if let Some(tool) = ["Xvfb", "xdotool"].into_iter().find(is_missing) {
            assert!(std::env::var_os("CLIPLESS_REQUIRE_XVFB").is_none(), "no {tool} on PATH");
            eprintln!("skipped: there is no {tool} on PATH");
            return None;
        }
        let folder = TempDir::new().unwrap();
        // The server picks a free display, and prints its number once it is ready.
        let mut server = Command::new("Xvfb")
            .args("-displayfd 1 -screen 0 800x600x24 -nolisten tcp -noreset -nocursor".split(' '))
            .arg("-fbdir")
            .arg(folder.path())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let number = BufReader::new(server.stdout.take().unwrap()).lines().next();
        let display = format!(":{}", number.expect("Xvfb did not start").unwrap());
        Some(Self { server, display, folder })
    }

    /// What xdotool prints for these words, if it succeeds.
    pub fn xdotool(&self, words: &str) -> Option<String> {
        let mut command = Command::new("xdotool");
        let output = command.args(words.split(' ')).env("DISPLAY", &self.display).output().unwrap();
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    /// The top left of the screen.
    pub fn screenshot(&self, [width, height]: [u32; 2]) -> Image {
        let xwd = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(xwd.as_chunks().0[index]) as usize;
        let (header, bytes_a_row, colors) = (field(0), field(12), field(19));
        let rows = xwd[header + 12 * colors..].chunks(bytes_a_row).take(height as usize);
        let pixels = rows.flat_map(|row| &row.as_chunks().0[..width as usize]);
        Image::new([width, height], pixels.map(|&[b, g, r, _]| [r, g, b, 255]).collect()).unwrap()
    }
}

impl Drop for Desktop {
    fn drop(&mut self) {
        // Asked to stop, it takes its socket with it; killed, it would leave that behind.
        let stop = Command::new("sh").arg("-c").arg(format!("kill {}", self.server.id())).status();
        if !stop.is_ok_and(|status| status.success()) {
            let _ = self.server.kill();
        }
        let _ = self.server.wait();
    }
}
