//! Indexed geometry, checked once when it is built.

mod builder;
pub(super) mod edges;
pub(crate) mod fans;
pub(crate) mod normals;
pub(super) mod shapes;
pub(crate) mod tangents;
mod twins;
pub(crate) mod weld;
mod winding;

use std::fmt;
use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

pub use self::builder::MeshBuilder;
pub(crate) use self::builder::check_indices;
use self::builder::copy_values;
use self::edges::EdgeCache;
use crate::cache::{distinct, get_or_build};
use crate::raster::{Clusters, Positions, StrokeClusters, Strokes, Topology};

/// Triangles, lines and points over shared vertices. Clones share their data.
///
/// ```
/// let mesh = clipless::Mesh::builder(vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]])
///     .triangles(vec![[0, 1, 2]])
///     .build()?;
/// assert_eq!(mesh.triangles().len(), 1);
/// # Ok::<(), clipless::Error>(())
/// ```
#[derive(Clone)]
pub struct Mesh(Arc<SharedMesh>);

struct SharedMesh {
    data: MeshBuilder,
    /// Whether point `i` is vertex `i`.
    is_cloud: bool,
    clusters: OnceLock<Clusters>,
    stroke_clusters: OnceLock<StrokeClusters>,
    /// For the meshes that are made from this one by moving its vertices.
    topology: OnceLock<Topology>,
    edges: EdgeCache,
}

impl SharedMesh {
    fn positions(&self) -> Positions<'_> {
        Positions { xyz: &self.data.positions, w: &self.data.w }
    }

    fn clusters(&self) -> &Clusters {
        get_or_build(&self.clusters, || {
            let original = self.data.original.as_ref();
            let refitted = original.and_then(|mesh| mesh.0.topology().refit(self.positions()));
            refitted.unwrap_or_else(|| Clusters::new(self.positions(), &self.data.triangles))
        })
    }

    fn strokes(&self) -> Strokes<'_> {
        let MeshBuilder { lines, points, .. } = &self.data;
        Strokes { positions: self.positions(), lines, points, is_cloud: self.is_cloud }
    }

    fn stroke_clusters(&self) -> &StrokeClusters {
        get_or_build(&self.stroke_clusters, || StrokeClusters::new(self.strokes()))
    }

    fn topology(&self) -> &Topology {
        get_or_build(&self.topology, || Topology::new(self.positions(), &self.data.triangles))
    }
}

impl Mesh {
    /// `data` must have been checked.
    fn new(data: MeshBuilder) -> Self {
        let (clusters, stroke_clusters, topology, edges) = Default::default();
        let is_cloud = (0..).zip(&data.points).all(|(index, &vertex)| index == vertex);
        Self(Arc::new(SharedMesh { data, is_cloud, clusters, stroke_clusters, topology, edges }))
    }

    /// Starts a mesh from its positions.
    pub fn builder(positions: impl Into<Vec<[f32; 3]>>) -> MeshBuilder {
        MeshBuilder { positions: positions.into(), ..MeshBuilder::default() }
    }

    /// Starts a mesh from positions `[x, y, z, w]`, which are at infinity where `w = 0`.
    pub fn homogeneous(positions: impl IntoIterator<Item = impl Into<[f32; 4]>>) -> MeshBuilder {
        let split = positions.into_iter().map(Into::into).map(|[x, y, z, w]| ([x, y, z], w));
        let (positions, mut w): (_, Vec<f32>) = split.unzip();
        if w.iter().all(|&w| w == 1.0) {
            w = Vec::new();
        }
        MeshBuilder { positions, w, ..MeshBuilder::default() }
    }

    /// The x, y and z of each vertex, not divided by its [`w`](Self::weights).
    pub fn positions(&self) -> &[[f32; 3]] {
        &self.data().positions
    }

    /// The homogeneous `w` of each vertex, which is 0 at infinity. Empty if each is 1.
    pub fn weights(&self) -> &[f32] {
        &self.data().w
    }

    /// The normal of each vertex, if the mesh has them.
    pub fn normals(&self) -> &[[f32; 3]] {
        &self.data().normals
    }

