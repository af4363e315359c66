"""Meshes of clip-space vertices that are hard to rasterize exactly."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.floating]
Indices = NDArray[np.integer]
Size = tuple[int, int]


@dataclass
class Case:
    name: str
    size: Size
    # Each vertex's x, y and w, as float32. z is 0 throughout, so depth never decides.
    xyw: Floats
    triangles: Indices
    # Whether the triangles are well enough conditioned for a pixel's w to be held to a tolerance.
    checks_w: bool


def case(
    name: str, size: Size, xyw: ArrayLike, triangles: ArrayLike, checks_w: bool = False
) -> Case:
    return Case(
        name, size, np.asarray(xyw, np.float32), np.asarray(triangles), checks_w
    )


def grid(columns: int, rows: int, rng: Generator) -> Indices:
    """The triangles of a (rows + 1) x (columns + 1) lattice, with diagonals and windings mixed."""
    a = (np.arange(rows)[:, None] * (columns + 1) + np.arange(columns)).ravel()
    b, c, d = a + 1, a + columns + 2, a + columns + 1
    flip = rng.random(len(a))[:, None] < 0.5
    pairs = np.where(
        flip, np.stack([a, b, c, a, c, d], 1), np.stack([a, b, d, b, c, d], 1)
    )
    return rng.permuted(pairs.reshape(-1, 3), axis=1)


def from_pixels(x: Floats, y: Floats, w: Floats, size: Size) -> Floats:
    """The clip-space points with these w that project to these places in the picture."""
    return np.stack(
        [(2 * x / size[0] - 1) * w, (1 - 2 * y / size[1]) * w, w], -1
    ).reshape(-1, 3)


def around_eye(rng: Generator, splits: int) -> tuple[Floats, Indices]:
    """An octahedron around the eye, subdivided unevenly. Each pixel has exactly one triangle."""
    turn = np.linalg.qr(rng.normal(size=(3, 3)))[0]
    points = list(np.vstack([np.eye(3), -np.eye(3)]) @ turn)
    triangles = [(x, y, z) for x in (0, 3) for y in (1, 4) for z in (2, 5)]
    middles: dict[frozenset[int], int] = {}

    def middle(i: int, j: int) -> int:
        if (edge := frozenset((i, j))) not in middles:
            middles[edge] = len(points)
            point = points[i] + points[j] * rng.uniform(0.7, 1.4)
            points.append(point / np.linalg.norm(point))
        return middles[edge]

    def split(a: int, b: int, c: int) -> list[tuple[int, int, int]]:
        ab, bc, ca = middle(a, b), middle(b, c), middle(c, a)
        return [(a, ab, ca), (b, bc, ab), (c, ca, bc), (ab, bc, ca)]

    for _ in range(splits):
        triangles = [part for triangle in triangles for part in split(*triangle)]
    return np.array(points), np.array(triangles)


def closed_meshes(rng: Generator) -> Iterator[Case]:
    for splits in (0, 1, 3):
        points, triangles = around_eye(rng, splits)
        near_and_far = points * rng.uniform(0.5, 4, (len(points), 1))
        yield case(f"around-eye-{splits}", (257, 131), near_and_far, triangles, True)
    points, triangles = around_eye(rng, 2)
    scales = 2.0 ** rng.integers(-40, 40, (len(points), 1))
    yield case("mixed-scales", (200, 150), points * scales, triangles)
    yield case("all-tiny", (200, 150), points * 1e-30, triangles)
    yield case("all-vast", (200, 150), points * 1e30, triangles)


def ties(rng: Generator) -> Iterator[Case]:
    """Lattices whose vertices are exactly on pixel centres, or one float away from them."""
    for size in ((128, 64), (75, 45)):
        width, height = size
        x, y = np.meshgrid(np.arange(2, width - 4, 5), np.arange(2, height - 4, 5))
        triangles = grid(x.shape[1] - 1, x.shape[0] - 1, rng)
        x, y = x + rng.integers(0, 2, x.shape), y + rng.integers(0, 2, y.shape)
        w = np.full(x.shape, width * height)
        whole = np.stack(
            [(2 * x + 1 - width) * height, (height - 2 * y - 1) * width, w], -1
        )
        exact = (whole.reshape(-1, 3) * rng.integers(1, 24, (x.size, 1))).astype(
            np.float32
        )
        yield case(f"ties-{width}", size, exact, triangles, True)
        towards = exact * rng.integers(0, 3, exact.shape).astype(np.float32)
        yield case(
            f"one-ulp-off-{width}", size, np.nextafter(exact, towards), triangles, True
        )


def fans(rng: Generator) -> Iterator[Case]:
    def fan(
        centre: ArrayLike, angles: Floats, radius: float, w: float
    ) -> tuple[Floats, Indices]:
        count = len(angles)
        rim = np.stack(
            [radius * np.cos(angles), radius * np.sin(angles), np.full(count, w)], 1
        )
        triangles = [(0, 1 + i, 1 + (i + 1) % count) for i in range(count)]
        return np.vstack([centre, rim]), np.array(triangles)

    angles = np.sort(rng.uniform(0, 2 * np.pi, 40))
    yield case("w-zero-rim", (161, 121), *fan([0, 0, 1], angles, 1, 0), True)
    yield case("far-rim", (161, 121), *fan([0.3, -0.2, 1], angles, 1e9, 1))
    narrow = np.concatenate([np.pi / 4 + np.linspace(-2e-5, 2e-5, 120), [2.5, 4.5]])
    yield case("needles", (160, 160), *fan([0, 0, 1], narrow, 3, 1))


def specks(rng: Generator) -> Iterator[Case]:
    """Triangles smaller than a pixel, far from the picture's centre."""
    size = (8191, 48)
    x, y = np.meshgrid(8160 + 0.6 * np.arange(41), 10 + 0.6 * np.arange(41))
    x, y = x + rng.uniform(-0.12, 0.12, x.shape), y + rng.uniform(-0.12, 0.12, y.shape)
    xyw = from_pixels(x, y, rng.uniform(5, 6, x.shape), size)
    yield case("specks", size, xyw, grid(40, 40, rng), True)


def lone_triangles(rng: Generator) -> Iterator[Case]:
    """Triangles with corners behind the eye or level with it, and one whose plane holds it."""
    w_signs = [
        (1, 1, -1),
        (1, -1, -1),
        (-1, -1, -1),
        (1, 0, -1),
        (1, 0, 0),
        (0, 0, 0),
        (1, 1, 0),
    ]
    for index, signs in enumerate(w_signs * 2):
        corners = np.column_stack(
            [rng.normal(size=(3, 2)) * 0.7, rng.uniform(0.5, 2, 3) * signs]
        )
        yield case(f"w-signs-{index}", (97, 61), corners, [(0, 1, 2)])
    yield case(
        "through-eye", (97, 61), [(1, 2, 4), (-3, 1, 2), (2, -3, -6)], [(0, 1, 2)]
    )


def cases(seed: int) -> Iterator[Case]:
    rng = np.random.default_rng(seed)
    for kind in (closed_meshes, ties, fans, specks, lone_triangles):
        yield from kind(rng)
