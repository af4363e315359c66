"""Many views, and their cameras."""

import json
import subprocess

import numpy as np
import pytest
from conftest import COMMAND, SCENES, lump

import clipless

HOUSE = SCENES / "formats/house.off"


@pytest.mark.parametrize("options", [{}, {"elevation": 20, "azimuth": 10, "zoom": 0.8, "fov": 60}])
def test_views_and_their_file_are_the_commands(tmp_path, options):
    flags = [f"--{name}={value}" for name, value in options.items()]
    flags += ["--views=3", "--size=40x30", "-o", "{view}.npy", "--transforms=theirs.json"]
    subprocess.run([COMMAND, "render", HOUSE, *flags], cwd=tmp_path, check=True)
    frames = clipless.render_many(HOUSE, views=3, size=(40, 30), **options)
    named = {f"{view:04}.npy": frame for view, frame in enumerate(frames)}
    clipless.save_transforms(tmp_path / "ours.json", named)
    ours, theirs = (json.loads((tmp_path / f"{x}.json").read_text()) for x in ("ours", "theirs"))
    assert ours == theirs
    again = clipless.render_many(HOUSE, clipless.load_transforms(tmp_path / "theirs.json"))
    for (name, frame), redrawn in zip(named.items(), again, strict=True):
        np.testing.assert_array_equal(frame.color, np.load(tmp_path / name))
        np.testing.assert_array_equal(frame.color, redrawn.color)


def test_a_frames_calibration_is_the_one_that_its_camera_was_made_from():
    K, t = [[50, 0, 17], [0, 55, 14], [0, 0, 1]], [0.1, 0.2, 6]
    R = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]
    camera = clipless.Camera.from_opencv(K, R, t, size=(40, 30))
    frame = clipless.render(clipless.Mesh(*lump()), camera=camera)
    for found, given in zip(frame.calibration, (K, R, t), strict=True):
        np.testing.assert_allclose(found, given, atol=1e-12)
    assert clipless.render(HOUSE, size=(8, 8), projection="orthographic").calibration is None
