use clipless::{ErrorKind, Renderer};

use crate::load_with;

/// Files whose last line is at fault, and words that the message must have.
const FAULTS: &[(&str, &str)] = &[
    ("version = 1\n[imgae]", "did you mean \"image\"?"),
    ("unknown = 1\nversion = 2", "version 2 is not supported"),
    ("[image]\nsampels = 4", "did you mean \"samples\"?"),
    ("[camera]\neye = [0, 0, 5]\nfx = 100", "needs the `size`"),
    (
        "[[object]]\ntransform = [{ scale = { factor = 2, pivot = [1, 0] }, pivot = [0, 1] }]",
        "two pivots",
    ),
    ("[image]\nsamples = 3", "needs 1, 4, 8 or 16, not 3"),
    ("[image]\nsamples = '4'", "leave out the quotes"),
    ("[image]\nsize = [0, 4]", "no pixels"),
    ("[image]\nsize = [1.5, 4]", "a whole number"),
    ("[image]\nsize = '800x600'", "a list of 2"),
    ("[image]\nbackground = '#12345'", "not a colour"),
    ("[image]\ntonemap = 'ACES'", "did you mean \"aces\"?"),
    ("[camera]\nfov = 40,5", "not with a comma"),
    ("[camera]\ntarget = [0,5, 1, 2]", "not with a comma"),
    ("[camera]\nfov = 180", "between 0 and 180"),
    ("[camera]\nfov = nan", "a finite number"),
    ("[camera]\ntarget = [1, 2, 3]\neye = [2, 4, 6, 2]", "the eye is on its target"),
    ("[camera]\neye = [0, 5, 0]\nup = [0, 1, 0]", "`up` is along the view"),
    ("[camera]\nfar = 1\nnear = 2", "`far` must be beyond `near`"),
    ("[camera]\nheight = 2", "applies only to an \"orthographic\""),
    ("[camera]\nprojection = 'perspective'\neye = [0, 0, 1, 0]", "an eye at infinity"),
    ("[camera]\nprojection = 'clip'\neye = [0, 0, 1]", "has none"),
    ("[camera]\nmatrix = [[1, 0, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, -1, 0]]", "flattens"),
    ("[[camera]]\nname = 'a'\n[[camera]]\nname = 'a'", "two cameras"),
    ("camera = 'side'", "no camera named"),
    ("version = 1\n[[light]]", "needs `position`"),
    ("[[light]]\nposition = [0, 0, 0, 0]", "nowhere"),
    ("[[light]]\nposition = [0, 1, 0]\nintensity = -1", "0 or more"),
    ("[[light]]\nposition = [0, 1, 0, 0]\nspot = { direction = [0, -1, 0] }", "cannot be a spot"),
    ("[[light]]\nposition = [0, 1, 0]\nspot = { target = [0, 0, 0], outer = 120 }", "from 0 to 90"),
    ("[material]\ncolor = [1, 0, 0]", "[material.glaze]"),
    ("[material.a]\ncolour = [1, 0, 0]", "did you mean \"color\"?"),
    ("[material.a]\ncolor = [1, 0, 0, 2]", "from 0 to 1"),
    ("[material.a]\ncutoff = 0.2", "alpha = \"mask\""),
    ("[material.a]\ntexture = 'gone.png'", "cannot find the file \"gone.png\""),
    ("[material.a]\ntexture = \"C:\\maps\\a.png\"", "single quotes"),
    ("[material.glaze]\n[[object]]\nshape = 'cube'\nmaterial = 'galze'", "did you mean \"glaze\"?"),
    ("[[object]]\nshape = 'shpere'", "did you mean \"sphere\"?"),
    ("[[object]]\nshape = 'cube'\nfile = 'a.obj'", "cannot go with `shape`"),
    ("[[object]]\nshape = 'cube'\nsegments = 3", "applies only to a sphere"),
    ("[[object]]\nshape = 'cone'\nsegments = 2", "from 3 to 4096"),
    ("[[object]]\nfile = 'gone.obj'", "cannot find the file"),
    ("[[object]]\nname = 'wheel'\n[[object]]\nparent = 'whele'", "did you mean \"wheel\"?"),
    ("[[object]]\nname = 'a'\n[[object]]\nname = 'a'", "two objects"),
    ("[[object]]\nname = 'a'\nparent = 'b'\n[[object]]\nname = 'b'\nparent = 'a'", "b -> a -> b"),
    ("[[object]]\nname = 'a'\n[[object]]\nparent = 'a'\ncopy = 'a'", "must come after"),
    ("[[object]]\npositions = [[0, 0]]", "add `triangles`"),
    ("[[object]]\npositions = [[0, 0]]\ntriangles = [\n[0, 0, 1]]", "no vertex 1 among 1"),
    ("[[object]]\npositions = [[0, 0]]\npoints = true\nuvs = [[0, 0], [1, 1]]", "2 uvs for 1"),
    ("[[object]]\ntransform = { scale = 2 }", "a list of steps"),
    ("[[object]]\ntransform = [\n{ tranlsate = [1, 2, 3] }]", "did you mean \"translate\"?"),
    ("[[object]]\ntransform = [{ scale = 2, translate = [1, 2] }]", "its own { }"),
    (
        "[[object]]\ntransform = [\n{ rotate = { axis = [0, 0, 0], degrees = 1 } }]",
        "points nowhere",
    ),
    ("[[object]]\ntransform = [\n{ inverse = [{ scale = 0 }] }]", "no inverse"),
    ("[[object]]\ntransform = [{ scale = 1e200 }, { scale = 1e200 }]", "too large"),
    ("[[object]]\ntransform = [{ scale = 2 }", "truncated"),
];

