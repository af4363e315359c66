//! What a mesh gives back, and meshes that are made from others.

use clipless::{Material, Mesh, Object, Renderer, Scene, Shape};

#[test]
fn a_mesh_gives_back_what_was_put_into_it() {
    let positions = [[0.0, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 2.0], [0.0, 1.0, 0.0, 0.0]];
    let (normals, tangents) = ([[0.0, 0.0, 1.0]; 3], [[1.0, 0.0, 0.0, -1.0]; 3]);
    let (uvs, colors) = ([[[0.1, 0.2]; 3], [[0.3, 0.4]; 3]], [[0.5, 0.6, 0.7, 0.8]; 3]);
    let builder = Mesh::homogeneous(positions).normals(normals).tangents(tangents).colors(colors);
    let builder = builder.uvs(uvs[0]).uvs(uvs[1]).triangles([[2, 0, 1]]).lines([[0, 2]]);
    let mesh = builder.points([1]).build().unwrap();
    for mesh in [mesh.to_builder().build().unwrap(), mesh] {
        assert_eq!(mesh.positions(), positions.map(|[x, y, z, _]| [x, y, z]));
        assert_eq!(mesh.weights(), [1.0, 2.0, 0.0]);
        assert!(mesh.normals() == normals && mesh.tangents() == tangents);
        assert!(mesh.uv_sets().eq(&uvs) && mesh.colors() == colors);
        assert!(
            mesh.triangles() == [[2, 0, 1]] && mesh.lines() == [[0, 2]] && mesh.points() == [1]
        );
    }
}

#[test]
fn a_mesh_with_new_positions_draws_as_one_built_from_nothing() {
    let ball = Shape::Sphere { segments: 48 }.mesh().unwrap();
    let ball = Mesh::builder(ball.positions()).triangles(ball.triangles()).build().unwrap();
    let draw = |mesh: Mesh| {
        let (mut scene, mut material) = (Scene::default(), Material::default());
        (scene.image.size, material.double_sided) = ([61, 47], true);
        scene.objects.push(Object::new(mesh, material));
        let frame = Renderer::new().unwrap().frame(&scene).unwrap();
        let drawn = (frame.image().unwrap(), frame.passes(0..47).unwrap());
        assert!(!frame.is_blank());
        drawn
    };
    type Move = fn(usize, [f32; 3]) -> [f32; 3];
    let moves: [Move; 4] = [
        |_, [x, y, z]| [x + y * y, y, z],
        |_, at| if at[0] > 0.5 { [9.0, 0.0, 0.0] } else { at },
        |vertex, at| if vertex % 97 == 0 { [f32::INFINITY, f32::NAN, 0.0] } else { at },
        |vertex, at| at.map(|x| if vertex % 3 == 0 { -x } else { x }),
    ];
    for (index, moved) in moves.into_iter().enumerate() {
        let positions: Vec<_> = (0..).zip(ball.positions()).map(|(i, &at)| moved(i, at)).collect();
        let refitted = ball.to_builder().positions(&positions[..]).build().unwrap();
        let new = Mesh::builder(positions).triangles(ball.triangles()).build().unwrap();
        assert!(draw(refitted) == draw(new), "move {index}");
    }
    let half = &ball.triangles()[..1000];
    let new = Mesh::builder(ball.positions()).triangles(half).build().unwrap();
    assert!(draw(ball.to_builder().triangles(half).build().unwrap()) == draw(new));
}
