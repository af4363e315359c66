//! A camera as matrices.

use glam::{DMat4, DVec2, DVec3, DVec4};

use super::{Camera, Projection};
use crate::error::{Error, Result};
use crate::scene::transform::vector::{
    PARALLEL, axes_around, cross4, direction, from_rows, position, sin_cos, unit,
};

/// A camera as the renderer needs it.
///
/// "Local" space is the world moved so that `origin` is at zero, which keeps `f32` precise near
/// the camera however far it is from the world's origin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    pub origin: DVec3,
    /// Gives x, y and w as OpenGL does, and a z such that a larger `z/w` is nearer. A perspective
    /// camera has `z = q`, the point's w in the world, so that depth is one over the distance.
    pub clip_from_local: DMat4,
    /// The farthest and the nearest visible `z/w`, both included. Either may be infinite.
    pub depth_range: [f64; 2],
    /// The centre of projection in local space; with `w = 0`, the direction towards the viewer.
    pub eye: DVec4,
    /// The depth pass is `distance[0] . p / distance[1] . p`, for `p` in local space. With `None`
    /// it is the clip-space w.
    pub distance: Option<[DVec4; 2]>,
    /// The world directions of the picture's right and up, and towards the viewer.
    pub axes: [DVec3; 3],
}

impl View {
    /// A matrix into the world, followed by the move to local space.
    #[inline]
    pub fn local_from(&self, world_from_other: &DMat4) -> DMat4 {
        let moved = |column: DVec4| column - self.origin.extend(0.0) * column.w;
        let [x, y, z, w] = [0, 1, 2, 3].map(|column| moved(world_from_other.col(column)));
        DMat4::from_cols(x, y, z, w)
    }
}

/// A camera's position and axes, which do not depend on its field of view.
#[derive(Clone, Copy)]
pub(in crate::scene) struct Stance {
    /// With `w` either 0 or 1.
    pub eye: DVec4,
    pub target: DVec3,
    /// The unit direction from the target to the eye.
    pub towards_eye: DVec3,
    pub axes: [DVec3; 3],
}

impl Stance {
    /// How far a finite eye is in front of the picture's plane, which holds the target.
    pub fn distance(&self) -> Option<f64> {
        (self.eye.w != 0.0).then(|| (self.eye.truncate() - self.target).dot(self.axes[2]))
    }
}

impl Camera {
    /// The view of a camera that has no parent.
    pub(crate) fn view(&self, size: [u32; 2]) -> Result<View> {
        let aspect = f64::from(size[0]) / f64::from(size[1]);
        let zoom = |half_height: f64| DVec2::new(1.0 / aspect, 1.0) / half_height;
        let view = match self.projection {
            Projection::Perspective { fov } => {
                central(&self.finite_stance()?, zoom(half_tangent(fov)?), DVec2::ZERO)
            }
            Projection::Orthographic { height } => {
                parallel(&self.stance()?, zoom(positive("height", height)? / 2.0), DVec2::ZERO)
            }
            Projection::Planar { height, .. } => {
                planar(&self.stance()?, zoom(positive("height", height)? / 2.0))
            }
            Projection::Pinhole { focal, center, size } => {
                let (zoom, shear) = pinhole(focal, center, size, aspect)?;
                central(&self.finite_stance()?, zoom, shear)
            }
            Projection::Matrix(matrix) => raw(&self.finite_stance()?, matrix.0)?,
            Projection::Clip => return Ok(CLIP),
        };
        if !view.clip_from_local.is_finite() || !view.origin.is_finite() {
            return Err(Error::invalid("the camera's numbers are too large or too small to use"));
        }
        self.limit_depth(view)
    }

    pub(in crate::scene) fn stance(&self) -> Result<Stance> {
        let (eye, target) = (position("eye", self.eye)?, DVec3::from(self.target));
        if !target.is_finite() {
            return Err(Error::invalid("the camera's `target` is not finite"));
        }
        let towards_eye = unit(eye.truncate() - target * eye.w).ok_or_else(|| {
            Error::invalid("the eye is on its target, so it looks nowhere")
                .with_help("move `eye` or `target`")
        })?;
        let back = match self.projection {
            Projection::Planar { normal: Some(normal), .. } => direction("normal", normal)?,
            _ => towards_eye,
        };
        let facing = back.dot(towards_eye);
        if facing.abs() <= PARALLEL {
            return Err(Error::invalid("the eye lies in the picture's plane")
                .with_help("turn `normal` towards the eye"));
        }
        let axes = axes_around(back * facing.signum(), direction("up", self.up)?);
        let axes = axes.ok_or_else(|| {
            Error::invalid("`up` is along the view, so the picture has no top")
                .with_help("give an `up` across the view, such as [0, 0, -1] to look straight down")
        })?;
        Ok(Stance { eye, target, towards_eye, axes })
    }

