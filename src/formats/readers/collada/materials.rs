//! Binding each instance's materials to the slots of its mesh.

use std::borrow::Cow;
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use super::effect::{CommonShader, EffectPlan};
use super::images::DaeImages;
use super::index::DaeIndex;
use super::mesh::{DaeMesh, SymbolSlot};
use super::transparency::is_file_inverted;
use crate::error::Result;
use crate::formats::readers::meshes::assemble::clay;
use crate::formats::readers::meshes::slots::SlotMaterial;
use crate::formats::readers::xml::XmlElement;
use crate::formats::sources::Sources;
use crate::scene::{Mesh, MeshBuilder, Part};

/// Slots with equal keys share one material.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct MaterialKey<'a> {
    effect: Option<XmlElement<'a>>,
    /// The mesh's set of texture coordinates for each of the effect's maps.
    uv_sets: [usize; 4],
    has_colors: bool,
}

/// An `<instance_material>`: its `<material>`, and the set that it binds to each name.
type BoundMaterial<'a> = (Option<XmlElement<'a>>, BTreeMap<&'a str, u32>);

struct Binder<'a, 'i> {
    index: &'i DaeIndex<'a>,
    images: DaeImages<'a, 'i>,
    is_inverted: bool,
    /// The effect of each material that has been met, if it can be drawn.
    effects: BTreeMap<XmlElement<'a>, Option<XmlElement<'a>>>,
    plans: BTreeMap<XmlElement<'a>, Option<EffectPlan<'a>>>,
}

/// The parts of each object, given its instances and the mesh that they draw.
pub(super) fn bind<'a: 'm, 'm>(
    objects: impl Iterator<Item = (&'m [XmlElement<'a>], &'m DaeMesh<'a>)> + Clone,
    index: &DaeIndex<'a>,
    sources: &Sources,
) -> Result<Vec<Vec<Part>>> {
    let (images, is_inverted) = (DaeImages::new(sources), is_file_inverted(index));
    let (effects, plans) = Default::default();
    let mut binder = Binder { index, images, is_inverted, effects, plans };
    let mut keys: Vec<Vec<MaterialKey>> = Vec::new();
    for (instances, mesh) in objects.clone() {
        let bound = Vec::from_iter(instances.iter().map(|&instance| bindings(instance, index)));
        let slots = mesh.parts.iter().map(|part| &mesh.slots[part.slot]);
        keys.push(slots.map(|it| binder.key(it, &bound[it.instance])).collect::<Result<_>>()?);
    }
    let Binder { images, plans, .. } = binder;
    let maps = plans.values().flatten().flat_map(|plan| plan.maps.iter().flatten());
    let textures = images.load(maps.map(|map| map.recipe.clone()).collect())?;
    let material = |key: &MaterialKey<'a>| match key.effect.and_then(|it| plans[&it].as_ref()) {
        Some(plan) => plan.build(&textures, key.uv_sets, key.has_colors),
        None => clay(key.has_colors),
    };
    let distinct = BTreeSet::from_iter(keys.iter().flatten()).into_iter();
    let materials =
        BTreeMap::from_iter(distinct.map(|key| (key, SlotMaterial::new(material(key)))));
    let mut uncolored = BTreeMap::new();
    let parts = objects.zip(&keys).map(|((_, mesh), keys)| {
        let parts = mesh.parts.iter().zip(keys).map(|(part, key)| part.with(&materials[key]));
        parts.map(|part| without_hidden_colors(part, &mut uncolored)).collect()
    });
    parts.collect()
}

/// A texture takes the place of vertex colours, as in the other formats. `made` has the meshes that
/// have had theirs removed, by the address of the original.
fn without_hidden_colors(part: Part, made: &mut BTreeMap<usize, Mesh>) -> Result<Part> {
    let data = part.mesh.data();
    if part.material.texture.is_none() || data.colors.is_empty() || data.uvs.is_empty() {
        return Ok(part);
    }
    let mesh = match made.entry(std::ptr::from_ref(data).addr()) {
        Entry::Occupied(entry) => entry.into_mut(),
        Entry::Vacant(entry) => {
            entry.insert(MeshBuilder { colors: Vec::new(), ..data.clone() }.build()?)
        }
    };
    Ok(Part::new(mesh.clone(), part.material))
}

/// What an instance binds to each symbol.
fn bindings<'a>(
    instance: XmlElement<'a>,
    index: &DaeIndex<'a>,
) -> BTreeMap<Cow<'a, str>, BoundMaterial<'a>> {
    let set = |it: XmlElement<'a>| Some((it.get("semantic")?, it.get("input_set")?.parse().ok()?));
    let bound = |it: XmlElement<'a>| {
        let sets = it.all("bind_vertex_input").filter_map(set).collect();
        (it.string("symbol").unwrap_or_default(), (index.follow(it, "target", &["material"]), sets))
    };
    let lists = instance.all("bind_material").flat_map(|it| it.all("technique_common"));
    lists.flat_map(|list| list.all("instance_material")).map(bound).collect()
}

impl<'a> Binder<'a, '_> {
    fn key(
        &mut self,
        slot: &SymbolSlot<'a>,
        bindings: &BTreeMap<Cow<'a, str>, BoundMaterial<'a>>,
    ) -> Result<MaterialKey<'a>> {
        // Some exporters bind nothing and use a material's id as the symbol, or leave the symbol
        // out and bind one material.
        let only =
            bindings.values().next().filter(|_| bindings.len() == 1 && slot.symbol.is_empty());
        let bound = bindings.get(&slot.symbol).or(only);
        let material = bound.map_or_else(|| self.index.find(&slot.symbol, "material"), |it| it.0);
        let effect = material.map(|material| self.effect(material)).transpose()?.flatten();
        let plan = effect.and_then(|effect| Some((effect, self.plans[&effect].as_ref()?)));
        let uv_sets = std::array::from_fn(|map| {
            let rank = plan.and_then(|(effect, plan)| {
                let set = bound?.1.get(plan.maps[map].as_ref()?.texcoord)?;
                let rank = slot.uv_sets.binary_search(set).ok()?;
                if rank > 1 {
                    effect.warn("only a mesh's first two sets of texture coordinates are kept");
                }
                Some(rank).filter(|&rank| rank <= 1)
            });
            rank.unwrap_or(0)
        });
        Ok(MaterialKey { effect, uv_sets, has_colors: slot.has_colors })
    }

    /// The effect of a material, which then has an entry in `plans`.
    fn effect(&mut self, material: XmlElement<'a>) -> Result<Option<XmlElement<'a>>> {
        let effect = *self.effects.entry(material).or_insert_with(|| {
            let instance = material.child("instance_effect")?;
            if let Some(change) = instance.child("setparam") {
                change.warn("a material's changes to its effect's parameters are left out");
            }
            self.index.follow(instance, "url", &["effect"])
        });
        if let Some(effect) = effect
            && let Entry::Vacant(entry) = self.plans.entry(effect)
        {
            let shader = CommonShader::of(effect, self.index);
            if shader.is_none() {
                effect.warn("an effect with no shader of the common profile is left out");
            }
            entry.insert(shader.map(|it| it.plan(self.is_inverted, &mut self.images)).transpose()?);
        }
        Ok(effect)
    }
}
