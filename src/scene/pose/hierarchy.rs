//! Where each object stands in the world, given the objects that carry it.

use glam::DMat4;

use crate::error::{Error, Result};
use crate::scene::{Object, Scene};

/// The place of every object at one moment.
#[derive(Default)]
pub(crate) struct Placements<'a> {
    objects: &'a [Object],
    /// Empty if each object's own transform is the whole story, which saves a copy of them all.
    world_from_object: Vec<DMat4>,
    /// Whether each object, or one that carries it, is a decal. Empty along with the matrices.
    decals: Vec<bool>,
    /// Whether each object, or one that carries it, is hidden. Empty along with the matrices.
    hidden: Vec<bool>,
}

impl Placements<'_> {
    /// The matrix of the object at an index that is known to be in range.
    #[inline]
    pub fn of(&self, index: usize) -> &DMat4 {
        self.world_from_object.get(index).unwrap_or(&self.objects[index].transform.0)
    }

    #[inline]
    pub fn is_decal(&self, index: usize) -> bool {
        *self.decals.get(index).unwrap_or(&self.objects[index].decal)
    }

    #[inline]
    pub fn is_hidden(&self, index: usize) -> bool {
        self.hidden.get(index) == Some(&true)
    }

    /// The matrix that carries `what` from the space of its parent, if it has one, to the world.
    pub fn of_parent(&self, parent: Option<usize>, what: &str) -> Result<Option<DMat4>> {
        match parent {
            Some(parent) if parent >= self.objects.len() => Err(no_parent(what, parent)),
            _ => Ok(parent.map(|parent| *self.of(parent))),
        }
    }
}

impl Scene {
    pub(crate) fn placements(&self) -> Result<Placements<'_>> {
        if let Some(time) = self.time.filter(|time| !time.is_finite()) {
            return Err(Error::invalid(format!("the time is {time}; it must be finite")));
        }
        let objects = &self.objects[..];
        if objects.iter().all(|object| object.parent.is_none() && object.is_still()) {
            return Ok(Placements { objects, ..Placements::default() });
        }
        let own = |object: &Object| (object.parent_from_object(self.time), object.decal);
        let (mut matrices, mut decals): (Vec<_>, Vec<_>) = objects.iter().map(own).unzip();
        let mut hidden = Vec::from_iter(objects.iter().map(|one| one.rig.hides_at(self.time)));
        let order = parents_first(objects.len(), |index| objects[index].parent);
        for index in order.map_err(|index| self.bad_parent(index))? {
            if let Some(parent) = objects[index].parent {
                matrices[index] = matrices[parent] * matrices[index];
                decals[index] |= decals[parent];
                hidden[index] |= hidden[parent];
            }
        }
        Ok(Placements { objects, world_from_object: matrices, decals, hidden })
    }

    /// What a message calls the object at `index`.
    pub(in crate::scene) fn describe(&self, index: usize) -> String {
        match self.objects[index].name.as_str() {
            "" => format!("object {index}"),
            name => format!("object \"{name}\""),
        }
    }

    fn bad_parent(&self, index: usize) -> Error {
        match self.objects[index].parent {
            Some(parent) if parent >= self.objects.len() => {
                no_parent(&self.describe(index), parent)
            }
            _ => Error::invalid(format!("{} is its own ancestor", self.describe(index))),
        }
    }
}

fn no_parent(what: &str, parent: usize) -> Error {
    Error::invalid(format!("the parent of {what} is object {parent}, which does not exist"))
}

/// The indices below `count`, each after its parent; or one whose parent is out of range or closes
/// a cycle. It takes linear time and no recursion, however long the chains are.
pub(crate) fn parents_first(
    count: usize,
    parent_of: impl Fn(usize) -> Option<usize>,
) -> Result<Vec<usize>, usize> {
    const UNSEEN: usize = usize::MAX;
    let mut reached_from = vec![UNSEEN; count];
    let mut order = Vec::with_capacity(count);
    for start in 0..count {
        let chain = order.len();
        let mut next = Some(start);
        while let Some(index) = next.filter(|&index| reached_from[index] == UNSEEN) {
            reached_from[index] = start;
            order.push(index);
            next = parent_of(index);
            if next.is_some_and(|parent| reached_from.get(parent).is_none_or(|&by| by == start)) {
                return Err(index);
            }
        }
        order[chain..].reverse();
    }
    Ok(order)
}
