#!/usr/bin/env python3
"""The same programs on pyrender (EGL, llvmpipe) and on `clipless.pyrender`: pictures and time.

    beside_pyrender.py [--module NAME] [--seed N] [--keep DIR]

Run it with a Python that has both. pyrender's depth is one of four samples, not the pixel's centre,
and is wrong for orthographic cameras, so the bounds leave room for that. Exits 0 if all hold.
"""

import argparse
import importlib
import itertools
import os
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import trimesh
from meshes import Array, rock
from numpy.random import Generator
from PIL import Image

os.environ |= {"PYOPENGL_PLATFORM": "egl", "EGL_PLATFORM": "surfaceless"}
vars(np)["infty"] = np.inf  # pyrender predates NumPy 2
WIDTH, HEIGHT = 640, 480
OVERLAP, DEPTH, COLOR = (
    0.98,
    0.005,
    10,
)  # masks' intersection over union; median relative error; RMS levels
SPEED, MEAN_SPEED = 3, 8

#: Draws the next frame, and returns its colour and its depth.
Draw = Callable[[], Any]


def at(x: float, y: float, z: float, turn: float = 0.0) -> Array:
    return trimesh.transformations.translation_matrix(
        [x, y, z]
    ) @ trimesh.transformations.rotation_matrix(turn, [0.3, 1, 0])


