//! `[camera]`, or several `[[camera]]`.

use std::collections::BTreeSet;

use super::names::Names;
use super::table::Table;
use super::value::Value;
use crate::error::{Error, Result};
use crate::scene::{Camera, Projection, Scene, Side, Transform};

pub(super) const KEYS: &[&str] = &[
    "projection",
    "eye",
    "target",
    "up",
    "fov",
    "height",
    "near",
    "far",
    "view",
    "name",
    "parent",
    "normal",
    "fx",
    "fy",
    "cx",
    "cy",
    "size",
    "matrix",
];

#[derive(Clone, Copy, PartialEq)]
enum Lens {
    Perspective,
    Orthographic,
    Planar,
    Pinhole,
    Matrix,
    Clip,
}

const LENSES: &[(&str, Lens)] = &[
    ("perspective", Lens::Perspective),
    ("orthographic", Lens::Orthographic),
    ("planar", Lens::Planar),
    ("pinhole", Lens::Pinhole),
    ("matrix", Lens::Matrix),
    ("clip", Lens::Clip),
];

/// A file's cameras, before there are objects to carry them or to frame.
pub(super) struct Cameras<'a> {
    listed: Vec<(Table<'a>, Camera)>,
    /// `camera = "name"`, which picks one from a model.
    chosen: Option<Value<'a>>,
}

impl<'a> Cameras<'a> {
    pub fn read(root: Table<'a>, size: [u32; 2]) -> Result<Self> {
        let chosen = root.get("camera").filter(|value| value.raw().is_str());
        let tables = if chosen.is_some() { Vec::new() } else { root.tables("camera", KEYS)? };
        let mut names = BTreeSet::new();
        let listed = tables.into_iter().map(|table| {
            let camera = read(table, size)?;
            // The default size is no calibration, and `--size` comes too late to be one.
            let has_size = |table: Table<'_>| table.has("size");
            if table.has("fx")
                && !has_size(table)
                && !root.get("image").map(Value::any_table).transpose()?.is_some_and(has_size)
            {
                let error = Error::invalid(
                    "a pinhole needs the `size` of the picture that it was calibrated for",
                );
                return Err(
                    table.blame_key("fx", error.with_help("give `size` here, or in [image]"))
                );
            }
            if !camera.name.is_empty() && !names.insert(camera.name.clone()) {
                let error = Error::invalid(format!("two cameras are named \"{}\"", camera.name));
                return Err(table.blame_key("name", error));
            }
            Ok((table, camera))
        });
        Ok(Self { listed: listed.collect::<Result<_>>()?, chosen })
    }

    pub fn has_clip(&self) -> bool {
        self.listed.iter().any(|(_, camera)| camera.projection == Projection::Clip)
    }

    /// Makes the first camera the scene's, and tells whether it is wholly fitted.
    pub fn add_to(self, scene: &mut Scene, names: &Names<'_>) -> Result<bool> {
        if let Some(name) = self.chosen {
            scene.select_camera(name.read()?).map_err(|error| name.blame(error))?;
            return Ok(false);
        }
        let Some(&(first, _)) = self.listed.first() else {
            scene.fit_camera(Side::default())?;
            return Ok(true);
        };
        let framed =
            is_fitted(first, &self.listed[0].1) && !first.has("target") && !first.has("height");
        let mut cameras = Vec::new();
        for (table, camera) in self.listed {
            scene.camera = Camera { parent: names.parent_of(table)?, ..camera };
            if is_fitted(table, &scene.camera) {
                fit(scene, table).map_err(|error| table.blame(error))?;
            }
            cameras.push(scene.camera.clone());
        }
        scene.camera = cameras[0].clone();
        if cameras.len() > 1 || first.has("name") {
            scene.cameras.splice(..0, cameras);
        }
        Ok(framed)
    }
}

fn is_fitted(table: Table<'_>, camera: &Camera) -> bool {
    !table.has("eye") && !matches!(camera.projection, Projection::Matrix(_) | Projection::Clip)
}

/// Fits the scene's camera, and then gives back what the table chose.
fn fit(scene: &mut Scene, table: Table<'_>) -> Result<()> {
    let written = scene.camera.clone();
    scene.refit_camera()?;
    if table.has("target") {
        // The eye moves along, so that the view still comes from the same side.
        for axis in 0..3 {
            scene.camera.eye[axis] += written.target[axis] - scene.camera.target[axis];
        }
        scene.camera.target = written.target;
    }
    if table.has("height") {
        scene.camera.projection = written.projection;
    }
    Ok(())
}