    /// The first set of texture coordinates, if the mesh has one.
    pub fn uvs(&self) -> &[[f32; 2]] {
        self.data().uvs.first().map_or(&[], Vec::as_slice)
    }

    /// The corners of each triangle.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.data().triangles
    }

    /// The tangent of each vertex, if the mesh has them.
    pub fn tangents(&self) -> &[[f32; 4]] {
        &self.data().tangents
    }

    /// Every set of texture coordinates, in the order in which they were added.
    pub fn uv_sets(&self) -> impl ExactSizeIterator<Item = &[[f32; 2]]> {
        self.data().uvs.iter().map(Vec::as_slice)
    }

    /// The linear RGBA of each vertex, if the mesh has colours.
    pub fn colors(&self) -> &[[f32; 4]] {
        &self.data().colors
    }

    /// The ends of each line segment.
    pub fn lines(&self) -> &[[u32; 2]] {
        &self.data().lines
    }

    /// The vertices that are drawn as points.
    pub fn points(&self) -> &[u32] {
        &self.data().points
    }

    /// A copy of the mesh's arrays, to make another from. If that keeps the triangles, or only
    /// generates normals for them, it is quicker to draw for the first time, which suits a loop that
    /// moves the vertices in each frame.
    ///
    /// ```
    /// let ball = clipless::Shape::Sphere { segments: 32 }.mesh()?;
    /// let stretched: Vec<_> = ball.positions().iter().map(|&[x, y, z]| [x, 2.0 * y, z]).collect();
    /// let egg = ball.to_builder().positions(stretched).build()?;
    /// assert_eq!(egg.triangles(), ball.triangles());
    /// # Ok::<(), clipless::Error>(())
    /// ```
    pub fn to_builder(&self) -> MeshBuilder {
        let data = self.data();
        MeshBuilder {
            positions: copy(&data.positions),
            w: copy(&data.w),
            normals: copy(&data.normals),
            tangents: copy(&data.tangents),
            uvs: data.uvs.iter().map(|set| copy(set)).collect(),
            colors: copy(&data.colors),
            triangles: copy(&data.triangles),
            triangle_ids: copy(&data.triangle_ids),
            lines: copy(&data.lines),
            points: copy(&data.points),
            original: Some(data.original.as_ref().unwrap_or(self).clone()),
        }
    }

    /// The mesh of a [copy](Self::to_builder) in which only the vertices' values have changed, and
    /// which so needs no check.
    pub(crate) fn moved(data: MeshBuilder) -> Self {
        debug_assert!(data.check().is_ok());
        Self::new(data)
    }

    pub(crate) fn data(&self) -> &MeshBuilder {
        &self.0.data
    }

    /// The triangles as the rasterizer takes them, built on first use.
    pub(crate) fn clusters(&self) -> &Clusters {
        self.0.clusters()
    }

    pub(crate) fn strokes(&self) -> Strokes<'_> {
        self.0.strokes()
    }

    /// The lines and points as the rasterizer takes them, built on first use.
    pub(crate) fn stroke_clusters(&self) -> &StrokeClusters {
        self.0.stroke_clusters()
    }

    /// Builds the clusters of many meshes in parallel, each once however often it is named.
    pub(crate) fn prepare<'a>(meshes: impl Iterator<Item = &'a Self>) {
        let new =
            distinct(meshes.map(|mesh| &*mesh.0).filter(|shared| shared.clusters.get().is_none()));
        new.into_par_iter().for_each(|shared| {
            if shared.strokes().count() > 0 {
                shared.stroke_clusters();
            }
            shared.clusters();
        });
    }
}

/// A clone, in parallel if it is large: a skin makes one in every frame.
fn copy<T: Copy + Send + Sync>(values: &[T]) -> Vec<T> {
    const TASK: usize = 1 << 16;
    if values.len() < 2 * TASK {
        return values.to_vec();
    }
    values.par_iter().with_min_len(TASK).copied().collect()
}

impl fmt::Debug for Mesh {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (vertices, triangles) = (self.positions().len(), self.triangles().len());
        write!(f, "Mesh({vertices} vertices, {triangles} triangles)")
    }
}
