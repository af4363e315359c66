//! `[camera]`, or several `[[camera]]`.

use std::collections::BTreeSet;

use super::names::ObjectNames;
use super::table::TomlTable;
use super::value::Value;
use crate::error::{Error, Result};
use crate::scene::{Camera, Fit, Projection, Scene, Side, Transform};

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
    "azimuth",
    "elevation",
    "fit",
    "zoom",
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

/// The keys of a camera that is fitted to the scene.
const FRAMING_KEYS: [&str; 5] = ["view", "azimuth", "elevation", "fit", "zoom"];

#[derive(Clone, Copy, PartialEq)]
enum ProjectionKind {
    Perspective,
    Orthographic,
    Planar,
    Pinhole,
    Matrix,
    Clip,
}

const PROJECTIONS: &[(&str, ProjectionKind)] = &[
    ("perspective", ProjectionKind::Perspective),
    ("orthographic", ProjectionKind::Orthographic),
    ("planar", ProjectionKind::Planar),
    ("pinhole", ProjectionKind::Pinhole),
    ("matrix", ProjectionKind::Matrix),
    ("clip", ProjectionKind::Clip),
];

/// A file's cameras as written. Their parents and framing wait until the objects exist.
pub(super) struct Cameras<'a> {
    listed: Vec<(TomlTable<'a>, Camera)>,
    /// `camera = "name"`, which picks one from a model.
    chosen: Option<Value<'a>>,
}

