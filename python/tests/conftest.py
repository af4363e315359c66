"""What the tests share. They run against the installed package, and its own command."""

import subprocess
import sysconfig
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

import clipless

ROOT = Path(__file__).parents[2]
SCENES = ROOT / "scenes"
COMMAND = Path(sysconfig.get_path("scripts")) / "clipless"
PASSES = ["depth", "normals", "camera_normals", "base_color", "ids", "triangle_ids"]

#: From -1 to 1 in the plane z = 0, facing +z.
SQUARE = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]], np.float32)
SQUARE_TRIANGLES = np.array([[0, 1, 2], [0, 2, 3]])
#: It sees exactly the square, from 5 units away.
HEAD_ON = clipless.Camera.look_at((0, 0, 5), height=2)


def translation(x: float, y: float, z: float) -> np.ndarray:
    pose = np.eye(4)
    pose[:3, 3] = x, y, z
    return pose


def square(**attributes: object) -> clipless.Mesh:
    return clipless.Mesh(SQUARE, SQUARE_TRIANGLES, **attributes)


def lump() -> tuple[np.ndarray, np.ndarray]:
    """The vertices and the triangles of an uneven ring."""
    ring = clipless.Mesh.shape("torus", segments=24, tube=0.4)
    return ring.vertices * (1 + 0.2 * ring.vertices[:, :1]), ring.triangles


@pytest.fixture
def command(tmp_path: Path) -> Callable[..., dict[str, np.ndarray]]:
    """Runs `clipless render`, and returns the colour and every pass."""

    def run(*arguments: object) -> dict[str, np.ndarray]:
        flags = {"color": "--output"}
        flags |= {x: f"--{x}".replace("_", "-") for x in PASSES}
        outputs = [f"{flag}={tmp_path / name}.npy" for name, flag in flags.items()]
        subprocess.run([COMMAND, "render", *map(str, arguments), *outputs], check=True)
        return {name: np.load(tmp_path / f"{name}.npy") for name in flags}

    return run