#[test]
fn each_fault_shows_its_line_and_says_what_to_do() {
    for &(text, words) in FAULTS {
        let error = load_with(text, &[]).expect_err(text);
        assert!(error.to_string().contains(words), "{text}\n{error}");
        assert_eq!(error.line(), Some(text.lines().count()), "{text}\n{error}");
        assert!(error.path().unwrap().ends_with("scene.toml"));
    }
}

#[test]
fn a_decimal_comma_that_could_pass_for_a_fourth_number_is_named() {
    let warnings = |eye| load_with(format!("[camera]\neye = {eye}"), &[]).unwrap().warnings;
    assert!(warnings("[1,5, 2, 5]")[0].to_string().contains("not with a comma"));
    assert!(warnings("[1,5,2,5]").is_empty() && warnings("[1, 5, 2, 5]").is_empty());
}

#[test]
fn copies_of_copies_are_refused_before_they_are_made() {
    let mut text = "[[object]]\nname = '0'\nshape = 'cube'\n".to_owned();
    for level in 1..60 {
        let twin = format!("[[object]]\nparent = '{level}'\ncopy = '{}'\n", level - 1);
        text += &format!("[[object]]\nname = '{level}'\n{twin}{twin}");
    }
    assert_eq!(load_with(text, &[]).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn no_prefix_or_mutation_of_a_file_panics() {
    const SOUND: &str = "version = 1
        image = { size = [8, 6], samples = 4, background = '#102030' }
        camera = { eye = [1, 2, 3], fov = 40, near = .5, parent = 'a' }
        light = [{ position = [1, 2, 3, 1], spot = { target = [0, 0, 0], outer = 30 } }]
        material.m = { shading = 'phong', color = [1, 1, 1, 0.5], alpha = 'blend', width = 2 }
        [[object]]
        name = \"a\" # caf\u{e9}
        material = 'm'
        positions = [[0, 0], [1, 0, 0], [0, 1, 0, 0]]
        triangles = [[0, 1, 2]]
        lines = [[0, 1, 2]]
        [[object]]
        copy = 'a'
        transform = [{ project = { plane = [0, 1, 0, 1], from = [1, 4, 1] } }, { scale = 2 }]";
    const PIECES: &[&str] =
        &["0", "-", "1e308", "1e-308", "nan", ".", ",", "[", "]", "'", "\\", ""];
    let (mut rng, renderer) = (fastrand::Rng::with_seed(8), Renderer::new().unwrap());
    let digits: Vec<_> = SOUND.match_indices(char::is_numeric).map(|(at, _)| at).collect();
    let mutations = (0..1500).map(|round| {
        let at = if round % 2 == 0 {
            rng.usize(..SOUND.len())
        } else {
            digits[rng.usize(..digits.len())]
        };
        let piece = PIECES[rng.usize(..PIECES.len())].as_bytes();
        [&SOUND.as_bytes()[..at], piece, &SOUND.as_bytes()[at + 1..]].concat()
    });
    let prefixes = (0..=SOUND.len()).map(|length| SOUND.as_bytes()[..length].to_vec());
    let loaded = prefixes.chain(mutations).filter_map(|bytes| load_with(bytes, &[]).ok());
    let drawn = loaded.filter(|loaded| {
        loaded.scene.image.size[0] < 100 && renderer.render(&loaded.scene).is_ok()
    });
    assert!(drawn.count() > 100);
}
