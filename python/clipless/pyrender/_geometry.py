"""Primitives as clipless meshes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

import clipless

from .._arguments import indices, warn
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
    cache: Cache, primitive: Primitive, decode: Decode, clip_from_model: NDArray[Any] | None
) -> clipless.Mesh:
    """The edges of its triangles: given a matrix, only of those that face the camera."""
    view = None if clip_from_model is None else clip_from_model.tobytes()
    key = "edges", primitive.mode, view, decode
    return cache.get(key, sources(primitive), lambda: _edges(primitive, decode, clip_from_model))


def _edges(
    primitive: Primitive, decode: Decode, clip_from_model: NDArray[Any] | None
) -> clipless.Mesh:
    triangles = corners(primitive)
    if clip_from_model is not None:
        xyw = clip_from_model[[0, 1, 3]]
        a, b, c = (primitive.positions @ xyw[:, :3].T + xyw[:, 3])[triangles.T]
        triangles = triangles[(np.cross(a, b) * c).sum(axis=1) > 0]
    starts, ends = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    # Two triangles share most edges. As one number each, the twins are quick to find.
    pairs = np.column_stack([np.minimum(starts, ends), np.maximum(starts, ends)])
    return _mesh(primitive, np.unique(pairs.view(np.uint64)).view(np.uint32).reshape(-1, 2), decode)


def _finite(values: NDArray[Any] | None) -> Any:
    """The values, with zeros for any that are not finite. OpenGL takes those without complaint."""
    if values is None or (is_finite := np.isfinite(values)).all():
        return values
    return np.where(is_finite, values, 0)


def _mesh(primitive: Primitive, rows: NDArray[Any], decode: Decode) -> clipless.Mesh:
    width, colors = rows.shape[1], primitive.color_0
    if (positions := _finite(primitive.positions)) is not primitive.positions:
        rows = rows[np.isfinite(primitive.positions[rows]).all(axis=(1, 2))]
        warn(["some `positions` are not finite, so whatever uses them is left out"])
    return clipless.Mesh(
        positions,
        triangles=rows if width == 3 else None,
        lines=rows if width == 2 else None,
        points=rows[:, 0] if width == 1 else None,
        normals=_finite(primitive.normals),
        tangents=_finite(primitive.tangents),
        uvs=_finite(primitive.texcoord_0),
        colors=None if colors is None or decode is None else decode(_finite(colors)),
    )
