//! Limits on what a small file can ask for. Those on images and polygons are tested with them.

use clipless::ErrorKind;

use crate::folder::*;

#[test]
fn deep_brackets_are_past_the_limit_on_nesting() {
    let deep = "[".repeat(10_000) + &"]".repeat(10_000);
    refused(load("deep.toml", format!("time = {deep}")), ErrorKind::Limit, "nesting is 80");
    let materials = format!(r#"[{{"extensions": {{"any": {deep}}}}}]"#);
    let gltf = format!(r#"{{"asset": {{"version": "2.0"}}, "materials": {materials}}}"#);
    refused(load("deep.gltf", gltf), ErrorKind::Limit, "nesting is 128");
}

#[test]
fn shapes_are_counted_before_any_is_made() {
    let sphere = |segments| format!("[[object]]\nshape = \"sphere\"\nsegments = {segments}\n");
    let scene = String::from_iter((4000..4096).map(sphere));
    refused(load("spheres.toml", scene), ErrorKind::Limit, "distinct shapes");
}

#[test]
fn copies_of_copies_are_counted_before_any_is_made() {
    let mut scene = "[[object]]\nname = \"0\"\nshape = \"cube\"\n".to_owned();
    for level in 1..40 {
        scene += &format!("[[object]]\nname = \"{level}\"\n");
        scene += &format!("[[object]]\ncopy = \"{}\"\nparent = \"{level}\"\n", level - 1).repeat(2);
    }
    refused(load("doubling.toml", scene), ErrorKind::Limit, "after instancing");
}