/// A camera with no parent yet. If the table gives no `eye`, only its direction is settled.
pub(super) fn read(table: Table<'_>, size: [u32; 2]) -> Result<Camera> {
    let eye = table.get("eye").map(Value::position).transpose()?;
    let lens = lens(table, eye)?;
    let mut camera = Camera { projection: projection(table, lens, size)?, ..Camera::default() };
    table.one_of(&["eye", "view"])?;
    table.set("target", &mut camera.target)?;
    match (eye, lens) {
        (Some(eye), _) => camera.eye = eye,
        (None, Lens::Matrix) => {
            table.forbid(&["view"], "a camera that can be fitted")?;
            camera.eye = [0.0, 0.0, 0.0, 1.0];
            camera.target = table.read("target")?.unwrap_or([0.0, 0.0, -1.0]);
        }
        (None, _) => {
            table.forbid(&["parent"], "a camera with an `eye`")?;
            let sides: Vec<_> = Side::ALL.iter().map(|&side| (side.name(), side)).collect();
            let side = table.get("view").map_or(Ok(Side::default()), |view| view.choice(&sides))?;
            side.point(&mut camera);
        }
    }
    table.set("up", &mut camera.up)?;
    camera.near = table.get("near").map(Value::number).transpose()?;
    camera.far = table.get("far").map(Value::number).transpose()?;
    camera.name = table.read::<&str>("name")?.unwrap_or_default().to_owned();
    camera.view(size).map_err(|error| table.blame(error))?;
    Ok(camera)
}

/// The projection that the table names, or that its keys leave no doubt of.
fn lens(table: Table<'_>, eye: Option<[f64; 4]>) -> Result<Lens> {
    let lens = match table.get("projection") {
        Some(value) => value.choice(LENSES)?,
        None if table.has("matrix") => Lens::Matrix,
        None if table.has("fx") => Lens::Pinhole,
        None if table.has("normal") || eye.is_some_and(|[.., w]| w == 0.0) => Lens::Planar,
        None => Lens::Perspective,
    };
    let owners: [(&[&str], &[Lens], &str); 5] = [
        (&["fov"], &[Lens::Perspective], "the \"perspective\" projection, from a finite eye"),
        (
            &["height"],
            &[Lens::Orthographic, Lens::Planar],
            "an \"orthographic\" or \"planar\" projection",
        ),
        (&["normal"], &[Lens::Planar], "the \"planar\" projection"),
        (&["fx", "fy", "cx", "cy", "size"], &[Lens::Pinhole], "the \"pinhole\" projection"),
        (&["matrix"], &[Lens::Matrix], "the \"matrix\" projection"),
    ];
    for (keys, _, subject) in owners.into_iter().filter(|(_, lenses, _)| !lenses.contains(&lens)) {
        table.forbid(keys, subject)?;
    }
    if lens == Lens::Clip {
        let keys = ["eye", "target", "up", "near", "far", "view", "parent"];
        table.forbid(&keys, "a camera, and the \"clip\" projection has none")?;
    }
    Ok(lens)
}

fn projection(table: Table<'_>, lens: Lens, size: [u32; 2]) -> Result<Projection> {
    Ok(match lens {
        Lens::Perspective => {
            Projection::Perspective { fov: table.read("fov")?.unwrap_or(Camera::DEFAULT_FOV) }
        }
        Lens::Orthographic if table.has("eye") || table.has("height") => {
            Projection::Orthographic { height: table.need("height")? }
        }
        // Fitting finds the height.
        Lens::Orthographic => Projection::Orthographic { height: 1.0 },
        Lens::Planar => {
            table.need::<Value<'_>>("eye")?;
            Projection::Planar { height: table.need("height")?, normal: table.read("normal")? }
        }
        Lens::Pinhole => {
            let (fx, size) = (table.need("fx")?, table.read("size")?.unwrap_or(size));
            let [cx, cy] = size.map(|side| f64::from(side) / 2.0);
            Projection::Pinhole {
                focal: [fx, table.read("fy")?.unwrap_or(fx)],
                center: [table.read("cx")?.unwrap_or(cx), table.read("cy")?.unwrap_or(cy)],
                size,
            }
        }
        Lens::Matrix => Projection::Matrix(Transform::from_rows(table.need("matrix")?)),
        Lens::Clip => Projection::Clip,
    })
}
