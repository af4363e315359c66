"""Meshes, and how trimesh's become them."""

from __future__ import annotations

import copy
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._properties import Bounded, Named, box_around
from .constants import GLTF
from .material import Material, MetallicRoughnessMaterial
from .primitive import Primitive


class Mesh(Named, Bounded):
    """Primitives that are drawn together."""

    def __init__(
        self,
        primitives: list[Primitive],
        name: str | None = None,
        weights: Any = None,
        is_visible: bool = True,
    ) -> None:
        self.primitives, self.name = primitives, name
        self.weights, self.is_visible = weights, is_visible

    @property
    def bounds(self) -> NDArray[Any]:
        """The lowest and the highest corner, as 2 x 3."""
        return box_around([primitive.bounds for primitive in self.primitives])

    @property
    def is_transparent(self) -> bool:
        """Whether any of its primitives is."""
        return any(primitive.is_transparent for primitive in self.primitives)

    @staticmethod
    def from_points(
        points: Any,
        colors: Any = None,
        normals: Any = None,
        is_visible: bool = True,
        poses: Any = None,
    ) -> Mesh:
        """A cloud of points, each as wide as the renderer's `point_size`."""
        cloud = Primitive(points, normals, color_0=colors, mode=GLTF.POINTS, poses=poses)
        return Mesh([cloud], is_visible=is_visible)

    @staticmethod
    def from_trimesh(
        mesh: Any,
        material: Material | None = None,
        is_visible: bool = True,
        poses: Any = None,
        wireframe: bool = False,
        smooth: bool = True,
    ) -> Mesh:
        """A primitive for a `trimesh.Trimesh`, or for each of a list.

        A copy of `material` replaces their colours. Colours of faces need `smooth=False`.
        """
        meshes = list(mesh) if isinstance(mesh, list | tuple | set | np.ndarray) else [mesh]
        if not all(hasattr(source, "face_normals") for source in meshes):
            raise TypeError(
                f"`mesh` must be a Trimesh or a list of them, not {type(mesh).__name__}"
            )
        primitives = [_primitive(source, material, smooth) for source in meshes]
        for primitive in primitives:
            primitive.poses, primitive.material.wireframe = poses, wireframe
        return Mesh(primitives, is_visible=is_visible)


def _primitive(mesh: Any, material: Material | None, smooth: bool) -> Primitive:
    faces, visual = np.array(mesh.faces, np.uint32), mesh.visual

    def of_vertices(values: Any, dtype: type | None = None) -> NDArray[Any]:
        return np.array(values, dtype) if smooth else np.asarray(values, dtype)[faces.ravel()]

    normals = mesh.vertex_normals if smooth else np.repeat(mesh.face_normals, 3, axis=0)
    primitive = Primitive(
        of_vertices(mesh.vertices, np.float32), normals, indices=faces if smooth else None
    )
    kind = visual.kind if visual.defined else None
    if kind == "texture" and visual.uv is not None:
        primitive.texcoord_0 = of_vertices(visual.uv)
    if material is None and kind == "vertex":
        primitive.color_0 = of_vertices(visual.vertex_colors)
    elif material is None and kind == "face":
        if smooth:
            raise ValueError("a mesh with face colours needs `smooth=False`")
        primitive.color_0 = np.repeat(visual.face_colors, 3, axis=0)
    if material is None and kind == "texture":
        material = _material(visual.material)
    elif material is not None:
        material = copy.deepcopy(material)
    grey = 0.3 if primitive.color_0 is None else 1.0
    primitive.material = material or MetallicRoughnessMaterial(
        alphaMode="BLEND", baseColorFactor=[grey] * 3, metallicFactor=0.2, roughnessFactor=0.8
    )
    return primitive


#: What trimesh's PBRMaterial and pyrender's material both call the same thing.
_SHARED_NAMES = [
    "normalTexture",
    "occlusionTexture",
    "emissiveTexture",
    "emissiveFactor",
    "alphaCutoff",
    "doubleSided",
    "baseColorFactor",
    "baseColorTexture",
    "metallicFactor",
    "roughnessFactor",
    "metallicRoughnessTexture",
]


def _material(source: Any) -> Material | None:
    if isinstance(source, Material):
        return source
    if hasattr(source, "baseColorFactor"):
        fields = {name: getattr(source, name) for name in _SHARED_NAMES}
        return MetallicRoughnessMaterial(alphaMode="BLEND", **fields)
    if not hasattr(source, "diffuse"):
        return None
    # A Phong exponent n is about a microfacet alpha of sqrt(2 / (n + 2)), and alpha is roughness^2.
    exponent = float(np.ravel(source.kwargs.get("Ns", 1.0))[0])
    return MetallicRoughnessMaterial(
        alphaMode="BLEND",
        baseColorFactor=source.diffuse,
        baseColorTexture=source.image,
        roughnessFactor=(2 / (exponent + 2)) ** 0.25,
    )
