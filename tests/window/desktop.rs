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
    /// The usual server, with 24 bits a pixel.
    pub fn start() -> Option<Self> {
        Self::with(24, "")
    }

    /// A server of this depth, with these further flags. `None` where the tools are not installed,
    /// unless `CLIPLESS_REQUIRE_XVFB` is set.
    pub fn with(depth: u8, flags: &str) -> Option<Self> {
        let is_missing = |tool: &&str| Command::new(tool).arg("-help").output().is_err();
        if let Some(tool) = ["Xvfb", "xdotool", "setxkbmap"].into_iter().find(is_missing) {
            assert!(std::env::var_os("CLIPLESS_REQUIRE_XVFB").is_none(), "no {tool} on PATH");
            eprintln!("skipped: the window's tests, as there is no {tool} on PATH");
            return None;
        }
        let folder = TempDir::new().unwrap();
        // The server picks a free display, and prints its number once it is ready. With `-r` no
        // key repeats, however long a busy machine takes to release it.
        let mut server = Command::new("Xvfb")
            .args("-displayfd 1 -nolisten tcp -noreset -nocursor -r".split(' '))
            .args(["-screen", "0", &format!("800x600x{depth}")])
            .args(flags.split_whitespace())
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

    /// What an X client prints for these words, if it succeeds.
    pub fn run(&self, program: &str, words: &str) -> Option<String> {
        let mut command = Command::new(program);
        let output = command.args(words.split(' ')).env("DISPLAY", &self.display).output().unwrap();
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    /// The top left of the screen, with each channel scaled to 8 bits.
    pub fn screenshot(&self, [width, height]: [u32; 2]) -> Image {
        let xwd = std::fs::read(self.folder.path().join("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(xwd.as_chunks().0[index]);
        let [header, bits_a_pixel, bytes_a_row, colors] =
            [0, 11, 12, 19].map(|i| field(i) as usize);
        let masks = [14, 15, 16].map(field);
        let decode = |bytes: &[u8]| {
            let pixel = bytes.iter().rev().fold(0, |pixel, &byte| pixel << 8 | u32::from(byte));
            let level = |mask| (f64::from(pixel & mask) / f64::from(mask) * 255.0).round() as u8;
            [level(masks[0]), level(masks[1]), level(masks[2]), 255]
        };
        let rows = xwd[header + 12 * colors..].chunks(bytes_a_row).take(height as usize);
        let pixels = rows.flat_map(|row| row.chunks(bits_a_pixel / 8).take(width as usize));
        Image::new([width, height], pixels.map(decode).collect()).unwrap()
    }
}

/// Sends the signal of this name to a process, and tells whether that worked.
pub fn signal(process: &Child, name: &str) -> bool {
    let kill = format!("kill -{name} {}", process.id());
    Command::new("sh").args(["-c", &kill]).status().is_ok_and(|status| status.success())
}

impl Drop for Desktop {
    fn drop(&mut self) {
        // Asked to stop, it takes its socket with it; killed, it would leave that behind.
        if !signal(&self.server, "TERM") {
            let _ = self.server.kill();
        }
        let _ = self.server.wait();
    }
}
