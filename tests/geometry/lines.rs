//! Feature lines, against the places where a camera's matrices put the edges that can be seen.

use clipless::{
    Background, Camera, Color, Image, Material, Mesh, Object, Part, Projection, Renderer, Samples,
    Scene, Shading, Shape, Transform,
};

use crate::pixel_of;

type Edge = [[f64; 3]; 2];

const SIDE: u32 = 96;

/// White, unlit meshes on white, as the parts of one object, so that only the lines show.
fn drawing(meshes: impl IntoIterator<Item = Mesh>, eye: [f64; 3]) -> Scene {
    let mut paper = Material::default();
    (paper.shading, paper.double_sided) = (Shading::Unlit, true);
    let (mut scene, mut object) = (Scene::default(), Object::default());
    object.parts = meshes.into_iter().map(|mesh| Part::new(mesh, paper.clone())).collect();
    scene.objects.push(object);
    scene.camera = Camera::look_at(eye, [0.0; 3]);
    (scene.image.size, scene.image.samples) = ([SIDE; 2], Samples::Sixteen);
    scene.image.background = Background::Color(Color::WHITE);
    scene.image.lines = Some(Color::BLACK);
    scene
}

fn render(scene: &Scene) -> Image {
    Renderer::new().unwrap().render(scene).unwrap()
}

/// The centre of each pixel that has ink, and the share of it that is covered.
fn ink(scene: &Scene) -> Vec<([f64; 2], f64)> {
    let image = render(scene);
    let inked = (0..).zip(image.pixels()).filter(|(_, pixel)| pixel[0] < 255);
    let measure = |(index, &[r, g, b, _]): (u32, &[u8; 4])| {
        let centre = [index % SIDE, index / SIDE].map(|whole| f64::from(whole) + 0.5);
        (centre, 1.0 - f64::from(Color::srgb(r, g, b).r))
    };
    inked.map(measure).collect()
}

/// How far along a segment the nearest point to `at` is, and how far from it, in pixels.
fn beside([a, b]: [[f64; 2]; 2], at: [f64; 2]) -> (f64, f64) {
    let [a, b, at] = [a, b, at].map(glam::DVec2::from);
    let along = (at - a).dot((b - a).normalize()).clamp(0.0, a.distance(b));
    (along, at.distance(a + (b - a).normalize() * along))
}

/// The picture has no ink but on these edges, and each is a pixel wide along its middle.
#[track_caller]
fn assert_draws(scene: &Scene, edges: &[Edge]) {
    let ink = ink(scene);
    let segments: Vec<_> = edges.iter().map(|edge| edge.map(|end| pixel_of(scene, end))).collect();
    for &(at, _) in &ink {
        assert!(segments.iter().any(|&one| beside(one, at).1 < 1.5), "stray ink at {at:?}");
    }
    for (edge, &segment) in edges.iter().zip(&segments) {
        let length = beside(segment, segment[1]).0;
        let is_on =
            |at| matches!(beside(segment, at), (t, ..1.5) if (t / length - 0.5).abs() < 0.25);
        let area: f64 = ink.iter().filter(|&&(at, _)| is_on(at)).map(|(_, share)| share).sum();
        let width = area / (length / 2.0);
        assert!((width - 1.0).abs() < 0.2, "{edge:?} is {width} pixels wide");
    }
}

fn outline(corners: &[[f64; 3]]) -> Vec<Edge> {
    (0..corners.len()).map(|i| [corners[i], corners[(i + 1) % corners.len()]]).collect()
}

/// Quadrilaterals that share no vertex.
fn quads(quads: &[[[f32; 3]; 4]]) -> Mesh {
    let halves = |at: u32| [[at, at + 1, at + 2], [at, at + 2, at + 3]];
    let triangles: Vec<_> = (0..quads.len() as u32).flat_map(|quad| halves(4 * quad)).collect();
    Mesh::builder(quads.as_flattened()).triangles(triangles).build().unwrap()
}

fn rectangle([left, right]: [f32; 2], [bottom, top]: [f32; 2]) -> [[f32; 3]; 4] {
    [[left, bottom, 0.0], [right, bottom, 0.0], [right, top, 0.0], [left, top, 0.0]]
}

