"""The meshes of the benchmark scenes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Mesh = tuple[Array, Array, Array, Array]  # positions, normals, uvs, triangles

VERTEX_FIELDS = ("x", "y", "z", "nx", "ny", "nz", "s", "t")


def write_ply(
    path: Path, positions: Array, normals: Array, uvs: Array, triangles: Array
) -> None:
    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"element vertex {len(positions)}",
    ]
    header += [f"property float {name}" for name in VERTEX_FIELDS]
    header += [
        f"element face {len(triangles)}",
        "property list uchar int vertex_indices",
        "end_header",
        "",
    ]
    faces = np.zeros(len(triangles), dtype=[("count", "u1"), ("indices", "<i4", 3)])
    faces["count"], faces["indices"] = 3, triangles
    vertices = np.hstack([positions, normals, uvs]).astype("<f4")
    path.write_bytes("\n".join(header).encode() + vertices.tobytes() + faces.tobytes())


def surface(
    point: Callable[[Array, Array], Array],
    columns: int,
    rows: int,
    uv_scale: tuple[int, int] = (1, 1),
    nudge: Array | None = None,
) -> Mesh:
    """Tessellate point(u, v) over the unit square; du x dv is the front side.

    `nudge` moves each inner vertex by a share of a cell.
    """
    us, vs = np.meshgrid(np.linspace(0, 1, columns + 1), np.linspace(0, 1, rows + 1))
    if nudge is not None:
        us[1:-1, 1:-1] += nudge[0] / columns
        vs[1:-1, 1:-1] += nudge[1] / rows
    u, v, step = us.ravel(), vs.ravel(), 1e-5
    inner = v.clip(1e-3, 1 - 1e-3)  # keeps normals defined at a sphere's poles
    normals = np.cross(
        point(u + step, inner) - point(u - step, inner),
        point(u, inner + step) - point(u, inner - step),
    )
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    a = (np.arange(rows)[:, None] * (columns + 1) + np.arange(columns)).ravel()
    b, c, d = a + 1, a + columns + 2, a + columns + 1
    triangles = np.stack([a, b, c, a, c, d], axis=1).reshape(-1, 3)
    return point(u, v), normals, np.stack([u, v], axis=1) * uv_scale, triangles


def rock(rng: Generator, columns: int, rows: int, jitter: float = 0) -> Mesh:
    waves, phases = (
        rng.normal(size=(24, 3)) * np.geomspace(2, 30, 24)[:, None],
        rng.uniform(0, 6.28, 24),
    )

    def point(u: Array, v: Array) -> Array:
        longitude, latitude = 2 * np.pi * u, np.pi * (v - 0.5)
        unit = np.stack(
            [
                np.cos(latitude) * np.sin(longitude),
                np.sin(latitude),
                np.cos(latitude) * np.cos(longitude),
            ],
            1,
        )
        return (
            unit
            * (
                1
                + np.sin(unit @ waves.T + phases)
                @ (0.12 / np.linalg.norm(waves, axis=1))
            )[:, None]
        )

    nudge = rng.uniform(-jitter, jitter, (2, rows - 1, columns - 1)) if jitter else None
    return surface(point, columns, rows, nudge=nudge)


def panel(
    corner: ArrayLike,
    across: ArrayLike,
    up: ArrayLike,
    cells: int,
    repeats: tuple[int, int],
) -> Mesh:
    return surface(
        lambda u, v: (
            np.array(corner) + np.outer(u, np.array(across)) + np.outer(v, np.array(up))
        ),
        cells,
        cells,
        repeats,
    )


def column(flutes: int) -> Mesh:
    def point(u: Array, v: Array) -> Array:
        radius = 0.45 + 0.02 * np.cos(2 * np.pi * flutes * u) + 0.2 * (2 * v - 1) ** 8
        return np.stack(
            [radius * np.sin(2 * np.pi * u), 8 * v, radius * np.cos(2 * np.pi * u)], 1
        )

    return surface(point, 96, 24, (2, 5))


def shuffled(
    rng: Generator, positions: Array, normals: Array, uvs: Array, triangles: Array
) -> Mesh:
    """The same mesh with its vertices and triangles in no order."""
    order = rng.permutation(len(positions))
    return (
        positions[order],
        normals[order],
        uvs[order],
        rng.permutation(np.argsort(order)[triangles]),
    )


def flat(corners: Array, uvs: ArrayLike, triangles: ArrayLike) -> Mesh:
    """Separate flat polygons, from an array of polygon x corner x axis."""
    count, sides, _ = corners.shape
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    indices = (sides * np.arange(count)[:, None, None] + triangles).reshape(-1, 3)
    return (
        corners.reshape(-1, 3),
        normals.repeat(sides, 0),
        np.tile(uvs, (count, 1)),
        indices,
    )


def foliage(rng: Generator, count: int) -> Mesh:
    """A crown of square leaves."""
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    axes = np.linalg.qr(rng.normal(size=(count, 3, 3)))[0][:, :2]
    corners = (
        rng.normal(size=(count, 1, 3)) * [0.8, 0.5, 0.8] + 0.3 * (square - 0.5) @ axes
    )
    return flat(corners, square, [[0, 1, 2], [0, 2, 3]])


def stalks(rng: Generator, count: int) -> Mesh:
    """Blades of grass, each one long thin triangle."""
    roots = rng.uniform([-10, 0, -15], [10, 0, 3], (count, 3))
    width, lean = rng.normal(size=(2, count, 3)) * [1, 0, 1]
    corners = np.stack(
        [
            roots - 0.004 * width,
            roots + 0.004 * width,
            roots + 0.15 * lean + [0, 0.6, 0],
        ],
        1,
    )
    return flat(corners, [[0, 0], [1, 0], [0, 1]], [[0, 1, 2]])
