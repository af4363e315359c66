#!/usr/bin/env python3
"""A new mesh from NumPy arrays to colour and depth, beside `clipless bench` on the same frame.

    new_mesh.py

Run it with a Python that has the package. The mesh has 14,000 triangles and the picture is
640x480. Exits 0 if a new mesh costs at most twice the command's frame, plus a millisecond.
"""

import json
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import clipless
import numpy as np
from meshes import rock, write_ply

COMMAND = Path(sysconfig.get_path("scripts")) / "clipless"
ROUNDS, FRAMES = 7, 50


def command_ms(model: Path) -> float:
    flags = ["--size=640x480", f"--frames={FRAMES}", "--json"]
    output = subprocess.check_output([str(COMMAND), "bench", str(model), *flags])
    return float(json.loads(output)["median_ms"])


def python_ms(mesh: Callable[[], clipless.Mesh]) -> float:
    def frame() -> None:
        clipless.render(mesh(), size=(640, 480), passes=["depth"])

    return 1000 * statistics.median(timeit.repeat(frame, number=1, repeat=FRAMES))


def main() -> None:
    vertices, normals, uvs, triangles = rock(np.random.default_rng(1), 100, 70)
    kept = clipless.Mesh(vertices, triangles, crease=180)
    meshes: dict[str, Callable[[], clipless.Mesh]] = {
        "a new mesh": lambda: clipless.Mesh(vertices, triangles),
        "a new mesh with normals": lambda: clipless.Mesh(
            vertices, triangles, normals=normals
        ),
        "new vertices": lambda: kept.with_vertices(vertices),
        "the same mesh": lambda: kept,
    }
    with tempfile.TemporaryDirectory() as folder:
        model = Path(folder) / "rock.ply"
        write_ply(model, vertices, normals, uvs, triangles)
        jobs = {"clipless bench": partial(command_ms, model)}
        jobs |= {name: partial(python_ms, mesh) for name, mesh in meshes.items()}
        # They take turns, and each keeps its best round, since neighbours only add time.
        rounds = [[job() for job in jobs.values()] for _ in range(ROUNDS)]
    times = dict(zip(jobs, map(min, zip(*rounds))))
    limit = 2 * times["clipless bench"] + 1
    for name, milliseconds in {**times, "the limit": limit}.items():
        print(f"{name:24} {milliseconds:6.2f} ms")
    sys.exit(times["a new mesh"] > limit)


if __name__ == "__main__":
    main()
