"""Reads trimesh's objects by their attributes, so that trimesh need not be installed."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import warn
from ._material import CLAY, Material
from ._mesh import Mesh
from ._object import Part, clay


def is_scene(source: object) -> bool:
    """Whether it looks like a `trimesh.Scene`."""
    return hasattr(source, "geometry") and hasattr(source, "graph")


def is_geometry(source: object) -> bool:
    """Whether it looks like a `trimesh.Trimesh`, `PointCloud` or `Path3D`."""
    return hasattr(source, "vertices") and any(
        hasattr(source, name) for name in ("faces", "entities", "visual")
    )


def nodes(scene: Any) -> Iterator[tuple[str, NDArray[np.float64], Part]]:
    """The name, the pose in the world and the part of each node that has geometry."""
    parts = {name: part(geometry) for name, geometry in scene.geometry.items()}
    for node in scene.graph.nodes_geometry:
        pose, name = scene.graph[node]
        yield str(node), pose, parts[name]


def part(geometry: Any) -> Part:
    """A mesh, a cloud of points or a path, with its colours or its material."""
    visual = getattr(geometry, "visual", None)
    kind = getattr(visual, "kind", None)
    if hasattr(geometry, "entities"):
        mesh = _path(geometry)
    elif not hasattr(geometry, "faces"):
        colors = getattr(geometry, "colors", ())
        mesh = Mesh(geometry.vertices, colors=colors if len(colors) else None)
    elif visual and kind == "texture":
        mesh = Mesh(geometry.vertices, geometry.faces, uvs=visual.uv)
        return Part(mesh, _material(visual.material))
    elif visual and kind == "face":
        corners = np.asarray(geometry.vertices)[geometry.faces].reshape(-1, 3)
        triangles = np.arange(len(corners)).reshape(-1, 3)
        mesh = Mesh(corners, triangles, colors=np.repeat(visual.face_colors, 3, axis=0))
    else:
        colors = visual.vertex_colors if visual and kind == "vertex" else None
        mesh = Mesh(geometry.vertices, geometry.faces, colors=colors)
    return Part(mesh, clay(mesh))


def _path(path: Any) -> Mesh:
    curves = [entity.discrete(path.vertices) for entity in path.entities]
    segments = [np.stack([curve[:-1], curve[1:]], axis=1) for curve in curves if len(curve) > 1]
    if len(segments) < len(curves):
        warn(["a path's text and other entities that are not curves are left out"])
    ends = np.concatenate(segments or [np.zeros((0, 2, 3))])
    ends = np.pad(ends, [(0, 0), (0, 0), (0, 3 - ends.shape[2])]).reshape(-1, 3)
    return Mesh(ends, lines=np.arange(len(ends)).reshape(-1, 2))


def _material(source: Any) -> Material:
    if hasattr(source, "materials"):
        warn(["a mesh with several materials is drawn with its first"])
        return _material(source.materials[0]) if source.materials else CLAY[False]
    if not hasattr(source, "baseColorFactor"):
        # trimesh fills in a dark grey where an OBJ gives a texture and no colour.
        if source.image is not None:
            return CLAY[True].replace(texture=source.image)
        return CLAY[False].replace(color=np.asarray(source.diffuse) / 255)
    fields = {
        # These bytes are glTF's linear factor, not sRGB.
        "color": None if source.baseColorFactor is None else source.baseColorFactor / 255,
        "texture": source.baseColorTexture,
        "metallic": source.metallicFactor,
        "roughness": source.roughnessFactor,
        "metallic_roughness_map": source.metallicRoughnessTexture,
        "normal_map": source.normalTexture,
        "occlusion_map": source.occlusionTexture,
        "emissive": source.emissiveFactor,
        "emissive_map": source.emissiveTexture,
        "alpha": source.alphaMode and source.alphaMode.lower(),
        "cutoff": source.alphaCutoff,
        "double_sided": source.doubleSided,
    }
    given = {name: value for name, value in fields.items() if value is not None}
    return Material(shading="pbr", metallic=1.0, roughness=1.0).replace(**given)
