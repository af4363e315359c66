"""Primitives as clipless meshes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

import clipless

from .._arguments import indices
from ._cache import Cache
from .constants import GLTF
from .primitive import Primitive

#: Turns pyrender's RGBA into linear light. With None, vertex colours are left out.
Decode = Callable[[NDArray[Any]], NDArray[Any]] | None


def corners(primitive: Primitive) -> NDArray[Any]:
    """The vertices of each point, line or triangle, as rows of 1, 2 or 3 indices."""
    count, mode = len(primitive.positions), primitive.mode
    given = np.arange(count) if primitive.indices is None else primitive.indices.ravel()
    order = indices("indices", given, ("N",), count)
    if width := {GLTF.POINTS: 1, GLTF.LINES: 2, GLTF.TRIANGLES: 3}.get(mode):
        return order[: len(order) // width * width].reshape(-1, width)
    if mode in (GLTF.LINE_LOOP, GLTF.LINE_STRIP):
        loop = np.column_stack([order, np.roll(order, -1)])
        return loop if mode == GLTF.LINE_LOOP else loop[:-1]
    triangles = np.column_stack([order[:-2], order[1:-1], order[2:]])
    if mode == GLTF.TRIANGLE_FAN:
        triangles[:, 0] = order[:1]
    else:
        # Every other triangle of a strip is listed backwards.
        triangles[1::2] = triangles[1::2, ::-1].copy()
    return triangles


def sources(primitive: Primitive) -> tuple[object, ...]:
    """The arrays that a primitive's mesh depends on."""
    p = primitive
    return p.positions, p.normals, p.tangents, p.texcoord_0, p.color_0, p.indices


def geometry(
    cache: Cache, primitive: Primitive, decode: Decode, is_reversed: bool
) -> clipless.Mesh:
    """The primitive's mesh, with the corners of each triangle in their order or in reverse."""

    def build() -> clipless.Mesh:
        return _mesh(primitive, corners(primitive)[:, :: -1 if is_reversed else 1], decode)

    key = "mesh", primitive.mode, is_reversed, None if primitive.color_0 is None else decode
    return cache.get(key, sources(primitive), build)


def edges(
    primitive: Primitive, decode: Decode, clip_from_model: NDArray[Any] | None
) -> clipless.Mesh:
    """The edges of its triangles: given a matrix, only of those that face the camera."""
    triangles = corners(primitive)
    if clip_from_model is not None:
        xyw = clip_from_model[[0, 1, 3]]
        a, b, c = (primitive.positions @ xyw[:, :3].T + xyw[:, 3])[triangles.T]
        triangles = triangles[(np.cross(a, b) * c).sum(axis=1) > 0]
    starts, ends = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    # Two triangles share most edges. As one number each, the twins are quick to find.
    pairs = np.column_stack([np.minimum(starts, ends), np.maximum(starts, ends)])
    return _mesh(primitive, np.unique(pairs.view(np.uint64)).view(np.uint32).reshape(-1, 2), decode)


def _mesh(primitive: Primitive, rows: NDArray[Any], decode: Decode) -> clipless.Mesh:
    width, colors = rows.shape[1], primitive.color_0
    return clipless.Mesh(
        primitive.positions,
        triangles=rows if width == 3 else None,
        lines=rows if width == 2 else None,
        points=rows[:, 0] if width == 1 else None,
        normals=primitive.normals,
        tangents=primitive.tangents,
        uvs=primitive.texcoord_0,
        colors=None if colors is None or decode is None else decode(colors),
    )
