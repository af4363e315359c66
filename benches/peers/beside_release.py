#!/usr/bin/env python3
"""Frames and whole jobs, in turns with another build of clipless.

    beside_release.py PATH/TO/clipless PATH/TO/OTHER/clipless [MODEL...]

A ratio is that of the two programs' quickest runs. Each model adds a frame and a file to a PNG.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from meshes import rock
from numpy.random import Generator
from numpy.typing import NDArray
from workloads import write_workloads

ROUNDS = 5
FRAMES = "scan", "model", "fill", "hall", "hall-msaa", "crowd", "blend", "shadows"
# `bench` is timed by the frame, and `render` as a whole process.
JOBS = {name: f"bench {name}.toml" for name in FRAMES} | {
    "points": "bench cloud.ply --size 1920x1080 --frames 2",
    "skin": "bench skin.gltf --time 0.4",
    "portable": "bench hall.toml --size 640x360 --frames 3",
    "passes": "render hall.toml -o c.npy --depth d.npy --normals n.npy --ids i.npy",
    "scan-file": "render scan.ply -o c.png",
    "cloud-file": "render cloud.ply -o c.png",
}


def write_cloud(path: Path, rng: Generator) -> None:
    """Two million coloured points on a surface, in no order."""
    positions = rng.permutation(rock(rng, 2000, 1000)[0])
    points = np.zeros(len(positions), [("position", "<f4", 3), ("color", "u1", 3)])
    points["position"], points["color"] = positions, 128 + 120 * np.sin(6 * positions)
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {len(points)}"]
    header += [f"property float {name}" for name in "xyz"] + [
        f"property uchar {name}" for name in ("red", "green", "blue")
    ]
    path.write_bytes("\n".join([*header, "end_header", ""]).encode() + points.tobytes())


def write_skin(path: Path, rng: Generator, joints: int = 16) -> None:
    """Half a million triangles, twisted by a chain of joints."""
    positions, normals, _, triangles = rock(rng, 708, 354)
    height = np.interp(positions[:, 1], [-1.3, 1.3], [0, joints - 1.001])
    lower, share, zeros = height.astype(int), height % 1, np.zeros(len(height))
    arrays: list[tuple[str, NDArray[Any]]] = [
        ("VEC3", positions.astype("<f4")),
        ("VEC3", normals.astype("<f4")),
        ("VEC4", np.column_stack([lower, lower + 1, zeros, zeros]).astype("<u2")),
        ("VEC4", np.column_stack([1 - share, share, zeros, zeros]).astype("<f4")),
        ("SCALAR", triangles.astype("<u4").reshape(-1, 1)),
        ("SCALAR", np.array([[0], [1]], "<f4")),
        ("VEC4", np.array([[0, 0, 0, 1], [0, np.sin(0.1), 0, np.cos(0.1)]], "<f4")),
    ]
    data = b""
    views: list[dict[str, int]] = []
    accessors = []
    for kind, array in arrays:
        component = {"f4": 5126, "u2": 5123, "u4": 5125}[array.dtype.str[1:]]
        bounds = {"min": array.min(0).tolist(), "max": array.max(0).tolist()}
        accessors.append(
            {
                "bufferView": len(views),
                "type": kind,
                "componentType": component,
                "count": len(array),
            }
            | bounds
        )
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": array.nbytes})
        data += array.tobytes()
    channels = [
        {"sampler": 0, "target": {"node": joint, "path": "rotation"}}
        for joint in range(joints)
    ]
    document = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0, joints]}],
        "nodes": [
            *({"children": [joint]} for joint in range(1, joints)),
            {},
            {"mesh": 0, "skin": 0},
        ],
        "skins": [{"joints": list(range(joints))}],
        "meshes": [
            {
                "primitives": [
                    {
                        "attributes": {
                            "POSITION": 0,
                            "NORMAL": 1,
                            "JOINTS_0": 2,
                            "WEIGHTS_0": 3,
                        },
                        "indices": 4,
                    }
                ]
            }
        ],
        "animations": [{"samplers": [{"input": 5, "output": 6}], "channels": channels}],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"uri": path.with_suffix(".bin").name, "byteLength": len(data)}],
    }
    path.with_suffix(".bin").write_bytes(data)
    path.write_text(json.dumps(document))


def write_jobs(folder: Path) -> None:
    rng = np.random.default_rng(1)
    write_workloads(folder, 1, [1920, 1080])
    write_cloud(folder / "cloud.ply", rng)
    write_skin(folder / "skin.gltf", rng)
    hall = (folder / "hall.toml").read_text()
    (folder / "shadows.toml").write_text(
        hall.replace("[[light]]", "[[light]]\nshadows = true")
    )


def milliseconds(program: Path, name: str, arguments: list[str], folder: Path) -> float:
    simd = {"CLIPLESS_SIMD": "scalar"} if name == "portable" else {}
    start = time.perf_counter()
    output = subprocess.check_output(
        [str(program), *arguments, "--json"], cwd=folder, env=os.environ | simd
    )
    whole = 1000 * (time.perf_counter() - start)
    return float(json.loads(output)["min_ms"]) if arguments[0] == "bench" else whole


def main() -> None:
    ours, other, *models = (Path(word).resolve() for word in sys.argv[1:])
    jobs = {name: arguments.split() for name, arguments in JOBS.items()}
    for model in models:
        jobs[model.stem] = ["bench", str(model)]
        jobs[f"{model.stem}-file"] = ["render", str(model), "-o", "c.png"]
    print(f"{'job':20} {'ms':>8} {'other':>8} {'ratio':>6}")
    with tempfile.TemporaryDirectory() as scratch:
        write_jobs(Path(scratch))
        for name, arguments in jobs.items():
            rounds = [
                [
                    milliseconds(program, name, arguments, Path(scratch))
                    for program in (ours, other)
                ]
                for _ in range(ROUNDS)
            ]
            now, then = map(min, zip(*rounds, strict=True))
            print(f"{name:20} {now:8.1f} {then:8.1f} {then / now:6.2f}", flush=True)


if __name__ == "__main__":
    main()