const SQUARE: [[f64; 3]; 4] = [[-1., -1., 0.], [1., -1., 0.], [1., 1., 0.], [-1., 1., 0.]];

#[test]
fn a_cube_shows_its_nine_near_edges_and_no_diagonal() {
    let mut edges = outline(&[
        [-1., -1., 1.],
        [1., -1., 1.],
        [1., -1., -1.],
        [1., 1., -1.],
        [-1., 1., -1.],
        [-1., 1., 1.],
    ]);
    edges.extend([[-1., 1., 1.], [1., -1., 1.], [1., 1., -1.]].map(|end| [[1.0; 3], end]));
    let mut scene = drawing([Shape::Cube.mesh().unwrap()], [3.5, 3.0, 4.5]);
    let half = f64::from(scene.objects[0].parts[0].mesh.positions()[0][0].abs());
    for mirror in [1.0, -1.0] {
        scene.objects[0].transform = Transform::scale([mirror / half, 1.0 / half, 1.0 / half]);
        for projection in
            [Projection::Perspective { fov: 40.0 }, Projection::Orthographic { height: 4.0 }]
        {
            scene.camera.projection = projection;
            assert_draws(&scene, &edges);
        }
    }
}

#[test]
fn a_steep_valley_keeps_its_whole_line() {
    let wall = |x: f32| [[0., -1., -2.], [0., 1., -2.], [x, 1., 1.], [x, -1., 1.]];
    let mut scene = drawing([quads(&[wall(-0.7), wall(0.7)])], [0.2, 0.3, 5.0]);
    scene.camera.projection = Projection::Orthographic { height: 3.0 };
    let mut edges = vec![[[0., -1., -2.], [0., 1., -2.]]];
    for x in [-0.7, 0.7] {
        edges.extend(&outline(&wall(x).map(|corner| corner.map(f64::from)))[1..]);
    }
    assert_draws(&scene, &edges);
}

#[test]
fn seams_are_not_borders() {
    let [left, right] = [[-1.0, 0.0], [0.0, 1.0]].map(|across| rectangle(across, [-1.0, 1.0]));
    let strips = [[-1.0, -0.4], [-0.4, 0.3], [0.3, 1.0]].map(|up| rectangle([0.0, 1.0], up));
    let reversed = |[a, b, c, d]: [[f32; 3]; 4]| [d, c, b, a];
    let cases = [
        vec![quads(&[left, right])],
        vec![quads(&[left, reversed(right)])],
        vec![quads(&[left]), quads(&[right])],
        vec![quads(&[left, rectangle([2e-6, 1.0], [-1.0, 1.0])])],
        vec![quads(&[left]), quads(&strips)],
        vec![quads(&[left, right, reversed(left), reversed(right)])],
    ];
    for meshes in cases {
        assert_draws(&drawing(meshes, [1.0, 0.7, 4.0]), &outline(&SQUARE));
    }
}

#[test]
fn a_sphere_has_one_whole_circle_though_noise_creases_it() {
    let sphere = Shape::Sphere { segments: 128 }.mesh().unwrap();
    let bump = |(index, &[x, y, z]): (usize, &[f32; 3])| {
        // The seam and the poles, which have several vertices at one place, are left alone.
        let is_bump = index % 37 == 0 && y.abs() < 0.3 && x.abs().min(z.abs()) > 0.01;
        [x, y, z].map(|coordinate| if is_bump { coordinate * 1.015 } else { coordinate })
    };
    let bumpy = Mesh::builder(Vec::from_iter(sphere.positions().iter().enumerate().map(bump)));
    let mut scene =
        drawing([bumpy.triangles(sphere.triangles()).build().unwrap()], [0.1, 5.0, 0.6]);
    scene.camera.projection = Projection::Orthographic { height: 2.4 };
    let (ink, radius) = (ink(&scene), f64::from(SIDE) / 2.4);
    let mut sectors = [0.0; 12];
    for ([x, y], share) in ink.into_iter().map(|(at, share)| (at.map(|at| at - 48.0), share)) {
        assert!((libm::hypot(x, y) - radius - 0.6).abs() < 1.6, "stray ink at {x}, {y}");
        sectors[(libm::atan2(y, x).to_degrees() / 30.0 + 6.0) as usize] += share;
    }
    let widths = sectors.map(|area| area / (radius * 30_f64.to_radians()));
    assert!(widths.iter().all(|width| (0.85..1.25).contains(width)), "{widths:?}");
}