    fn finite_stance(&self) -> Result<Stance> {
        Some(self.stance()?).filter(|stance| stance.eye.w != 0.0).ok_or_else(|| {
            Error::invalid("an eye at infinity cannot have this projection").with_help(
                "for w = 0, use the \"planar\" projection and give a `height`; \
                as a flag, that is `--projection planar:HEIGHT`",
            )
        })
    }

    /// Narrows the view's range of depths to `near` and `far`.
    fn limit_depth(&self, mut view: View) -> Result<View> {
        let is_central = view.eye.w != 0.0;
        let sees_behind = self.eye[3] == 0.0 || matches!(self.projection, Projection::Matrix(_));
        let nearest = if sees_behind && !is_central { f64::NEG_INFINITY } else { 0.0 };
        let (near, far) = (self.near.unwrap_or(nearest), self.far.unwrap_or(f64::INFINITY));
        let is_ordered = near < far;
        if !is_ordered || (is_central && near < 0.0) {
            return Err(Error::invalid(format!(
                "cannot see from {near} (`near`) to {far} (`far`)"
            ))
            .with_help("`far` must be beyond `near`, and in perspective both are in front"));
        }
        let eye_depth = view.distance.map_or(0.0, |[ahead, _]| ahead.w);
        let depth = |at: f64| if is_central { 1.0 / at.abs() } else { eye_depth - at };
        let [farthest, nearest] = view.depth_range;
        view.depth_range = [farthest.max(depth(far)), nearest.min(depth(near))];
        Ok(view)
    }
}

const UNLIMITED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

const CLIP: View = View {
    origin: DVec3::ZERO,
    clip_from_local: DMat4::from_diagonal(DVec4::new(1.0, 1.0, -1.0, 1.0)),
    depth_range: [-1.0, 1.0],
    eye: DVec4::NEG_Z,
    distance: None,
    axes: [DVec3::X, DVec3::Y, DVec3::NEG_Z],
};

/// Projects from a homogeneous eye `e` onto the plane `z = 0` of the picture's axes:
///
/// ```text
/// x' = x - (e.x / e.z) z      y' = y - (e.y / e.z) z      w' = q - (e.w / e.z) z
/// ```
///
/// The first two hold wherever the origin is on the line from eye to target, so every camera
/// shares them. Only the last depends on `e.w`.
fn planar(stance: &Stance, zoom: DVec2) -> View {
    let [x, y, z] = stance.axes.map(|axis| axis.dot(stance.towards_eye));
    let shear = DVec2::new(x, y) / z;
    match stance.distance() {
        Some(distance) => central(stance, zoom * distance, shear),
        None => parallel(stance, zoom, shear),
    }
}

/// The rows that give clip x and y.
fn across([right, up, back]: [DVec3; 3], zoom: DVec2, shear: DVec2) -> [DVec4; 2] {
    [(right - back * shear.x) * zoom.x, (up - back * shear.y) * zoom.y].map(|row| row.extend(0.0))
}

/// A perspective view, whose local origin is the eye.
fn central(stance: &Stance, zoom: DVec2, shear: DVec2) -> View {
    let ([x, y], ahead) = (across(stance.axes, zoom, shear), (-stance.axes[2]).extend(0.0));
    View {
        origin: stance.eye.truncate(),
        clip_from_local: from_rows([x, y, DVec4::W, ahead]),
        depth_range: UNLIMITED,
        eye: DVec4::W,
        distance: Some([ahead, DVec4::W]),
        axes: stance.axes,
    }
}

/// A parallel view. Its local origin is the target, so that a distant eye costs depth no precision.
fn parallel(stance: &Stance, zoom: DVec2, shear: DVec2) -> View {
    let ([x, y], back) = (across(stance.axes, zoom, shear), stance.axes[2]);
    View {
        origin: stance.target,
        clip_from_local: from_rows([x, y, back.extend(0.0), DVec4::W]),
        depth_range: UNLIMITED,
        eye: stance.towards_eye.extend(0.0),
        distance: Some([(-back).extend(stance.distance().unwrap_or(0.0)), DVec4::W]),
        axes: stance.axes,
    }
}

