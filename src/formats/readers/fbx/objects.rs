//! Putting a file's meshes, materials and deformers on its nodes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use glam::DMat4;

use super::animation::Take;
use super::deformers::FbxDeformers;
use super::document::{FbxDocument, FbxElement};
use super::geometry::{FbxGeometry, MaterialSlots};
use super::hierarchy::{self, FbxNode};
use super::material::{self, FbxLook};
use super::placement;
use crate::error::{Error, Result};
use crate::formats::checks::non_finite::check_finite;
use crate::formats::checks::size::{Size, count};
use crate::limits;
use crate::parallel;
use crate::scene::animation::skin::{Joint, Skin};
use crate::scene::{Material, MeshBuilder, Object, Part, Scene, Transform};

/// The properties that move a node's mesh, but not its children.
const GEOMETRIC: [&str; 3] = ["GeometricScaling", "GeometricRotation", "GeometricTranslation"];

/// A geometry, and the nodes that show it.
struct SharedGeometry<'a> {
    element: &'a FbxElement<'a>,
    geometry: FbxGeometry,
    deformers: FbxDeformers<'a>,
    users: Vec<&'a FbxElement<'a>>,
}

pub(super) fn read<'a>(document: &'a FbxDocument<'a>, take: &Take) -> Result<Scene> {
    let nodes = hierarchy::nodes(document, take)?;
    let shared = geometries(document, &nodes)?;
    check_size(&nodes, &shared, take)?;
    let pieces = shared.iter().flat_map(|shared| &shared.geometry.pieces);
    let meshes = Vec::from_iter(pieces.map(|piece| &piece.mesh));
    if meshes.is_empty() {
        let help = "export it with its meshes, and with curved surfaces turned into polygons";
        return Err(Error::invalid("the file has no polygons").with_help(help));
    }
    check_finite(&meshes)?.into_iter().for_each(|warning| document.warn(warning));
    let looks = Vec::from_iter(shared.iter().map(|shared| shared.looks(document)));
    let materials = material::load(document, looks.iter().flatten().flatten().copied().collect())?;
    let (mut objects, indices) = hierarchy::objects(&nodes, take);
    for (shared, looks) in shared.into_iter().zip(looks) {
        let of_user =
            |looks: &Vec<FbxLook>| looks.iter().map(|look| materials[look].clone()).collect();
        shared.place(
            document,
            take,
            looks.iter().map(of_user).collect(),
            &mut objects,
            &indices,
        )?;
    }
    Ok(Scene { objects, ..Scene::default() })
}

fn geometries<'a>(
    document: &'a FbxDocument<'a>,
    nodes: &[FbxNode<'a>],
) -> Result<Vec<SharedGeometry<'a>>> {
    let mut users = BTreeMap::<_, Vec<_>>::new();
    for &FbxNode { element: node, .. } in nodes {
        // Before FBX 7, a node usually holds its mesh itself.
        let own = Some(node).filter(|node| node.record.child("Vertices").is_some());
        let attached =
            document.attached(node, "Geometry").filter(|source| source.subclass == b"Mesh");
        for geometry in
            BTreeSet::from_iter(own.into_iter().chain(attached).map(|source| source.index))
        {
            users.entry(geometry).or_default().push(node);
        }
    }
    let read = |(index, users): (usize, _)| {
        let element = &document.elements[index];
        let deformers = FbxDeformers::find(document, element)?;
        Ok(SharedGeometry {
            element,
            geometry: FbxGeometry::read(document, element)?,
            deformers,
            users,
        })
    };
    parallel::try_map(users, read)
}

