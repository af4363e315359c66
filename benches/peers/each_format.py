#!/usr/bin/env python3
"""Whole-process time from a large file of each format to a 1024x1024 PNG, beside F3D.

    each_format.py PATH/TO/clipless [NAME...] [--keep FOLDER] [--rounds N]

A mesh has a million triangles, and a cloud two million coloured points. The programs take turns, and
a figure is the quickest. It needs `pip install DracoPy 'laspy[lazrs]' python-lzf` to write the files.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from file_to_png import F3D
from large_files import writers
from meshes import rock
from PIL import Image


def cost(picture: Path, *command: str | Path) -> tuple[float, float] | None:
    """Return (seconds, CPU seconds), or None if the command fails or its picture is blank."""

    def clocks() -> tuple[float, float]:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.perf_counter(), usage.ru_utime + usage.ru_stime

    start = clocks()
    run = subprocess.run([*command, picture], check=False, capture_output=True)
    end = clocks()
    if run.returncode or np.ptp(np.asarray(Image.open(picture).convert("L"))) == 0:
        return None
    return end[0] - start[0], end[1] - start[1]


def compare(program: str, model: Path, rounds: int) -> str:
    """A row of the table."""
    ours, peer = [], []
    for _ in range(rounds):
        command = program, "render", model, "--size", "1024x1024", "-o"
        ours.append(
            cost(Path(f"{model}.png"), *command)
            or sys.exit(f"clipless cannot draw {model}")
        )
        if found := cost(Path(f"{model}.f3d.png"), sys.executable, "-c", F3D, model):
            peer.append(found)
    seconds, cpu = min(ours)
    row = f"| {model.name} | {model.stat().st_size / 1e6:.0f} | {seconds:.2f} ({cpu:.2f}) |"
    if not peer:
        return f"{row} cannot read it | |"
    peer_seconds, peer_cpu = min(peer)
    ratios = f"{peer_seconds / seconds:.1f} ({peer_cpu / cpu:.1f})"
    return f"{row} {peer_seconds:.2f} ({peer_cpu:.2f}) | {ratios} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program")
    parser.add_argument("names", nargs="*", help="only these files, such as mesh.3mf")
    parser.add_argument(
        "--keep", type=Path, help="leave the files here, and reuse them"
    )
    parser.add_argument("--rounds", type=int, default=3)
    arguments = parser.parse_intermixed_args()
    rng = np.random.default_rng(1)
    mesh = rock(rng, 1000, 500, jitter=0.3)
    points, normals, _, _ = rock(rng, 2000, 1000, jitter=0.3)
    colors = (120 * (normals + 1) + rng.uniform(0, 15, normals.shape)).astype(int)
    files = writers(mesh, 50 * points, colors)
    print(
        "| File | MB | clipless, s (CPU s) | F3D, s (CPU s) | Faster by (in CPU time) |"
    )
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for name in arguments.names or files:
            if not (folder / name).exists():
                files[name](folder / name)
            print(
                compare(arguments.program, folder / name, arguments.rounds), flush=True
            )


if __name__ == "__main__":
    main()