/// The zoom and shear that put `(x, y, z)` on the pixel `(cx + fx x/-z, cy - fy y/-z)`.
pub(in crate::scene) fn pinhole(
    [fx, fy]: [f64; 2],
    center: [f64; 2],
    size: [u32; 2],
    aspect: f64,
) -> Result<(DVec2, DVec2)> {
    let focal = DVec2::new(positive("fx", fx)?, positive("fy", fy)?);
    let half = DVec2::from(size.map(f64::from)) / 2.0;
    let zoom = focal / positive("size", half.y)? / DVec2::new(aspect, 1.0);
    Ok((zoom, (DVec2::from(center) - half) / focal * DVec2::new(1.0, -1.0)))
}

/// Takes an OpenGL matrix apart, to give it the origin and the depth that other cameras have.
fn raw(stance: &Stance, clip_from_view: DMat4) -> Result<View> {
    let [right, up, back] = stance.axes.map(|axis| axis.extend(0.0));
    let matrix = clip_from_view * from_rows([right, up, back, DVec4::W]);
    let rows = [0, 1, 2, 3].map(|row| matrix.row(row));
    let view =
        if rows[3].truncate() == DVec3::ZERO { raw_parallel(rows) } else { raw_central(rows) };
    let view = view.filter(|view| view.origin.is_finite());
    let view = view.ok_or_else(|| Error::invalid("the camera's `matrix` flattens the view"))?;
    Ok(View { origin: stance.eye.truncate() + view.origin, ..view })
}

fn raw_central(rows: [DVec4; 4]) -> Option<View> {
    let [x, y, z, w] = rows.map(|row| row / rows[3].truncate().length());
    // The centre of projection is the one point whose clip x, y and w are all zero.
    let centre = cross4(x, y, w);
    let (centre, ahead) = (centre / centre.w, w.with_w(0.0));
    // On the view axis `z/w = slope + gain / distance`, which is visible from -1 to 1.
    let (slope, gain) = (z.dot(ahead), z.dot(centre));
    let [a, b] = [-1.0, 1.0].map(|bound| (bound - slope) / gain);
    Some(View {
        origin: centre.truncate(),
        clip_from_local: from_rows([x.with_w(0.0), y.with_w(0.0), DVec4::W, ahead]),
        depth_range: if gain == 0.0 { UNLIMITED } else { [a.min(b), a.max(b)] },
        eye: DVec4::W,
        distance: Some([ahead, DVec4::W]),
        axes: axes_around(-ahead.truncate(), unit(y.truncate())?)?,
    })
}

fn raw_parallel(rows: [DVec4; 4]) -> Option<View> {
    let [x, y, z, _] = rows.map(|row| row / rows[3].w);
    // The origin is the point that lands in the middle of the visible box.
    let middle = cross4(x, y, z);
    let (middle, ahead) = (middle.truncate() / middle.w, unit(z.truncate())?);
    let (rays, half_depth) = (unit(x.truncate().cross(y.truncate()))?, 1.0 / z.truncate().length());
    Some(View {
        origin: middle,
        clip_from_local: from_rows([x.with_w(0.0), y.with_w(0.0), (-ahead).extend(0.0), DVec4::W]),
        depth_range: [-half_depth, half_depth],
        eye: (rays * -rays.dot(ahead).signum()).extend(0.0),
        distance: Some([ahead.extend(ahead.dot(middle)), DVec4::W]),
        axes: axes_around(-ahead, unit(y.truncate())?)?,
    })
}

/// The tangent of half a field of view.
pub(in crate::scene) fn half_tangent(fov: f64) -> Result<f64> {
    if !(fov > 0.0 && fov < 180.0) {
        return Err(Error::invalid(format!(
            "`fov` is {fov}; it must be between 0 and 180 degrees"
        )));
    }
    let (sin, cos) = sin_cos(fov / 2.0);
    Ok(sin / cos)
}

fn positive(name: &str, value: f64) -> Result<f64> {
    (value > 0.0 && value.is_finite()).then_some(value).ok_or_else(|| {
        Error::invalid(format!("the camera's `{name}` is {value}; it must be above 0"))
    })
}