#[test]
fn a_thin_wall_hides_the_lines_behind_it() {
    // A pixel is a thirtieth of a unit.
    let behind = rectangle([-0.5, 0.5], [-0.5, 0.5]).map(|[x, y, _]| [x, y, -0.05]);
    let meshes = [quads(&[rectangle([-1.0, 1.0], [-1.0, 1.0]), behind])];
    assert_draws(&drawing(meshes, [0.3, 0.2, 4.0]), &outline(&SQUARE));
}

#[test]
fn a_face_that_is_culled_has_no_lines() {
    let mut scene = drawing([quads(&[rectangle([-1.0, 1.0], [-1.0, 1.0])])], [1.0, 0.7, -4.0]);
    assert_draws(&scene, &outline(&SQUARE));
    std::sync::Arc::make_mut(&mut scene.objects[0].parts[0].material).double_sided = false;
    assert_draws(&scene, &[]);
}

#[test]
fn a_line_that_passes_behind_the_eye_is_drawn_up_to_the_pictures_edge() {
    let floor = [[-1., -1., -3.], [-1., -1., 50.], [1., -1., 50.], [1., -1., -3.]];
    let corners = [[-1., -1., 1.25], [-1., -1., -3.], [1., -1., -3.], [1., -1., 1.25]];
    assert_draws(&drawing([quads(&[floor])], [0.0, 0.0, 4.0]), &outline(&corners)[..3]);
}

#[test]
fn lines_follow_a_skin() {
    let mut scene = clipless::load("scenes/gltf/skin.gltf").unwrap().scene;
    (scene.image.size, scene.image.background) = ([SIDE; 2], Background::Transparent);
    let outlines = [0.0, 0.7].map(|time| {
        (scene.time, scene.image.lines) = (Some(time), None);
        let bare = render(&scene);
        scene.image.lines = Some(Color::BLACK);
        let (lined, mut outline) = (render(&scene), Vec::new());
        let alpha = |x: u32, y: u32| bare.pixel(x, y).map_or(0, |pixel| pixel[3]);
        for (x, y) in (2..SIDE - 2).flat_map(|y| (2..SIDE - 2).map(move |x| (x, y))) {
            if lined.pixel(x, y).unwrap()[3] > alpha(x, y) {
                assert!((0..25).any(|near| alpha(x + near % 5 - 2, y + near / 5 - 2) > 0));
                outline.push([x, y]);
            }
        }
        assert!(outline.len() > 100);
        outline
    });
    assert_ne!(outlines[0], outlines[1]);
}

#[test]
fn bands_change_no_line_and_passes_see_none() {
    let torus = Shape::Torus { segments: 24, tube: 0.4 }.mesh().unwrap();
    let mut scene = drawing([torus, Shape::Cube.mesh().unwrap()], [3.0, 3.0, 4.0]);
    scene.image.samples = Samples::One;
    let renderer = Renderer::new().unwrap();
    let frame = renderer.frame(&scene).unwrap();
    let (mut color, mut ids) = (vec![[0; 4]; 96 * 96], vec![0; 96 * 96]);
    for (band, (color, ids)) in (0..).zip(color.chunks_mut(96 * 24).zip(ids.chunks_mut(96 * 24))) {
        let mut buffers = clipless::Buffers::default();
        (buffers.color, buffers.ids) = (Some(color), Some(ids));
        frame.draw_into(24 * band..24 * band + 24, buffers).unwrap();
    }
    assert!(color == render(&scene).pixels() && color.contains(&[0, 0, 0, 255]));
    let lined = frame.passes(0..SIDE).unwrap();
    let mut bare = scene.clone();
    bare.image.lines = None;
    let bare = renderer.frame(&bare).unwrap().passes(0..SIDE).unwrap();
    assert!(ids == bare.ids && lined.depth == bare.depth && lined.normals == bare.normals);
}
