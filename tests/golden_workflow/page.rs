//! The HTML report, in a real browser.

use std::fs;

use serde_json::json;

use crate::chromium::Chromium;
use crate::project::Project;

const MARKUP: &str = "z <img src=x onerror=alert(1)> & \"it's\"";
const ORANGE: [u8; 3] = [255, 128, 0];
const BLUE: [u8; 3] = [0, 128, 255];

/// Opens a report in which an orange triangle has turned blue, with no other file near it.
fn open_report() -> Option<(Chromium, Project)> {
    let mut browser = Chromium::start()?;
    let project = Project::approved(&["a passing scene", MARKUP]);
    project.write_scene(MARKUP, "#0080ff");
    project.clipless("test --report report").exits(1);
    let elsewhere = Project::empty();
    fs::copy(project.path("report/index.html"), elsewhere.path("page.html")).unwrap();
    browser.open(&elsewhere.path("page.html"));
    Some((browser, project))
}

fn color_at(browser: &mut Chromium, selector: &str, fractions: [f64; 2]) -> [u8; 3] {
    let [x, y] = browser.place(selector, fractions);
    browser.screenshot()[(x as u32, y as u32)].0
}

#[test]
fn the_page_loads_alone_with_failures_first_and_names_as_text() {
    let Some((mut browser, project)) = open_report() else { return };
    let names = browser.evaluate("[...document.querySelectorAll('b')].map(b => b.textContent)");
    assert_eq!(names, json!([MARKUP, "a passing scene"]));
    let command = browser.evaluate("document.querySelector('.command code').textContent");
    assert_eq!(command, project.clipless("test --json").json()["scenes"][0]["approve"]);

    // Expected, actual, difference, the two halves of the wipe, and the scene that passed.
    let widths = browser.evaluate("[...document.images].map(image => image.naturalWidth)");
    assert_eq!(widths, json!([32, 32, 32, 32, 32, 32]));
    let requests = browser.events("Network.requestWillBeSent").into_iter();
    let urls = requests.map(|event| event["request"]["url"].as_str().unwrap());
    let fetched: Vec<_> = urls.filter(|url| !url.starts_with("data:")).collect();
    assert!(matches!(fetched[..], [page] if page.ends_with("/page.html")), "{fetched:?}");
    for fault in ["Log.entryAdded", "Runtime.exceptionThrown", "Network.loadingFailed"] {
        assert!(browser.events(fault).is_empty(), "{:#?}", browser.events(fault));
    }

    let junit = json!(project.read("report/junit.xml"));
    let script = format!(
        "new DOMParser().parseFromString({junit}, 'text/xml').querySelector('parsererror, testcase')
            .getAttribute('name')"
    );
    assert_eq!(browser.evaluate(&script), MARKUP);
}

#[test]
fn the_slider_wipes_between_the_pictures_and_zoom_keeps_pixels_sharp() {
    let Some((mut browser, _project)) = open_report() else { return };
    assert_eq!(color_at(&mut browser, ".expected .view", [0.5, 0.6]), ORANGE);
    assert_eq!(color_at(&mut browser, ".actual .view", [0.5, 0.6]), BLUE);

    let halves = |browser: &mut _| [0.4, 0.6].map(|x| color_at(browser, ".wipe .view", [x, 0.7]));
    assert_eq!(halves(&mut browser), [ORANGE, BLUE]);
    let [left, middle, right] = [0.02, 0.5, 0.98].map(|x| browser.place(".wipe input", [x, 0.5]));
    browser.drag(middle, right);
    assert_eq!(halves(&mut browser), [ORANGE, ORANGE]);
    browser.drag(right, left);
    assert_eq!(halves(&mut browser), [BLUE, BLUE]);

    browser.click("[title='Zoom to the largest difference']");
    browser.click("[title='Zoom in']");
    assert_eq!(browser.evaluate("document.querySelector('.actual img').clientWidth"), 32 * 32);
    // The difference is opaque, so smoothing is all that could add colours to its own.
    browser.evaluate("document.querySelector('.ring').remove()");
    let [x, y] = browser.place(".difference .view", [0.5, 0.5]).map(|place| place as u32);
    let screen = browser.screenshot();
    let row: Vec<_> = (x - 64..x + 64).map(|x| screen[(x, y)]).collect();
    let runs = row.chunk_by(|a, b| a == b).count();
    assert!((2..=5).contains(&runs), "128 pixels at 32x show {runs} runs of colour");
}
