"""The package beside the command."""

import io
import re
import subprocess

import numpy as np
import pytest
from conftest import COMMAND, PASSES, SCENES, lump

import clipless

SKIN = SCENES / "gltf/skin.gltf"
SPOKES = SCENES / "assets/spokes.obj"
DRIVER = SCENES / "cameras/driver.toml"


def assert_same(frame, expected):
    for name, array in expected.items():
        assert getattr(frame, name).dtype == array.dtype
        np.testing.assert_array_equal(getattr(frame, name), array, err_msg=name)


def flag(name, value):
    if name == "size":
        value = "x".join(map(str, value))
    elif name == "projection" and isinstance(value, tuple):
        value = f"{value[0]}:{value[1]}"
    elif isinstance(value, tuple):
        value = ",".join(map(str, value))
    return f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")


@pytest.mark.parametrize(
    "path, options",
    [
        (SKIN, {}),
        (SKIN, {"size": (40, 40), "samples": 1, "background": "transparent"}),
        (SKIN, {"animation": "Curl", "time": 0.7, "model_up": "z", "view": "top"}),
        (SKIN, {"projection": "orthographic", "wireframe": True, "background": "#336699"}),
        (SKIN, {"fov": 70, "up": (1, 1, 0), "fit": "bulk", "ground": True}),
        (SKIN, {"shadows": True}),
        (SKIN, {"eye": (1, 0, 4), "target": (0, 0, 0), "near": 3.5, "far": 4.2}),
        (SPOKES, {"projection": ("orthographic", 3), "wireframe": "#ff0000"}),
        (SCENES / "formats/hill.pcd", {"point_size": 3}),
        (SCENES / "textures/png.toml", {"supersample": 3, "filter": "nearest"}),
        (SPOKES, {"azimuth": -40, "elevation": 60, "zoom": 1.5, "unit_box": True}),
        (SKIN, {"zoom": 0.5}),
        (SCENES / "shading/transparent.toml", {"min_opacity": 0.6}),
        (DRIVER, {}),
        (DRIVER, {"look": "technical", "lines": "#0000ff", "light": "uniform"}),
        (SKIN, {"look": "product", "matte": True, "light": "fixed"}),
        (SCENES / "formats/hill.pcd", {"color": "#ff8000", "light": "own", "lines": True}),
        (DRIVER, {"camera": "chase", "fov": 30, "exposure": -1, "tonemap": "aces"}),
        (DRIVER, {"camera": 1, "target": (0, 1, 0)}),
        (DRIVER, {"environment": SCENES / "assets/evening.hdr", "background": "environment"}),
        (SCENES / "shadows/spots.toml", {"view": "left"}),
        (SCENES / "cameras/clip.toml", {}),
    ],
)
def test_a_file_has_the_commands_pixels_and_passes(command, path, options):
    options = {"size": (64, 48), **options}
    expected = command(path, *(flag(*option) for option in options.items()))
    assert (expected["ids"] >= 0).any()
    assert_same(clipless.render(path, passes=PASSES, diagnose=False, **options), expected)


def test_every_flag_that_changes_the_picture_is_an_argument():
    text = subprocess.check_output([COMMAND, "bench", "--help"], text=True)
    sections = re.findall(
        r"^(?:Picture|Camera|Input):\n(.*?)(?=^\S|\Z)", text, re.MULTILINE | re.DOTALL
    )
    flags = re.findall(r"^ {2,6}--([a-z-]+)", "".join(sections), re.MULTILINE)
    assert len(sections) == 3
    assert {x.replace("-", "_") for x in flags} == {"camera", *clipless.Options.__annotations__}


@pytest.mark.parametrize(
    "options",
    [{"size": (64, 48)}, {"size": (40, 40), "model_up": "z", "color": "#ff8000", "light": "fixed"}],
)
def test_a_mesh_has_the_pixels_of_its_file(command, tmp_path, options):
    vertices, triangles = lump()
    lines = [f"v {x!r} {y!r} {z!r}" for x, y, z in vertices.tolist()]
    lines += [f"f {a} {b} {c}" for a, b, c in (triangles + 1).tolist()]
    (tmp_path / "lump.obj").write_text("\n".join(lines))
    expected = command(tmp_path / "lump.obj", *(flag(*option) for option in options.items()))
    frame = clipless.render(clipless.Mesh(vertices, triangles), passes=PASSES, **options)
    assert_same(frame, expected)


def test_bytes_an_open_file_and_a_loaded_scene_draw_as_the_path_does():
    expected = clipless.render(SKIN, size=(48, 32))
    data = SKIN.read_bytes()
    for source in data, bytearray(data), io.BytesIO(data), clipless.load(SKIN), str(SKIN):
        np.testing.assert_array_equal(clipless.render(source, size=(48, 32)), expected)


def test_bytes_find_their_companions_and_warn_without_them():
    obj = b"mtllib paint.mtl\nusemtl red\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
    scene = clipless.load(obj, name="a.obj", companions={"paint.mtl": b"newmtl red\nKd 1 0 0\n"})
    assert scene.objects[0].material.color == (1, 0, 0, 1)
    with pytest.warns(clipless.CliplessWarning) as caught:
        clipless.load(obj, name="a.obj")
    assert "paint.mtl" in str(caught[0].message) and caught[0].filename == __file__


def test_the_versions_agree():
    version = subprocess.check_output([COMMAND, "--version"], text=True)
    assert version.split() == ["clipless", clipless.__version__]