def body(rng: Generator, columns: int = 120) -> tuple[Any, Array]:
    positions, _, uvs, triangles = rock(rng, columns, columns // 2)
    mesh = trimesh.Trimesh(positions, triangles, process=False)
    mesh.vertex_normals  # noqa: B018 (trimesh's own work stays out of the timings)
    return mesh, uvs


def overlay(api: Any, rng: Generator) -> Draw:
    """Pose estimation: a new renderer, scene and mesh for each photograph."""
    mesh, _ = body(rng)

    def frame() -> Any:
        renderer = api.OffscreenRenderer(
            viewport_width=WIDTH, viewport_height=HEIGHT, point_size=1.0
        )
        scene = api.Scene(bg_color=[0, 0, 0, 0], ambient_light=(0.3, 0.3, 0.3))
        material = api.MetallicRoughnessMaterial(
            metallicFactor=0.0,
            alphaMode="OPAQUE",
            baseColorFactor=(0.65, 0.74, 0.86, 1),
        )
        scene.add(api.Mesh.from_trimesh(mesh, material=material), "mesh")
        scene.add(
            api.IntrinsicsCamera(fx=900, fy=880, cx=300, cy=255, zfar=1e12),
            pose=at(0.1, 0, 5),
        )
        for turn in -0.7, 0.5:
            scene.add_node(
                api.Node(
                    light=api.DirectionalLight(color=np.ones(3), intensity=1.0),
                    matrix=at(0, 0, 0, turn),
                )
            )
        result = renderer.render(scene, flags=api.RenderFlags.RGBA)
        renderer.delete()
        return result

    return frame


def flight(
    api: Any,
    scene: Any,
    camera: Any,
    flags: int = 0,
    point_size: float = 1.0,
    **options: Any,
) -> Draw:
    """One renderer and scene, with a camera that moves between frames."""
    node, steps = scene.add(camera), itertools.count()
    renderer = api.OffscreenRenderer(WIDTH, HEIGHT, point_size)

    def frame() -> Any:
        scene.set_pose(node, at(0.01 * next(steps), 0, 4))
        return renderer.render(scene, flags, **options)

    return frame


def lamps(api: Any, rng: Generator) -> Draw:
    """The default material, vertex colours, and every kind of light."""
    scene, (plain, _), (painted, _) = (
        api.Scene(bg_color=[0.2, 0.3, 0.4, 1]),
        body(rng),
        body(rng),
    )
    painted.visual.vertex_colors = (160 + 90 * np.sin(3 * painted.vertices)).astype(
        np.uint8
    )
    scene.add(api.Mesh.from_trimesh(plain), pose=at(-1.2, 0, -1))
    scene.add(api.Mesh.from_trimesh(painted), pose=at(1.2, 0, -1, 1))
    scene.add(api.PointLight(intensity=8), pose=at(0, 2, 2))
    scene.add(
        api.SpotLight(intensity=12, innerConeAngle=0.2, outerConeAngle=0.5),
        pose=at(0, 0, 4),
    )
    scene.add(api.DirectionalLight(intensity=1.0), pose=at(0, 0, 0, 1))
    return flight(api, scene, api.PerspectiveCamera(yfov=0.9))


def textured(api: Any, rng: Generator) -> Draw:
    scene, (mesh, uvs) = api.Scene(), body(rng)
    image = Image.fromarray(rng.integers(40, 255, (16, 16, 3), np.uint8)).resize(
        (512, 512), Image.Resampling.BICUBIC
    )
    mesh.visual = trimesh.visual.TextureVisuals(
        uvs, material=trimesh.visual.material.PBRMaterial(baseColorTexture=image)
    )
    scene.add(api.Mesh.from_trimesh(mesh))
    return flight(api, scene, api.PerspectiveCamera(yfov=0.7), api.RenderFlags.FLAT)


def depth(api: Any, rng: Generator) -> Draw:
    """A depth sensor: instances, and a camera with its own matrix."""

    class Sensor(api.Camera):
        def get_projection_matrix(self, width: int = 0, height: int = 0) -> Array:
            return np.array(
                [
                    [1.3, 0.05, 0.1, 0],
                    [0, 1.7, 0, 0],
                    [0, 0, -1.001, -0.10005],
                    [0, 0, -1, 0],
                ]
            )

    scene, poses = (
        api.Scene(),
        [at(*rng.uniform([-6, -4, -12, 0], [6, 4, -3, 6])) for _ in range(40)],
    )
    scene.add(api.Mesh.from_trimesh(body(rng, 60)[0], poses=np.array(poses)))
    draw = flight(api, scene, Sensor(znear=0.05, zfar=100), api.RenderFlags.DEPTH_ONLY)
    return lambda: (None, draw())


def segments(api: Any, rng: Generator) -> Draw:
    scene = api.Scene(bg_color=[0, 0, 0, 0])
    parent = scene.add(api.Mesh.from_trimesh(body(rng)[0]), pose=at(-0.6, 0, 0, 0.4))
    child = scene.add(
        api.Mesh.from_trimesh(trimesh.creation.box(), smooth=False),
        pose=at(1.3, 0.2, 0.3, 0.5),
        parent_node=parent,
    )
    colors = {parent: (200, 30, 60), child: (10, 120, 250)}
    return flight(
        api,
        scene,
        api.OrthographicCamera(xmag=2, ymag=1.5),
        api.RenderFlags.SEG,
        seg_node_map=colors,
    )


def cloud(api: Any, rng: Generator) -> Draw:
    scene, points = api.Scene(), rock(rng, 600, 300)[0]
    scene.add(api.Mesh.from_points(points, colors=0.6 + 0.35 * np.sin(3 * points)))
    return flight(
        api,
        scene,
        api.PerspectiveCamera(yfov=0.7),
        api.RenderFlags.FLAT,
        point_size=5.0,
    )


def measure(frame: Draw) -> tuple[Any, ...]:
    result, times = frame(), []
    for _ in range(7):
        start = time.perf_counter()
        frame()
        times.append(1000 * (time.perf_counter() - start))
    return *result, min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--module", default="clipless.pyrender")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--keep", type=Path, help="leave each pair of pictures in this folder"
    )
    arguments = parser.parse_args()
    apis, ratios, short = (
        [importlib.import_module(name) for name in (arguments.module, "pyrender")],
        [],
        [],
    )
    print(
        f"{'program':10} {'ours ms':>8} {'pyrender':>9} {'ratio':>6} {'overlap':>8} {'depth':>7} {'colour':>7}"
    )
    for program in overlay, lamps, textured, depth, segments, cloud:
        (color, z, ours), (peer_color, peer_z, peer) = (
            measure(program(api, np.random.default_rng(arguments.seed))) for api in apis
        )
        both = (z > 0) & (peer_z > 0)
        overlap = both.sum() / ((z > 0) | (peer_z > 0)).sum()
        z_error = (
            0 if program is segments else np.median(np.abs(z[both] / peer_z[both] - 1))
        )
        is_alike, color_error = z.dtype == peer_z.dtype, 0
        if peer_color is not None:
            squares = (color.astype(float) - peer_color) ** 2
            color_error = max(
                np.sqrt(squares[both].mean()), np.sqrt(np.median(squares[~both]))
            )
            is_alike &= color.dtype == peer_color.dtype
            if arguments.keep:
                arguments.keep.mkdir(parents=True, exist_ok=True)
                Image.fromarray(np.hstack([color, peer_color])).save(
                    arguments.keep / f"{program.__name__}.png"
                )
        ratios.append(peer / ours)
        print(
            f"{program.__name__:10} {ours:8.1f} {peer:9.1f} {ratios[-1]:6.1f} {overlap:8.3f} {z_error:7.4f} {color_error:7.1f}",
            flush=True,
        )
        if not (
            is_alike
            and overlap >= OVERLAP
            and z_error <= DEPTH
            and color_error <= COLOR
        ):
            short.append(f"{program.__name__} (another picture)")
        elif ratios[-1] < SPEED:
            short.append(f"{program.__name__} ({ratios[-1]:.1f}x)")
    mean = statistics.geometric_mean(ratios)
    short += ["the mean"] * (mean < MEAN_SPEED)
    print(
        f"geometric mean {mean:.1f}x pyrender (targets {SPEED} each, {MEAN_SPEED}); short: {', '.join(short) or 'none'}"
    )
    sys.exit(1 if short else 0)


if __name__ == "__main__":
    main()
