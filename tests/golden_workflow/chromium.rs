//! Just enough of the DevTools protocol to use a page as a person would.
//!
//! The protocol is JSON over a pipe, which takes less code than adopting a crate that would bring
//! an async runtime into every `cargo test`.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use base64::prelude::*;
use serde_json::{Value, json};
use tempfile::TempDir;

/// Only so that a browser that hangs fails the test instead of stalling it.
const PATIENCE: Duration = Duration::from_secs(180);

/// Chromium reads descriptor 3 and writes 4. It will not start as root with its sandbox on.
const LAUNCH: &str = r#"
    [ "$(id -u)" = 0 ] && set -- --no-sandbox "$@"
    exec chromium --headless --remote-debugging-pipe --window-size=1280,1000 --disable-gpu \
        --disable-quic --no-first-run --disable-background-networking --disable-component-update \
        --disable-sync --no-proxy-server '--host-resolver-rules=MAP * ~NOTFOUND' \
        "$@" 3<&0 4>&1 </dev/null >/dev/null 2>&1"#;

pub struct Chromium {
    process: Child,
    messages: Receiver<Value>,
    session: Option<Value>,
    /// Everything that the browser has said unasked.
    events: Vec<Value>,
    _profile: TempDir,
}

impl Chromium {
    /// `None` where Chromium is not installed, unless `CLIPLESS_REQUIRE_CHROMIUM` is set.
    pub fn start() -> Option<Self> {
        if Command::new("chromium").arg("--version").output().is_err() {
            assert!(std::env::var_os("CLIPLESS_REQUIRE_CHROMIUM").is_none(), "no chromium on PATH");
            eprintln!("skipped: the report page's tests, as there is no chromium on PATH");
            return None;
        }
        let profile = TempDir::new().unwrap();
        let mut command = Command::new("sh");
        command.args([
            "-c",
            LAUNCH,
            "sh",
            &format!("--user-data-dir={}", profile.path().display()),
        ]);
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (sender, messages) = mpsc::channel();
        let output = BufReader::new(process.stdout.take().unwrap()).split(0).map_while(Result::ok);
        let mut output = output.map_while(|message| serde_json::from_slice(&message).ok());
        std::thread::spawn(move || output.try_for_each(|message| sender.send(message)));
        Some(Self { process, messages, session: None, events: Vec::new(), _profile: profile })
    }

    /// Loads a file in a new tab that has no network.
    pub fn open(&mut self, page: &Path) {
        let tab = self.call("Target.createTarget", json!({ "url": "about:blank" }));
        let tab = json!({ "targetId": tab["targetId"], "flatten": true });
        self.session = Some(self.call("Target.attachToTarget", tab)["sessionId"].take());
        for domain in ["Log", "Network", "Page", "Runtime"] {
            self.call(&format!("{domain}.enable"), json!({}));
        }
        let offline = json!({ "offline": true, "latency": 0, "downloadThroughput": 0, "uploadThroughput": 0 });
        self.call("Network.emulateNetworkConditions", offline);
        self.events.clear();
        self.call("Page.navigate", json!({ "url": format!("file://{}", page.display()) }));
        while self.evaluate("location.protocol + document.readyState") != "file:complete" {
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    /// The parameters of each event of this kind so far.
    pub fn events(&self, method: &str) -> Vec<&Value> {
        let events = self.events.iter().filter(|event| event["method"] == method);
        events.map(|event| &event["params"]).collect()
    }

    pub fn evaluate(&mut self, script: &str) -> Value {
        let request = json!({ "expression": script, "returnByValue": true });
        let mut reply = self.call("Runtime.evaluate", request);
        assert!(reply["exceptionDetails"].is_null(), "{script}: {reply:#}");
        reply["result"]["value"].take()
    }

    /// The place in the window that is these fractions across and down an element.
    pub fn place(&mut self, selector: &str, [across, down]: [f64; 2]) -> [f64; 2] {
        let script = format!(
            "{{ const box = document.querySelector({selector:?}).getBoundingClientRect();
                [box.x + {across} * box.width, box.y + {down} * box.height] }}"
        );
        serde_json::from_value(self.evaluate(&script)).unwrap()
    }

    pub fn drag(&mut self, from: [f64; 2], to: [f64; 2]) {
        for (kind, [x, y]) in [("mousePressed", from), ("mouseMoved", to), ("mouseReleased", to)] {
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    pub fn click(&mut self, selector: &str) {
        let centre = self.place(selector, [0.5, 0.5]);
        self.drag(centre, centre);
    }

    pub fn screenshot(&mut self) -> image::RgbImage {
        let reply = self.call("Page.captureScreenshot", json!({}));
        let png = BASE64_STANDARD.decode(reply["data"].as_str().unwrap()).unwrap();
        image::load_from_memory(&png).unwrap().into_rgb8()
    }

    /// One request is open at a time, so they can all have the same id.
    fn call(&mut self, method: &str, params: Value) -> Value {
        let mut request = json!({ "id": 1, "method": method, "params": params });
        if let Some(session) = &self.session {
            request["sessionId"] = session.clone();
        }
        self.process.stdin.as_ref().unwrap().write_all(format!("{request}\0").as_bytes()).unwrap();
        loop {
            let mut message = self.messages.recv_timeout(PATIENCE).expect("Chromium answers");
            if message["id"] == 1 {
                assert!(message["error"].is_null(), "{method}: {message:#}");
                return message["result"].take();
            }
            self.events.push(message);
        }
    }
}

impl Drop for Chromium {
    /// Closing its pipe, as waiting does, makes the browser leave in good order.
    fn drop(&mut self) {
        if std::thread::panicking() {
            let _ = self.process.kill();
        }
        let _ = self.process.wait();
    }
}
