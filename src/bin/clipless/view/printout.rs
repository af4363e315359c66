//! A view as the flags that give the same picture.

use clipless::{Camera, Projection, Result, Scene};

/// The scene's camera, size and time. `overridden` is the input's own camera, to which the flags will be
/// applied: they must cancel any `near` or `far` that only it has.
pub fn flags(scene: &Scene, overridden: &Camera) -> Result<Vec<String>> {
    let mut flags = camera_flags(&scene.world_camera()?, overridden);
    let [width, height] = scene.image.size;
    flags.push(format!("--size {width}x{height}"));
    flags.extend(scene.time.map(|time| flag("time", &[time])));
    Ok(flags)
}

fn camera_flags(camera: &Camera, overridden: &Camera) -> Vec<String> {
    let lens = |kind, numbers: &[f64]| format!("--projection {kind}:{}", list(numbers));
    let lens = match camera.projection {
        Projection::Perspective { fov } => flag("fov", &[fov]),
        Projection::Orthographic { height } => lens("orthographic", &[height]),
        Projection::Planar { height, normal: None } => lens("planar", &[height]),
        Projection::Planar { height, normal: Some([x, y, z]) } => {
            lens("planar", &[height, x, y, z])
        }
        Projection::Pinhole { focal, center, size } => {
            lens("pinhole", [focal, center, size.map(f64::from)].as_flattened())
        }
        Projection::Matrix(matrix) => lens("matrix", matrix.rows().as_flattened()),
        // With `clip` there is no camera to describe.
        _ => return Vec::new(),
    };
    let limit = |name, distance: Option<f64>, overridden: Option<f64>| match distance {
        Some(distance) => Some(flag(name, &[distance])),
        None => overridden.map(|_| format!("--{name} none")),
    };
    let eye = if camera.eye[3] == 1.0 { &camera.eye[..3] } else { &camera.eye };
    let mut flags =
        vec![flag("eye", eye), flag("target", &camera.target), flag("up", &camera.up), lens];
    flags.extend(limit("near", camera.near, overridden.near));
    flags.extend(limit("far", camera.far, overridden.far));
    flags
}

fn flag(name: &str, numbers: &[f64]) -> String {
    format!("--{name} {}", list(numbers))
}

/// `{:?}` writes the shortest digits that read back as the same number.
fn list(numbers: &[f64]) -> String {
    let word = |number| format!("{number:?}").trim_end_matches(".0").to_owned();
    numbers.iter().map(word).collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use clap::{Args, FromArgMatches};

    use super::*;
    use crate::flags::SceneFlags;
    use crate::view::controls::CameraRig;

    const CAMERAS: &[&str] = &[
        "eye = [3, 2, 5]\nfov = 33.3\nnear = 0.1\nfar = 90",
        "eye = [3, 2, 5]\nprojection = 'orthographic'\nheight = 2.7",
        "eye = [3, 2, 5]\nnormal = [0, 0, 1]\nheight = 2.7",
        "eye = [0.3, 0.2, 1, 0]\nheight = 2.7\nnear = -4",
        "eye = [3e7, 2, 5]\ntarget = [3e7, 1e-9, 0]\nfx = 500\nfy = 510.5\ncx = 300.1\nsize = [640, 480]",
        "matrix = [[1.5, 0, 0, 0], [0, 2, 0, 0], [0, 0, -1, -0.2], [0, 0, -1, 0]]",
    ];

    /// The scene that `render` would draw from this file and these flags.
    fn load(text: &str, flags: &str) -> Scene {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("scene.toml");
        std::fs::write(&path, format!("version = 1\n{text}")).unwrap();
        let command = SceneFlags::augment_args(clap::Command::new("render")).no_binary_name(true);
        let matches = command.try_get_matches_from(flags.split_whitespace()).unwrap();
        SceneFlags::from_arg_matches(&matches).unwrap().load(&path).unwrap().scene
    }

    #[test]
    fn the_table_and_the_flags_each_give_back_every_bit_of_a_moved_camera() {
        let mut random = fastrand::Rng::with_seed(4);
        for keys in CAMERAS {
            let file = format!("[camera]\n{keys}");
            let mut scene = load(&file, "--size 301x200 --time 0.1");
            let own = scene.camera.clone();
            let mut rig = CameraRig::new(own.clone(), &[]).unwrap();
            for step in 0..12 {
                let [x, y] = [(); 2].map(|()| random.f64() * 200.0 - 100.0);
                rig = match step {
                    8 | 11 => rig.switch_projection(),
                    9 => rig.fly([0.1, 0.2, 0.3]),
                    _ if step % 3 == 0 => rig.orbit([x, y]),
                    _ if step % 3 == 1 => rig.pan([x, y], scene.image.size),
                    _ => rig.zoom(x / 20.0),
                }
                .unwrap();
                scene.camera = rig.camera.clone();
                let (table, text) =
                    (scene.camera.to_toml(), flags(&scene, &own).unwrap().join(" "));
                // `Debug` tells -0 from 0, which `==` does not.
                let bits = |scene: &Scene| format!("{:?}", scene.camera);
                assert_eq!(bits(&load(&table, "")), bits(&scene), "{table}");
                let flagged = load(&file, &text);
                assert_eq!(bits(&flagged), bits(&scene), "{text}");
                assert_eq!((flagged.image.size, flagged.time), ([301, 200], Some(0.1)));
            }
        }
    }
}
