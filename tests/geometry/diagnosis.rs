//! A picture that shows nothing useful is given its true cause, and an ordinary one is left alone.

use clipless::Renderer;

use crate::scene;

const CUBE: &str = "[[object]]\nshape = 'cube'\n";
const TRIANGLE: &str =
    "[[object]]\npositions = [[0, 0, 0], [1, 0, 0], [0, 1, 0]]\ntriangles = [[0, 1, 2]]\n";
const STRAY: &str = "[[object]]\npositions = [[400, 90, -250]]\npoints = true\n";

fn diagnosis(text: &str) -> Option<String> {
    let scene = scene(&format!("image.size = [96, 96]\nimage.samples = 1\n{text}"));
    let frame = Renderer::new().unwrap().frame(&scene).unwrap();
    frame.image().unwrap();
    frame.diagnose().map(|warning| warning.to_string())
}

#[track_caller]
fn assert_blames(text: &str, cause: &str, advice: &str) {
    let found = diagnosis(text).unwrap_or_default();
    assert!(found.contains(cause) && found.contains(advice), "{text}\ngave: {found}");
}

fn sun(intensity: f64, z: i32) -> String {
    format!(
        "camera.view = 'front'\n{CUBE}[[light]]\nposition = [0, 0, {z}, 0]\nintensity = {intensity:?}\n"
    )
}

#[test]
fn a_camera_that_misses_the_model_is_told_how() {
    let cases = [
        ("target = [0, 0, 9]", "behind the camera", "--view"),
        (
            "target = [0, 0, 9]\nprojection = 'orthographic'\nheight = 3",
            "behind the camera",
            "--view",
        ),
        ("target = [5, 0, 0]", "outside the camera's view", "--view"),
        ("far = 2", "far plane", "--far none"),
        ("near = 20", "near plane", "--near none"),
    ];
    for (keys, cause, advice) in cases {
        assert_blames(&format!("[camera]\neye = [0, 0, 5]\n{keys}\n{CUBE}"), cause, advice);
    }
}

#[test]
fn a_model_that_hides_itself_is_told_how() {
    let one_sided = "material = { double_sided = false }";
    assert_blames(
        &format!("camera.view = 'back'\n{TRIANGLE}{one_sided}"),
        "point away",
        "--view three-quarter",
    );
    assert_blames(&format!("camera.view = 'left'\n{TRIANGLE}"), "edge on", "--view three-quarter");
    assert_blames(&format!("{CUBE}transform = [{{ scale = 0 }}]"), "scaled to nothing", "");
    assert_blames(&TRIANGLE.replace("[0, 1, 0]", "[2, 0, 0]"), "any area", "");
    assert_blames("", "nothing to draw", "");
    for alpha in ["blend", "mask"] {
        let clear = format!("{CUBE}material = {{ color = [1, 1, 1, 0], alpha = '{alpha}' }}");
        assert_blames(&clear, "transparent or cut out", "alpha");
    }
}

#[test]
fn a_speck_is_blamed_on_strays_or_on_the_camera() {
    assert_blames(&format!("{CUBE}{STRAY}"), "stray", "`--fit bulk`");
    let outdoors = format!("image.background = 'environment'\n{CUBE}{STRAY}");
    assert_blames(&outdoors, "stray", "`--fit bulk`");
    assert_blames(&format!("camera.eye = [0, 0, 500]\n{CUBE}"), "speck", "`--view three-quarter`");
    let apart = format!("{CUBE}{CUBE}transform = [{{ translate = [900, 0, 0] }}]");
    assert!(
        diagnosis(&apart)
            .is_some_and(|found| found.contains("far apart") || found.contains("too small"))
    );
}

#[test]
fn wrong_light_is_given_the_exposure_that_mends_it() {
    // A white matte face shows the light's intensity: 2^8 > 200 > 2^7, and 2^-13 > 0.0001 > 2^-14.
    let white = |text: String| {
        text.replace(
            CUBE,
            &format!("{CUBE}material = {{ shading = 'lambert', color = [1, 1, 1] }}\n"),
        )
    };
    assert_blames(&white(sun(200.0, 1)), "too strong", "--exposure -8`");
    assert_blames(&white(sun(0.0001, 1)), "too weak", "--exposure 13`");
    assert_blames(&sun(1.0, -1), "no light reaches", "--environment");
    assert_blames(&format!("image.exposure = 9\n{CUBE}"), "exposure is too high", "--exposure");
}

#[test]
fn a_model_that_matches_the_background_is_given_another() {
    let on = |color: &str| {
        format!(
            "image.background = '{color}'\n{CUBE}material = {{ shading = 'unlit', color = '{color}' }}"
        )
    };
    assert_blames(&on("#000000"), "black on a black background", "--background white");
    assert_blames(&on("#ffffff"), "same colour as the background", "--background black");
}

#[test]
fn pictures_that_are_merely_plain_or_sparse_are_left_alone() {
    let ordinary = [
        CUBE.to_owned(),
        STRAY.to_owned(),
        sun(1.5, 1),
        format!("image.exposure = -8\n{}", sun(200.0, 1)),
        format!("camera.fit = 'bulk'\n{CUBE}{STRAY}"),
        format!("camera.eye = [0, 0, 30]\n{CUBE}"),
        format!("{CUBE}transform = [{{ scale = [100, 1, 1] }}]"),
        format!("image.exposure = 9\n{CUBE}material = {{ shading = 'unlit', color = '#ffffff' }}"),
        format!(
            "image.background = '#ffffff'\n{CUBE}material = {{ shading = 'unlit', color = '#000000' }}"
        ),
        "[[object]]\npositions = [[0, 0, 0], [1, 1, 0]]\nlines = [[0, 1]]".to_owned(),
    ];
    for text in ordinary {
        assert_eq!(diagnosis(&text), None, "{text}");
    }
}
