"""The rasterizer alone."""

import dataclasses
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import floats, image_size, indices, instance, numbers, packed
from ._threads import rounds


@dataclasses.dataclass(frozen=True, eq=False)
class Hits:
    """The nearest triangle at each pixel's centre, top row first. A batch has one more axis.

    Attributes:
        triangle: H x W int32: the triangle's index, or -1 where there is none.
        barycentrics: H x W x 3 float32: how much each corner counts, with correct perspective.
            They sum to 1, or are all 0 where there is no triangle.
        w: H x W float32: the clip-space w, or 0.
        triangles: The M x 3 indices that were rasterized.
    """

    triangle: NDArray[np.int32]
    barycentrics: NDArray[np.float32]
    w: NDArray[np.float32]
    triangles: NDArray[np.uint32] = dataclasses.field(repr=False)

    @property
    def mask(self) -> NDArray[np.bool_]:
        """Whether each pixel has a triangle."""
        return self.triangle >= 0


def rasterize(
    positions: ArrayLike, triangles: ArrayLike, size: ArrayLike, *, cull: str = "none"
) -> Hits:
    """Finds the nearest triangle at each pixel, exactly, whatever the signs and sizes of the ws.

    Args:
        positions: N x 4 in OpenGL's clip space, where +y is up and z/w runs from -1 (near) to 1.
            B x N x 4 is a batch, which is rasterized in parallel.
        triangles: M x 3 indices.
        size: Width and height in pixels.
        cull: Leaves out the triangles that are clockwise ("back") or counter-clockwise ("front").
    """
    clip = floats("positions", positions, ("N", 4), ("B", "N", 4))
    corners = indices("triangles", triangles, ("M", 3), clip.shape[-2]).copy()
    shape = (*clip.shape[:-2], *image_size("size", size)[::-1])
    ids, w = np.empty(shape, np.int32), np.empty(shape, np.float32)
    barycentrics = np.empty((*shape, 3), np.float32)
    arrays: list[NDArray[Any]] = [clip, ids, barycentrics, w]
    batch = arrays if clip.ndim == 3 else [array[None] for array in arrays]
    for some in rounds(len(batch[0])):
        inputs, *outputs = (array[some] for array in batch)
        _native.rasterize(inputs, corners, instance("cull", cull, str), tuple(outputs))
    return Hits(ids, barycentrics, w, corners)


def interpolate(values: ArrayLike, hits: Hits, triangles: ArrayLike | None = None) -> NDArray[Any]:
    """Spreads a value for each vertex over the pixels, with 0 where there is no triangle.

    Args:
        values: N, or N x anything. For a batch of hits it may also be B x N x anything, which is
            how it is read if its first axis is B long and its second can be the vertices.
        hits: What `rasterize` found.
        triangles: Indexes `values`, if not as it did the positions, as UVs with seams need.

    Returns:
        H x W x anything, or B x H x W x anything: float64 if `values` is, and otherwise float32.
    """
    given = numbers("values", values)
    table = floats("values", given, dtype=np.float64 if given.dtype.type is np.float64 else "f4")
    ids = packed(instance("hits", hits, Hits).triangle, np.int32)
    barycentrics = packed(numbers("hits", hits.barycentrics, (*ids.shape, 3)), np.float32)
    corners = hits.triangles
    if triangles is not None:
        corners = indices("triangles", triangles, (len(corners), 3), 1 << 32)
    needed = int(corners.max()) + 1 if corners.size else 0
    is_batch = ids.ndim == 3
    is_each = is_batch and table.ndim > 1 and len(table) == len(ids) and table.shape[1] >= needed
    tables = table if is_each else table[None]
    if tables.ndim < 2 or tables.shape[1] < needed:
        raise ValueError(f"`values` has the shape {table.shape}, but {needed} vertices are used")
    result = np.zeros(ids.shape + tables.shape[2:], table.dtype)
    flat = tables.reshape(*tables.shape[:2], math.prod(tables.shape[2:]))
    images = zip(result, ids, barycentrics) if is_batch else [(result, ids, barycentrics)]
    for index, (out, *found) in enumerate(images):
        _native.interpolate((flat[index if is_each else 0], out), corners, *found)
    return result
