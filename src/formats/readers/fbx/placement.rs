//! Where a node stands within its parent, and the file within the world.
//!
//! With `R` for rotation, `S` for scaling, `p` for pivot and `o` for offset, a node's matrix is
//!
//! ```text
//! T Ro Rp Rpre R Rpost^-1 Rp^-1 So Sp S Sp^-1
//! ```
//!
//! which comes to one scaling, one rotation and one translation.

use glam::{DMat3, DMat4, DQuat, DVec3};

use super::animation::Take;
use super::document::{FbxDocument, FbxElement};
use super::properties::PLACING;
use crate::scene::Transform;
use crate::scene::animation::keyframes::{Animated, Motion};

/// For each value of `RotationOrder`, the axes in the order that they are turned about.
const ORDERS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 2, 0], [1, 0, 2], [2, 0, 1], [2, 1, 0]];

#[derive(Clone, Copy)]
pub(super) struct NodePlace {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

/// What a node takes of its parent's scale.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inheritance {
    /// All of it, as matrices multiply, so that a turned child is sheared.
    Matrix,
    /// It is applied along the child's own axes.
    OwnAxes,
    /// None, but for its effect on the child's position. Maya's joints do this.
    Compensated,
}

impl Inheritance {
    pub fn of(node: &FbxElement) -> Self {
        match node.properties.number("InheritType") {
            Some(0.0) => Self::OwnAxes,
            Some(2.0) => Self::Compensated,
            _ => Self::Matrix,
        }
    }
}

impl NodePlace {
    /// The node at rest; and then, if `is_sampled`, at each of the take's times.
    pub fn all(node: &FbxElement, take: &Take, is_sampled: bool) -> Vec<Self> {
        let vector = |name| node.properties.vector(name).unwrap_or_default();
        let number = |name, default| node.properties.number(name).unwrap_or(default);
        let is_active =
            number("RotationActive", 1.0) != 0.0 && number("RotationSpaceForLimitOnly", 0.0) == 0.0;
        let order = ORDERS.get(number("RotationOrder", 0.0) as usize).filter(|_| is_active);
        let fixed = |name| euler(if is_active { vector(name) } else { DVec3::ZERO }, ORDERS[0]);
        let (before, after) = (fixed("PreRotation"), fixed("PostRotation").conjugate());
        let [turn_offset, turn_pivot, scale_offset, scale_pivot] =
            ["RotationOffset", "RotationPivot", "ScalingOffset", "ScalingPivot"].map(vector);
        let at = |time| {
            let [shift, angles, scale] = PLACING.map(|(name, _)| take.value(node, name, time));
            let rotation =
                before * euler(angles.unwrap_or_default(), *order.unwrap_or(&ORDERS[0])) * after;
            let scale = scale.unwrap_or(DVec3::ONE);
            let arm = scale_offset + scale_pivot - scale * scale_pivot - turn_pivot;
            let translation = shift.unwrap_or_default() + turn_offset + turn_pivot + rotation * arm;
            Self { translation, rotation, scale }
        };
        let times = if is_sampled { take.times() } else { &[] };
        [None].into_iter().chain(times.iter().copied().map(Some)).map(at).collect()
    }

    pub fn matrix(self) -> DMat4 {
        DMat4::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }

    /// The motion through what [`Self::all`] gave, unless the node stays at rest.
    pub fn motion(places: &[Self], take: &Take) -> Option<Motion> {
        fn animated<T: Copy + Into<[f64; N]>, const N: usize>(
            places: &[NodePlace],
            take: &Take,
            part: impl Fn(&NodePlace) -> T,
        ) -> Animated<T> {
            let narrow = |place| part(place).into().map(|number| number as f32);
            let track =
                take.track(&narrow(&places[0]), places[1..].iter().flat_map(narrow).collect());
            Animated { rest: part(&places[0]), track }
        }
        let motion = Motion {
            translation: animated(places, take, |place| place.translation),
            rotation: animated(places, take, |place| place.rotation),
            scale: animated(places, take, |place| place.scale),
        };
        let moves = motion.tracks().next().is_some();
        moves.then_some(motion)
    }
}

/// The rotation by these degrees about each axis, in this order.
fn euler(degrees: DVec3, order: [usize; 3]) -> DQuat {
    order.into_iter().fold(DQuat::IDENTITY, |earlier, axis| {
        let (sine, cosine) = libm::sincos(degrees[axis].to_radians() / 2.0);
        DQuat::from_vec4((DVec3::AXES[axis] * sine).extend(cosine)) * earlier
    })
}

/// The scaling, the rotation by degrees and the translation that three properties give.
pub(super) fn matrix_of(element: &FbxElement, names: [&str; 3]) -> DMat4 {
    let [scale, angles, shift] = names.map(|name| element.properties.vector(name));
    let (rotation, translation) =
        (euler(angles.unwrap_or_default(), ORDERS[0]), shift.unwrap_or_default());
    NodePlace { translation, rotation, scale: scale.unwrap_or(DVec3::ONE) }.matrix()
}

/// From the file's axes and units to metres with +y up and +z in front. Unless `turns`, the axes
/// stay as they are, for the caller to say which is up.
pub(super) fn world_from_file(document: &FbxDocument, turns: bool) -> Transform {
    let settings = document.all("GlobalSettings").next();
    let number = |name: &str| settings?.properties.number(name);
    let axis = |(name, usual): (&str, f64)| {
        let direction = DVec3::AXES.get(number(name).unwrap_or(usual) as usize).copied();
        direction.unwrap_or_default() * number(&format!("{name}Sign")).unwrap_or(1.0).signum()
    };
    let [x, y, z] = [("CoordAxis", 0.0), ("UpAxis", 1.0), ("FrontAxis", 2.0)].map(axis);
    let turn = Some(DMat3::from_cols(x, y, z).transpose())
        .filter(|turn| turns && turn.determinant() != 0.0);
    let centimetres = number("UnitScaleFactor").filter(|&factor| factor > 0.0).unwrap_or(1.0);
    Transform(DMat4::from_mat3(turn.unwrap_or_default() * (centimetres / 100.0)))
}