/// Checks what instances, deformers and sampling will multiply, before any of that is done.
fn check_size(nodes: &[FbxNode], shared: &[SharedGeometry], take: &Take) -> Result<()> {
    let mut size = Size::default();
    let mut sampled = count(nodes.iter().filter(|node| node.is_sampled).count());
    for SharedGeometry { geometry, deformers, users, .. } in shared {
        let total = |of: fn(&MeshBuilder) -> usize| {
            count(geometry.pieces.iter().map(|p| of(&p.mesh)).sum())
        };
        let (uses, vertices) = (count(users.len()), total(|mesh| mesh.positions.len()));
        let bends = count(usize::from(deformers.bytes_a_vertex() > 0));
        size.objects += uses * count(geometry.pieces.len() + deformers.bone_count());
        size.primitives += uses * total(|mesh| mesh.triangles.len());
        size.morph_steps += uses * vertices * count(deformers.targets());
        size.decoded_bytes +=
            vertices.max(count(geometry.vertices)) * count(deformers.bytes_a_vertex());
        size.posed_bytes += uses * bends * vertices * count(size_of::<[f32; 12]>());
        sampled += count(if deformers.is_animated(take) { deformers.targets() } else { 0 });
    }
    size.check()?;
    let samples = limits::FBX_SAMPLES.check((sampled * count(take.times().len())).0);
    samples.map_err(|error| error.with_help("`--animation none` draws it still"))
}

impl SharedGeometry<'_> {
    /// For each user, the look of each piece.
    fn looks(&self, document: &FbxDocument) -> Vec<Vec<FbxLook>> {
        let of_user = |user: &&FbxElement| {
            let attached = |class| Vec::from_iter(document.attached(user, class).map(|e| e.index));
            let (materials, textures) = (attached("Material"), attached("Texture"));
            let look = |MaterialSlots { material, texture, is_twin }, is_colored| FbxLook {
                material: materials.get(material).or(materials.first()).copied(),
                texture: texture.and_then(|slot| textures.get(slot)).copied(),
                uv_sets: Some(self.element.index).filter(|_| self.geometry.has_several_uv_sets()),
                is_colored,
                is_twin,
            };
            let pieces = self.geometry.pieces.iter();
            pieces.map(|piece| look(piece.slots, !piece.mesh.colors.is_empty())).collect()
        };
        self.users.iter().map(of_user).collect()
    }

    /// Gives each user its parts. `materials` has those of each user's pieces.
    fn place(
        self,
        document: &FbxDocument,
        take: &Take,
        materials: Vec<Vec<Arc<Material>>>,
        objects: &mut Vec<Object>,
        indices: &BTreeMap<usize, usize>,
    ) -> Result<()> {
        let Self { geometry: FbxGeometry { origin, vertices, pieces }, deformers, users, .. } =
            self;
        let deformations = deformers.deformations(document, vertices, &pieces)?;
        let meshes = pieces.into_iter().zip(&materials[0]).map(|(mut piece, material)| {
            // Beside a texture, vertex colours are a copy of it or a game's masks.
            if material.texture.is_some() && !piece.mesh.uvs.is_empty() {
                piece.mesh.colors = Vec::new();
            }
            piece.mesh.build()
        });
        let meshes: Vec<_> = meshes.collect::<Result<_>>()?;
        let weights = (deformers.targets() > 0).then(|| Arc::new(deformers.morph_weights(take)));
        let bones = deformers.bones(document)?;
        for (user, materials) in users.into_iter().zip(materials) {
            let node_from_mesh =
                placement::matrix_of(user, GEOMETRIC) * DMat4::from_translation(origin);
            let mut owner = indices[&user.index];
            if node_from_mesh != DMat4::IDENTITY || !objects[owner].parts.is_empty() {
                let (name, transform) = (user.name.clone(), Transform(node_from_mesh));
                objects.push(Object { name, transform, parent: Some(owner), ..Object::default() });
                owner = objects.len() - 1;
            }
            let joint = |(bone, bone_from_node): &(usize, DMat4)| Joint {
                object: indices[bone],
                joint_from_mesh: *bone_from_node * node_from_mesh,
            };
            let own = Joint { object: owner, joint_from_mesh: DMat4::IDENTITY };
            let joints = [own].into_iter().chain(bones.iter().map(joint));
            let parts = meshes.iter().cloned().zip(materials).zip(deformations.iter().cloned());
            let object = &mut objects[owner];
            object.parts.extend(parts.map(|((mesh, material), deformation)| Part {
                mesh,
                material,
                deformation,
            }));
            object.rig.skin = (!bones.is_empty()).then(|| Skin {
                owner,
                joints: joints.collect(),
                uses_dual_quaternions: deformers.uses_dual_quaternions,
            });
            object.rig.weights = weights.clone();
        }
        Ok(())
    }
}
