use clipless::{Alpha, Color, Coordinates, Filter, Samples, Shading, Transform, Wrap};

use crate::{assert_near, load_with, scene};

const TRIANGLE: (&str, &[u8]) = ("a.obj", b"o sail\nv 0 0 0\nv 1 0 0\nv 0 2 3\nf 1 2 3\n");

#[test]
fn clip_positions_arrive_bit_for_bit() {
    let mut rng = fastrand::Rng::with_seed(9);
    let numbers = std::iter::repeat_with(|| f32::from_bits(rng.u32(..))).filter(|n| n.is_finite());
    let numbers: Vec<_> =
        [-0.0, f32::from_bits(1), f32::MAX].into_iter().chain(numbers).take(900).collect();
    let positions = numbers.as_chunks::<3>().0;
    let written: Vec<_> = positions.iter().map(|position| position.map(f64::from)).collect();
    let scene = scene(&format!(
        "camera.projection = 'clip'\n[[object]]\npositions = {written:?}\ntriangles = [[0, 1, 2]]"
    ));
    let read = scene.objects[0].parts[0].mesh.positions().as_flattened();
    assert!(read.iter().map(|n| n.to_bits()).eq(numbers.iter().map(|n| n.to_bits())));
    assert_eq!(scene.objects[0].transform, Transform::IDENTITY);
}

#[test]
fn survey_coordinates_keep_their_detail() {
    let scene = scene(
        "[[object]]
        name = 'plot'
        positions = [[5000000.001, 7, 0], [5000000.013, 7, 0], [5000000.001, 7.01, 0]]
        triangles = [[0, 1, 2]]
        [camera]
        parent = 'plot'
        eye = [0, 0, 1]",
    );
    let [low, high] = scene.bounds().unwrap().unwrap();
    assert_near([low[0], high[0]], [5_000_000.001, 5_000_000.013], 1e-8);
    assert_eq!(scene.world_camera().unwrap().eye, [0.0, 0.0, 1.0, 1.0]);
}

#[test]
fn text_is_read_as_other_programs_write_it() {
    let text = "[[object]] # .5 'caf\u{e9}\rname = \"\\\" .5\"\r\ntransform = [{ translate = [.5, -2., 1e+003] }]";
    let utf16: Vec<_> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin: Vec<_> = text.chars().map(|character| character as u8).collect();
    for bytes in [text.as_bytes(), &utf16, &latin] {
        let object = &load_with(bytes, &[]).unwrap().scene.objects[0];
        assert_eq!(object.transform, Transform::translate([0.5, -2.0, 1000.0]));
        assert_eq!(object.name, "\" .5");
    }
}

#[test]
fn keys_reach_their_fields() {
    let scene = scene(
        "time = 2
        image = { size = [3, 2], samples = 8, exposure = -1, wireframe = '#ffffff' }
        environment = { intensity = 0.25 }
        [[light]]
        position = [2, 4, 6, 2]
        spot = { target = [1, 0, 3], outer = 20 }
        [[object]]
        shape = 'plane'
        [object.material]
        shading = 'pbr'
        alpha = 'mask'
        cutoff = 0.25
        roughness = 0.125
        normal_map = { checker = ['#000000', '#ffffff'], coordinates = 1, wrap = ['mirror', 'clamp'], filter = 'nearest' }",
    );
    let image = &scene.image;
    assert_eq!(
        (scene.time, image.size, image.samples, image.exposure),
        (Some(2.0), [3, 2], Samples::Eight, -1.0)
    );
    assert_eq!((image.wireframe, scene.environment.unwrap().intensity), (Some(Color::WHITE), 0.25));
    let spot = scene.lights[0].spot.unwrap();
    assert_eq!((spot.direction, spot.inner, spot.outer), ([0.0, -2.0, 0.0], 15.0, 20.0));
    let material = &scene.objects[0].parts[0].material;
    assert_eq!((material.shading, material.alpha), (Shading::Pbr, Alpha::Mask(0.25)));
    assert_eq!((material.roughness, material.double_sided), (0.125, false));
    let map = material.normal_map.as_ref().unwrap();
    assert_eq!(
        (map.coordinates, map.wrap, map.filter),
        (Coordinates::Uv(1), [Wrap::Mirror, Wrap::Clamp], Filter::Nearest)
    );
}

#[test]
fn a_file_named_many_times_is_loaded_once() {
    let scene = load_with("[[object]]\nfile = 'a.obj'\n".repeat(3), &[TRIANGLE]).unwrap().scene;
    let parts: Vec<_> = scene.objects.iter().flat_map(|object| &object.parts).collect();
    assert_eq!(parts.len(), 3);
    assert!(
        parts.iter().all(|part| std::ptr::eq(part.mesh.positions(), parts[0].mesh.positions()))
    );
}

#[test]
fn a_model_keeps_its_materials_unless_given_one() {
    let text =
        "[material.m]\n[[object]]\nfile = 'a.obj'\n[[object]]\nfile = 'a.obj'\nmaterial = 'm'";
    let scene = load_with(text, &[TRIANGLE]).unwrap().scene;
    let parts = scene.objects.iter().flat_map(|object| &object.parts);
    assert!(parts.map(|part| part.material.double_sided).eq([true, false]));
}

#[test]
fn a_model_is_turned_upright_before_its_transform() {
    for name in ["", "name = 'boat'"] {
        let text = format!(
            "[[object]]\n{name}\nfile = 'a.obj'\nmodel_up = 'z'\ntransform = [{{ scale = [1, 10, 1] }}]"
        );
        let bounds = load_with(text, &[TRIANGLE]).unwrap().scene.bounds().unwrap();
        assert_eq!(bounds, Some([[0.0, 0.0, -2.0], [1.0, 30.0, 0.0]]));
    }
}

#[test]
fn a_part_of_a_model_can_be_a_parent() {
    let text = "[[light]]\nposition = [0, 1, 0]\nparent = 'boat/sail'\n[[object]]\nname = 'boat'\nfile = 'a.obj'\nmodel_up = 'z'";
    let scene = load_with(text, &[TRIANGLE]).unwrap().scene;
    assert_eq!(scene.objects[scene.lights[0].parent.unwrap()].name, "sail");
}

#[test]
fn a_fault_in_a_model_is_placed_in_the_model() {
    let error =
        load_with("[[object]]\nfile = 'a.obj'", &[("a.obj", b"v 0 0 0\nf 1 2 9\n")]).unwrap_err();
    assert!(error.path().unwrap().ends_with("a.obj"), "{error}");
}
