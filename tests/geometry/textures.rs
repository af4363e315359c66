use crate::{FROM_ABOVE, assert_near, below, centres, encoded, picture, with_camera};

fn ground(camera: &str, keys: &str) -> String {
    let texture = format!("{{ checker = ['#ffffff', '#000000'], {keys} }}");
    with_camera(camera)
        + &format!(
            "[[object]]\nshape = 'ground'\nmaterial = {{ shading = 'unlit', texture = {texture} }}"
        )
}

/// Holds the ground against a checker read at the place that `place` gives for each x and z.
#[track_caller]
fn assert_checker(keys: &str, place: impl Fn(f64, f64) -> Option<[f64; 2]>) {
    let image = picture(&ground(FROM_ABOVE, &format!("filter = 'nearest', {keys}")));
    let mut whites = 0;
    for ([x, z], pixel) in centres().map(below).zip(image.pixels()) {
        let squares = place(x, z).map(|place| place.map(|at| 2.0 * at));
        if squares.iter().flatten().all(|at| (at - at.round()).abs() > 1e-3) {
            let is_white = squares.is_some_and(|[s, t]| (s.floor() + t.floor()) % 2.0 == 0.0);
            assert_eq!(pixel[0] == 255, is_white, "{keys} at {x}, {z}");
            whites += usize::from(is_white);
        }
    }
    assert!(whites > 1000);
}

#[test]
fn each_wrap_mode_continues_the_texture_in_its_own_way() {
    let fold = |at: f64| 1.0 - (at.rem_euclid(2.0) - 1.0).abs();
    assert_checker("wrap = 'repeat'", |x, z| Some([x, -z]));
    assert_checker("wrap = 'mirror'", |x, z| Some([fold(x), fold(-z)]));
    assert_checker("wrap = ['clamp', 'repeat']", |x, z| Some([x.clamp(0.1, 0.9), -z]));
}

#[test]
fn a_texture_matrix_is_divided_at_each_pixel() {
    let keys = "transform = [{ matrix = [[1, 0, 0], [0, 1, 0], [1, 0, 6]] }]";
    assert_checker(keys, |x, z| (x > -6.0).then(|| [x / (x + 6.0), -z / (x + 6.0)]));
}

#[test]
fn a_projector_throws_its_texture_forwards_only() {
    let keys = "wrap = 'repeat', projector = { eye = [0, 1, 3], target = [0, 1, 0], fov = 90 }";
    assert_checker(keys, |x, z| {
        (z < 3.0).then(|| [x, -1.0].map(|at| (1.0 + at / (3.0 - z)) / 2.0))
    });
}

#[test]
fn anisotropic_filtering_keeps_contrast_at_a_glancing_angle() {
    let contrast = |filter: &str| {
        // The stripes run away from the eye, and are 6 pixels wide on row 54, where a pixel is
        // about 11 times as long as it is wide.
        let keys = format!(
            "filter = '{filter}', wrap = ['repeat', 'clamp'], transform = [{{ scale = 0.375 }}]"
        );
        let image = picture(&ground("eye = [0, 1, 0]\ntarget = [0, 1, -1]\nfov = 90", &keys));
        let row = || (90..110).map(|column| image.pixel(column, 54).unwrap()[0]);
        row().max().unwrap() - row().min().unwrap()
    };
    assert!(contrast("anisotropic") > contrast("trilinear").saturating_add(60));
}

#[test]
fn a_colour_matrix_acts_on_linear_rgba() {
    let material = "[object.material]\nshading = 'unlit'\ncolor = [0.1, 0.2, 0.4]\nalpha = 'blend'
        color_matrix = [[0, 0, 2, 0], [1, 1, 0, 0], [-1, 0, 0, 1], [0, 0, 0, 0.5]]";
    let image = picture(&(with_camera(FROM_ABOVE) + "[[object]]\nshape = 'ground'\n" + material));
    let expected = [0.4, 0.15, 0.45, 1.0].map(encoded);
    assert_near(image.pixels()[0].map(f64::from), expected, 1.0);
}
