//! Files that say what their authors did not mean.

use clipless::ErrorKind;

use crate::folder::*;

const PLY: &str = "ply\nformat ascii 1.0\nelement vertex 3\nproperty float x\nproperty float y\n\
    property float z\nelement face 1\nproperty list uchar int vertex_indices\nend_header\n\
    0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";

#[test]
fn a_texture_on_a_mesh_with_no_uvs_has_one_warning() {
    let folder = Folder::of_seeds();
    folder.write("bare.mtl", "newmtl tile\nmap_Kd tile.png");
    let model = format!("mtllib bare.mtl\nusemtl tile\n{SQUARE}f 1 2 3");
    warned(folder.load("bare.obj", model), &["lack of UVs, on \"bare\""]);

    folder.write("bare.ply", PLY);
    let object = |map| format!("[[object]]\nfile = 'bare.ply'\nmaterial.texture = {map}\n");
    warned(folder.load("a.toml", object("'tile.png'").repeat(3)), &["and 2 others"]);
    clean(folder.load("a.toml", object("{ file = 'tile.png', coordinates = 'model' }")));
}

#[test]
fn a_ply_file_that_names_a_texture_and_has_no_uvs_has_a_warning() {
    let ply = PLY.replace("element vertex", "comment TextureFile tile.png\nelement vertex");
    warned(Folder::of_seeds().load("bare.ply", ply), &["names a texture, but has no UVs"]);
}

#[test]
fn textured_faces_that_lack_the_uvs_that_others_have_are_counted() {
    let folder = Folder::of_seeds();
    folder.write("some.mtl", "newmtl tile\nmap_Kd tile.png\nnewmtl plain\nKd 1 0 0");
    let model = |material| {
        let faces = format!("usemtl tile\nf 1/1 2/1 3/1\nusemtl {material}\nf 1 2 3 4");
        folder.load("some.obj", format!("mtllib some.mtl\n{SQUARE}vt 0 0\n{faces}"))
    };
    warned(model("tile"), &["2 textured triangles lack UVs"]);
    clean(model("plain"));
}

#[test]
fn a_base_colour_from_0_to_255_has_a_warning() {
    let cube = |color| load("a.toml", format!("[[object]]\nshape = 'cube'\nmaterial.{color}"));
    warned(cube("color = [255, 128, 0]"), &["[255, 128, 0] is far above 1"]);
    warned(Folder::new().square("Kd 255 128 0"), &["far above 1"]);
    clean(cube("color = [1.2, 1, 1]"));
    clean(cube("emissive = [255, 128, 0]"));
}

#[test]
fn a_signature_wins_over_the_extension() {
    assert_eq!(clean(load("a.obj", PLY)).triangle_count(), 1);
    let json = br#"{"asset":{"version":"9.0"}} "#;
    let [whole, chunk] = [20 + json.len(), json.len()].map(|length| (length as u32).to_le_bytes());
    let glb = [&b"glTF\x02\0\0\0"[..], &whole, &chunk, b"JSON", json].concat();
    refused(load("a.stl", glb), ErrorKind::Unsupported, "glTF");
}

#[test]
fn a_misnamed_file_is_told_what_it_looks_like() {
    let stl = "solid a\nfacet normal 0 0 1\nouter loop\nvertex 0 0 0\nvertex 1 0 0\n\
        vertex 0 1 0\nendloop\nendfacet\nendsolid\n";
    let message = |name, text: &str| load(name, text).unwrap_err().to_string();
    assert!(message("a.obj", stl).contains("looks like STL"));
    assert!(message("a.ply", SQUARE).contains("looks like OBJ"));
    assert!(message("a.gltf", "[[object]]\nshape = 'cube'").contains("looks like a scene file"));
    assert!(!message("a.stl", "COLOR=\0\0\0\0").contains("looks like"));
}

#[test]
fn a_material_s_key_that_does_nothing_by_default_has_a_warning() {
    let cube =
        |keys| load("a.toml", format!("[[object]]\nshape = 'cube'\nmaterial = {{ {keys} }}"));
    warned(cube("metallic = 1"), &["add `shading = \"pbr\"`"]);
    warned(cube("shininess = 5"), &["add `shading = \"phong\"`"]);
    warned(cube("color = '#ff000080'"), &["add `alpha = \"blend\"`"]);
    clean(cube("shading = 'unlit', metallic = 1, alpha = 'opaque', color = '#ff000080'"));
}

#[test]
fn a_sky_is_unlit_whatever_its_material() {
    let sky = clean(load("a.toml", "[[object]]\nshape = 'sky'\nmaterial.color = '#808080'"));
    assert_eq!(material(&sky).shading, clipless::Shading::Unlit);
}
