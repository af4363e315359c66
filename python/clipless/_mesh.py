"""Triangles, lines and points over shared vertices."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _color, _native
from ._arguments import floats, indices, integer, number, numbers, warn

#: The crease angle that the readers of model files use, in degrees.
CREASE = 40.0


class Mesh:
    """Triangles, lines and points over shared vertices. It copies its arrays and never changes.

    Args:
        vertices: N x 3, or N x 4 with a homogeneous w that is 0 at infinity.
        triangles: M x 3 indices, counter-clockwise from the front. With no triangles, lines or
            points, every vertex is a point.
        normals: N x 3. Without them, triangles get their own, and lines and points are unlit.
        colors: N x 3 or N x 4: floats of linear light, or bytes of sRGB.
        uvs: N x 2, with (0, 0) at a texture's bottom left corner.
        tangents: N x 4, for normal maps. Without them, the UVs give each triangle's.
        lines: L x 2 indices.
        points: The indices of the vertices that are drawn as points.
        crease: Generated normals are sharp where faces differ by more than this many degrees:
            0 is flat and 180 is smooth.
    """

    __slots__ = ("_crease", "_handle")

    def __init__(
        self,
        vertices: ArrayLike,
        triangles: ArrayLike | None = None,
        *,
        normals: ArrayLike | None = None,
        colors: ArrayLike | None = None,
        uvs: ArrayLike | None = None,
        tangents: ArrayLike | None = None,
        lines: ArrayLike | None = None,
        points: ArrayLike | None = None,
        crease: float = CREASE,
    ) -> None:
        positions = _positions(vertices, ("N", 3), ("N", 4))
        count = len(positions)
        arrays: dict[str, NDArray[Any]] = {}
        for name, value, width in ("triangles", triangles, 3), ("lines", lines, 2):
            if value is not None:
                arrays[name] = indices(name, value, ("M", width), count)
        if points is not None:
            arrays["points"] = indices("points", points, ("M",), count)
        elif not arrays:
            arrays["points"] = np.arange(count, dtype=np.uint32)
        attributes = ("normals", normals, 3), ("uvs", uvs, 2), ("tangents", tangents, 4)
        for name, value, width in attributes:
            if value is not None:
                arrays[name] = floats(name, value, (count, width))
        if colors is not None:
            arrays["colors"] = _color.colors("colors", colors, count)
        self._crease = number("crease", crease)
        if not 0 <= self._crease <= 180:
            raise ValueError(f"`crease` is {crease}; it must be from 0 to 180 degrees")
        self._handle = _native.Mesh(positions, arrays, self._crease if normals is None else None)

    @classmethod
    def _wrap(cls, handle: _native.Mesh, crease: float = CREASE) -> Mesh:
        mesh = cls.__new__(cls)
        mesh._handle, mesh._crease = handle, crease
        return mesh

    @classmethod
    def shape(cls, name: str, *, segments: int = 64, tube: float = 0.25) -> Mesh:
        """A cube, sphere, cylinder, cone, torus, plane or endless ground, as in scene files.

        `segments` is the number of sides around the axis, and `tube` the radius of a torus's tube.
        """
        segments = integer("segments", segments, 3, 4096)
        return cls._wrap(_native.Mesh.shape(name, segments, number("tube", tube)))

    def with_vertices(self, vertices: ArrayLike, normals: ArrayLike | None = None) -> Mesh:
        """This mesh with its vertices moved, and new normals: these, or generated ones.

        It draws as a new mesh would, but sooner, because its hierarchy of boxes is refitted and
        not built again.
        """
        shape = (self._handle.counts()[0], 3)
        arrays = {} if normals is None else {"normals": floats("normals", normals, shape)}
        crease = self._crease if normals is None else None
        moved = self._handle.moved(_positions(vertices, shape), arrays, crease)
        return self._wrap(moved, self._crease)

    def _arrays(self) -> dict[str, NDArray[Any]]:
        arrays = self._handle.arrays()
        if len(w := arrays.pop("w")):
            arrays["vertices"] = np.hstack([arrays["vertices"], w])
        for array in arrays.values():
            array.flags.writeable = False
        return arrays

    def _attribute(self, name: str) -> NDArray[np.float32] | None:
        array = self._arrays()[name]
        return array if len(array) else None

    @property
    def vertices(self) -> NDArray[np.float32]:
        """A read-only copy of the vertices."""
        return self._arrays()["vertices"]

    @property
    def triangles(self) -> NDArray[np.uint32]:
        """A read-only copy of the triangles."""
        return self._arrays()["triangles"]

    @property
    def normals(self) -> NDArray[np.float32] | None:
        """A read-only copy of the normals, if the mesh was given any."""
        return self._attribute("normals")

    @property
    def colors(self) -> NDArray[np.float32] | None:
        """A read-only copy of the colours as linear RGBA, if there are any."""
        return self._attribute("colors")

    @property
    def uvs(self) -> NDArray[np.float32] | None:
        """A read-only copy of the first set of texture coordinates, if there is one."""
        return self._attribute("uvs")

    def __getstate__(self) -> dict[str, Any]:
        required = ("vertices", "triangles")
        arrays = {key: rows for key, rows in self._arrays().items() if len(rows) or key in required}
        return {**arrays, "crease": self._crease}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Mesh.__init__(self, **state)

    def __repr__(self) -> str:
        vertices, triangles, _ = self._handle.counts()
        return f"<clipless.Mesh of {vertices} vertices and {triangles} triangles>"


def _positions(vertices: ArrayLike, *shapes: tuple[int | str, int]) -> NDArray[np.float32]:
    """The vertices as float32, with a warning if that visibly moves them."""
    given = numbers("vertices", vertices, *shapes)
    positions = floats("vertices", given)
    # float32 has 24 bits. At 2^14 times a model's size, a thousandth of that size is lost.
    far = 2.0**14
    if given.itemsize > 4 and len(given) > 1:
        distance = float(np.abs(positions[0]).max())
        is_small = distance > far * float(np.abs(positions[-1] - positions[0]).max())
        if is_small and distance > far * np.ptp(given, axis=0).max() > 0:
            fault = "`vertices` are too far from the origin for float32 to keep their detail"
            warn([f"{fault}: subtract their centre, and put it in the object's `pose`"])
    return positions
