"""Hold clipless's coverage against exact integer arithmetic (docs/rasterization.md has the rule).

Each case is a mesh of clip-space vertices, drawn in both triangle orders with
`render --triangle-ids --depth`. A pixel is wrong if it shows a triangle that does not cover it,
shows none though one does, or has a w that is not positive or not accurate.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor
from pathlib import Path

import numpy as np
from cases import Case, Floats, Indices, cases, from_pixels

W_TOLERANCE = 1e-4
# Every float32 is a whole multiple of the smallest one, which is the reciprocal of this.
WHOLE = 2**149

SCENE = """\
version = 1
image = {{ size = {size}, samples = 1 }}
camera = {{ projection = "clip" }}
material.flat = {{ shading = "unlit", double_sided = true }}

[[object]]
material = "flat"
positions = {positions}
triangles = {triangles}
"""


def cross(p: list[int], q: list[int]) -> list[int]:
    return [p[i] * q[j] - p[j] * q[i] for i, j in ((1, 2), (2, 0), (0, 1))]


def spans(corners: Floats, width: int, height: int) -> Iterator[tuple[int, int, int]]:
    """The row, first column and end column of each run of pixel centres that a triangle covers."""
    u = [
        [int(Fraction(float(value)) * WHOLE) for value in corner] for corner in corners
    ]
    edges = [cross(u[1], u[2]), cross(u[2], u[0]), cross(u[0], u[1])]
    determinant = sum(a * b for a, b in zip(u[0], edges[0], strict=True))
    if determinant == 0:
        return
    if determinant < 0:
        edges = [[-value for value in edge] for edge in edges]
    rows = range(height)
    if all(w > 0 for _, _, w in u):
        ys = [(1 - Fraction(y, w)) * height / 2 for _, y, w in u]
        rows = range(max(0, floor(min(ys)) - 1), min(height, ceil(max(ys)) + 1))
    for row in rows:
        first, end = 0, width
        for a, b, c in edges:
            # width * height * edge(pixel centre) = slope * column + offset
            slope = 2 * a * height
            offset = (a * (1 - width) + c * width) * height + b * (
                height - 2 * row - 1
            ) * width
            if slope > 0:  # A left edge keeps its ties.
                first = max(first, -(offset // slope))
            elif slope < 0:
                end = min(end, -(offset // slope))
            elif offset < 0 or (offset == 0 and b > 0):  # So does a top edge.
                end = 0
        if first < end:
            yield row, first, end


def faults(case: Case, ids: Indices, w: Floats) -> Counter[str]:
    """How many pixels have each kind of fault."""
    width, height = case.size
    covered, owned = np.zeros((2, height, width), bool)
    bad_w = 0
    for index, corners in enumerate(case.xyw[case.triangles]):
        for row, first, end in spans(corners, width, height):
            shown = ids[row, first:end] == index
            covered[row, first:end] = True
            owned[row, first:end] |= shown
            good = w[row, first:end] > 0
            if case.checks_w:
                x, ones = np.arange(first, end) + 0.5, np.ones(end - first)
                rays = from_pixels(x, ones * (row + 0.5), ones, case.size)
                inverse_w = np.linalg.solve(corners.astype(float).T, rays.T).sum(0)
                good &= np.abs(w[row, first:end] * inverse_w - 1) < W_TOLERANCE
            bad_w += int((shown & ~good).sum())
    holes, strays = int((covered & (ids < 0)).sum()), int(((ids >= 0) & ~owned).sum())
    return +Counter({"holes": holes, "wrong triangle": strays, "bad w": bad_w})


def draw(program: str, path: str, case: Case, folder: Path) -> tuple[Indices, Floats]:
    """The triangle and the w at each pixel, as the program draws them on one SIMD path."""
    ends = ".toml", ".png", "-ids.npy", "-w.npy"
    scene, image, ids, w = (str(folder / f"{case.name}{end}") for end in ends)
    positions = np.insert(case.xyw.astype(float), 2, 0, axis=1).tolist()
    text = SCENE.format(
        size=list(case.size), positions=positions, triangles=case.triangles.tolist()
    )
    Path(scene).write_text(text)
    command = [
        program,
        "render",
        scene,
        "-o",
        image,
        "--triangle-ids",
        ids,
        "--depth",
        w,
    ]
    variables = os.environ | {"CLIPLESS_SIMD": path}
    run = subprocess.run(
        command, env=variables, capture_output=True, text=True, check=False
    )
    if run.returncode:
        sys.exit(f"{case.name} on {path}: exit {run.returncode}: {run.stderr.strip()}")
    return np.load(ids), np.load(w)


def wrong_pixels(program: str, paths: list[str], case: Case, folder: Path) -> int:
    # The exact answer is slow to work out, so passes with the same bytes are judged only once.
    verdicts: dict[bytes, Counter[str]] = {}
    wrong = 0
    for path in paths:
        ids, w = draw(program, path, case, folder)
        if (key := ids.tobytes() + w.tobytes()) not in verdicts:
            verdicts[key] = faults(case, ids, w)
        if verdicts[key]:
            print(f"{case.name} on {path}: {dict(verdicts[key])}")
        wrong += verdicts[key].total()
    return wrong


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("--simd", nargs="+", required=True, help="the paths to draw on")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--keep", type=Path, help="leave the scenes and passes in this folder"
    )
    arguments = parser.parse_args()
    wrong = pixels = 0
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for case in cases(arguments.seed):
            backwards = replace(
                case, name=f"{case.name}-reversed", triangles=case.triangles[::-1]
            )
            for order in case, backwards:
                wrong += wrong_pixels(arguments.program, arguments.simd, order, folder)
                pixels += case.size[0] * case.size[1]
    print(f"{wrong} wrong, of {pixels} pixels on each of: {', '.join(arguments.simd)}")
    sys.exit(1 if wrong else 0)


if __name__ == "__main__":
    main()