impl<'a> Cameras<'a> {
    pub fn read(root: TomlTable<'a>, size: [u32; 2]) -> Result<Self> {
        let chosen = root.get("camera").filter(|value| value.raw().is_str());
        let tables = if chosen.is_some() { Vec::new() } else { root.tables("camera", KEYS)? };
        let mut names = BTreeSet::new();
        let listed = tables.into_iter().map(|table| {
            let camera = read(table, size)?;
            // Intrinsics are in pixels of one size of picture. The default size is not that size,
            // and `--size` is applied only after loading.
            let has_size = |table: TomlTable<'_>| table.has("size");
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

    /// Makes the first camera the scene's, and tells whether the file left all of its framing to
    /// us.
    pub fn add_to(self, scene: &mut Scene, names: &ObjectNames<'_>) -> Result<bool> {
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

fn is_fitted(table: TomlTable<'_>, camera: &Camera) -> bool {
    !table.has("eye") && !matches!(camera.projection, Projection::Matrix(_) | Projection::Clip)
}

/// Frames the scene with its camera, and then restores the `target` and `height` that the table
/// gives.
fn fit(scene: &mut Scene, table: TomlTable<'_>) -> Result<()> {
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

/// Reads a camera, without its parent. With no `eye` it gets a direction, and [`fit`] places it
/// later.
pub(super) fn read(table: TomlTable<'_>, size: [u32; 2]) -> Result<Camera> {
    let eye = table.get("eye").map(Value::position).transpose()?;
    let kind = projection_kind(table, eye)?;
    let mut camera = Camera { projection: projection(table, kind, size)?, ..Camera::default() };
    for key in FRAMING_KEYS {
        table.one_of(&["eye", key])?;
    }
    table.set("zoom", &mut camera.zoom)?;
    if let Some(fit) = table.get("fit") {
        camera.fit = fit.choice(&[("all", Fit::All), ("bulk", Fit::Bulk)])?;
    }
    table.set("target", &mut camera.target)?;
    match (eye, kind) {
        (Some(eye), _) => camera.eye = eye,
        (None, ProjectionKind::Matrix) => {
            table.forbid(&FRAMING_KEYS, "a camera that can be fitted")?;
            camera.eye = [0.0, 0.0, 0.0, 1.0];
            camera.target = table.read("target")?.unwrap_or([0.0, 0.0, -1.0]);
        }
        (None, _) => {
            table.forbid(&["parent"], "a camera with an `eye`")?;
            point(&mut camera, table)?;
        }
    }
    table.set("up", &mut camera.up)?;
    camera.near = table.get("near").map(Value::number).transpose()?;
    camera.far = table.get("far").map(Value::number).transpose()?;
    camera.name = table.read::<&str>("name")?.unwrap_or_default().to_owned();
    camera.view(size).map_err(|error| table.blame(error))?;
    Ok(camera)
}

/// Turns a camera that is to be fitted to the side that the table gives, by name or by angle.
fn point(camera: &mut Camera, table: TomlTable<'_>) -> Result<()> {
    if table.has("azimuth") || table.has("elevation") {
        let angle = |key| table.one_of(&["view", key]).and(table.read(key));
        let (azimuth, elevation) = (angle("azimuth")?, angle("elevation")?);
        let pointed = camera.point_from(azimuth.unwrap_or(0.0), elevation.unwrap_or(0.0));
        return pointed.map_err(|error| table.blame(error));
    }
    let sides: Vec<_> = Side::ALL.iter().map(|&side| (side.name(), side)).collect();
    table.get("view").map_or(Ok(Side::default()), |view| view.choice(&sides))?.point(camera);
    Ok(())
}

/// The projection that the table names, or else the one that its keys imply.
fn projection_kind(table: TomlTable<'_>, eye: Option<[f64; 4]>) -> Result<ProjectionKind> {
    let kind = match table.get("projection") {
        Some(value) => value.choice(PROJECTIONS)?,
        None if table.has("matrix") => ProjectionKind::Matrix,
        None if table.has("fx") => ProjectionKind::Pinhole,
        None if table.has("normal") || eye.is_some_and(|[.., w]| w == 0.0) => {
            ProjectionKind::Planar
        }
        None => ProjectionKind::Perspective,
    };
    let owners: [(&[&str], &[ProjectionKind], &str); 5] = [
        (
            &["fov"],
            &[ProjectionKind::Perspective],
            "the \"perspective\" projection, from a finite eye",
        ),
        (
            &["height"],
            &[ProjectionKind::Orthographic, ProjectionKind::Planar],
            "an \"orthographic\" or \"planar\" projection",
        ),
        (&["normal"], &[ProjectionKind::Planar], "the \"planar\" projection"),
        (
            &["fx", "fy", "cx", "cy", "size"],
            &[ProjectionKind::Pinhole],
            "the \"pinhole\" projection",
        ),
        (&["matrix"], &[ProjectionKind::Matrix], "the \"matrix\" projection"),
    ];
    for (keys, _, subject) in owners.into_iter().filter(|(_, lenses, _)| !lenses.contains(&kind)) {
        table.forbid(keys, subject)?;
    }
    if kind == ProjectionKind::Clip {
        let keys = [&["eye", "target", "up", "near", "far", "parent"][..], &FRAMING_KEYS].concat();
        table.forbid(&keys, "a camera, and the \"clip\" projection has none")?;
    }
    Ok(kind)
}

fn projection(table: TomlTable<'_>, kind: ProjectionKind, size: [u32; 2]) -> Result<Projection> {
    Ok(match kind {
        ProjectionKind::Perspective => {
            Projection::Perspective { fov: table.read("fov")?.unwrap_or(Camera::DEFAULT_FOV) }
        }
        ProjectionKind::Orthographic if table.has("eye") || table.has("height") => {
            Projection::Orthographic { height: table.need("height")? }
        }
        // This height is a placeholder, which framing replaces.
        ProjectionKind::Orthographic => Projection::Orthographic { height: 1.0 },
        ProjectionKind::Planar => {
            table.need::<Value<'_>>("eye")?;
            Projection::Planar { height: table.need("height")?, normal: table.read("normal")? }
        }
        ProjectionKind::Pinhole => {
            let (fx, size) = (table.need("fx")?, table.read("size")?.unwrap_or(size));
            let [cx, cy] = size.map(|side| f64::from(side) / 2.0);
            Projection::Pinhole {
                focal: [fx, table.read("fy")?.unwrap_or(fx)],
                center: [table.read("cx")?.unwrap_or(cx), table.read("cy")?.unwrap_or(cy)],
                size,
            }
        }
        ProjectionKind::Matrix => Projection::Matrix(Transform::from_rows(table.need("matrix")?)),
        ProjectionKind::Clip => Projection::Clip,
    })
}
