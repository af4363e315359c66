//! The flags that choose a colour, a light and a look.

use crate::support::Folder;

const ORANGE: [u8; 4] = [255, 128, 0, 255];
const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n";
/// In even white light with no curve, a matte surface shows its own colour.
const FLAT: &str = "--light uniform --tonemap none --view front --size 16x16";

/// The pixels in the lower right and the upper left half of [`SQUARE`].
fn halves(folder: &Folder, arguments: &str) -> [[u8; 4]; 2] {
    let image = folder.draw(arguments);
    [[11, 11], [4, 4]].map(|[x, y]| image.pixel(x, y).unwrap())
}

#[test]
fn a_colour_goes_only_where_the_file_gives_none() {
    let folder = Folder::new();
    folder.write("a.mtl", "newmtl blue\nKd 0 0 1\nnewmtl bare\nNs 10\n");
    folder.write("none.obj", format!("mtllib a.mtl\n{SQUARE}f 1 2 3\nusemtl blue\nf 1 3 4\n"));
    let faces = "usemtl bare\nf 1 2 3\nusemtl blue\nf 1 3 4\n";
    folder.write("bare.obj", format!("mtllib a.mtl\n{SQUARE}{faces}"));
    let points = SQUARE.replace("v ", "");
    folder.write("half.off", format!("OFF\n4 2 0\n{points}3 0 1 2\n3 0 2 3 0 0 255\n"));
    let scene =
        "[[object]]\npositions = [[-1, -1, 0], [1, -1, 0], [1, 1, 0]]\ntriangles = [[0, 1, 2]]
        [[object]]\npositions = [[-1, -1, 0], [1, 1, 0], [-1, 1, 0]]\ntriangles = [[0, 1, 2]]
        material.color = '#0000ff'";
    folder.write("keyed.toml", format!("image.color = '#00ff00'\n{scene}"));
    for input in ["none.obj", "bare.obj", "half.off", "keyed.toml"] {
        let found = halves(&folder, &format!("{input} --color ff8000 {FLAT}"));
        assert_eq!(found, [ORANGE, [0, 0, 255, 255]], "{input}");
    }
    assert_eq!(halves(&folder, &format!("keyed.toml {FLAT}"))[0], [0, 255, 0, 255]);
}

#[test]
fn only_a_fixed_light_gives_a_face_one_colour_from_every_side() {
    let folder = Folder::new();
    folder.write("a.obj", format!("{SQUARE}f 1 2 3 4\n"));
    let middles = |light: &str| {
        ["0,0,5", "3,1,3", "-2,-3,3"].map(|eye| {
            let flags = format!("--light {light} --eye {eye} --target 0,0,0 --size 9x9");
            folder.draw(&format!("a.obj {flags}")).pixel(4, 4).unwrap()
        })
    };
    let (fixed, studio) = (middles("fixed"), middles("studio"));
    assert!(fixed == [fixed[0]; 3] && fixed[0][0] > 100, "{fixed:?}");
    assert!(studio[0] != studio[1] && studio[1] != studio[2]);
    assert_eq!(folder.draw("a.obj --size 9x9 --light studio"), folder.draw("a.obj --size 9x9"));
    folder.refuse("render a.obj --light own --environment a.hdr", "cannot be used with");
}

#[test]
fn a_scenes_own_light_is_kept_alone_or_replaced() {
    let folder = Folder::new();
    folder.write("a.obj", format!("{SQUARE}f 1 2 3 4\n"));
    let sun = "[[light]]\nposition = [0, 0, 1, 0]\ncolor = '#ff8000'";
    let object = "[[object]]\nfile = 'a.obj'\nmaterial.color = '#ffffff'";
    folder.write("lit.toml", format!("environment.studio = true\n{sun}\n{object}"));
    folder.write(
        "keyed.toml",
        format!("image.light = 'own'\nenvironment.studio = true\n{sun}\n{object}"),
    );
    let middle =
        |arguments: &str| halves(&folder, &format!("{arguments} --view front --size 16x16"))[0];
    assert_eq!([middle("lit.toml --light own"), middle("keyed.toml")], [ORANGE; 2]);
    assert_eq!(middle("keyed.toml --light uniform"), [255; 4]);
    assert_eq!(middle("a.obj --light own"), [0, 0, 0, 255]);
}

#[test]
fn matte_pales_the_colours_and_takes_the_shine_off_metal() {
    let folder = Folder::new();
    let metal = "material = { shading = 'pbr', metallic = 1, roughness = 0, color = [1, 0.5, 0] }";
    folder.write("ball.toml", format!("[[object]]\nshape = 'sphere'\n{metal}"));
    // 1, 0.54 and 0.08 in sRGB.
    assert_eq!(halves(&folder, &format!("ball.toml --matte {FLAT}")), [[255, 194, 80, 255]; 2]);
}

#[test]
fn a_look_is_a_set_of_flags_that_those_flags_override() {
    let folder = Folder::new();
    let draw = |flags: &str| folder.draw(&format!("wedge.obj --size 24x24 {flags}"));
    let technical = "--background white --matte --lines --samples 16";
    assert_eq!(draw("--look technical"), draw(technical));
    let undone = "--background 202428 --samples 4 --matte=off --lines=off";
    assert_eq!(draw(&format!("{undone} --look technical")), draw("--samples 4"));
    let object = "[[object]]\nfile = 'wedge.obj'";
    folder.write(
        "keyed.toml",
        format!("image = {{ lines = '#ff0000', look = 'technical' }}\n{object}"),
    );
    assert_eq!(folder.draw("keyed.toml --size 24x24"), draw("--look technical --lines=ff0000"));
    folder.refuse("render wedge.obj --lines=00000080", "must be opaque");
}

#[test]
fn the_product_look_is_its_flags() {
    let folder = Folder::new();
    let draw = |flags: &str| folder.draw(&format!("wedge.obj --size 12x12 {flags}"));
    let rest = "--background 69717e --samples 16";
    assert_eq!(draw("--look product"), draw(&format!("{rest} --shadows --ground")));
    assert_eq!(draw("--look product --shadows=off --ground=off"), draw(rest));
}
