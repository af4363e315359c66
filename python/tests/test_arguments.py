"""Arrays of every kind are taken, and bad ones are refused by name."""

import numpy as np
import pytest
from conftest import HEAD_ON, SCENES, SQUARE, SQUARE_TRIANGLES, square

import clipless
from clipless import Camera, Light, Material, Mesh, Scene, render


class ArrayLike:
    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


def unaligned(array):
    return np.frombuffer(b"x" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


FORMS = [
    *(lambda x, dtype=dtype: x.astype(dtype) for dtype in ("i1", ">i4", "f2", "f8", "g", "O")),
    np.asfortranarray,
    lambda x: x.repeat(2, axis=1)[:, ::2],
    lambda x: x[::-1].copy()[::-1],
    lambda x: x.tolist(),
    unaligned,
    ArrayLike,
]


@pytest.mark.parametrize("form", FORMS)
def test_any_dtype_order_or_stride_is_taken(form):
    mesh = Mesh(form(SQUARE), form(SQUARE_TRIANGLES.astype(np.uint32)))
    np.testing.assert_array_equal(render(mesh, size=(16, 16)), render(square(), size=(16, 16)))


def test_results_own_their_memory():
    frame = render(square(), size=(4, 2), passes=["depth", "normals"])
    for array in frame.color, frame.depth, frame.normals:
        assert array.flags.owndata and array.flags.writeable and array.flags.c_contiguous
    assert np.asarray(frame) is frame.color
    with pytest.raises(AttributeError, match="passes"):
        _ = frame.ids


NAN = float("nan")
CLIP = np.column_stack([SQUARE, np.ones(4)])


def draw(**options):
    return render(square(), **{"size": (4, 4), **options})


@pytest.mark.parametrize(
    "message, call",
    [
        ("`vertices` has the shape", lambda: Mesh(SQUARE[:, :2])),
        ("`vertices` is not", lambda: Mesh([[0, 0, 0], [1]])),
        (r"`vertices\[0, 1\]` is nan", lambda: Mesh([[0, NAN, 0]])),
        (r"`vertices\[0, 2\]` is 1e\+300", lambda: Mesh([[0, 0, 1e300]])),
        ("`vertices` must hold real", lambda: Mesh(SQUARE * 1j)),
        ("`vertices` has the shape", lambda: square().with_vertices(SQUARE[:3])),
        (r"`triangles\[0, 2\]` is 4", lambda: Mesh(SQUARE, [[0, 1, 4]])),
        (r"`triangles\[0, 0\]` is -1", lambda: Mesh(SQUARE, [[-1, 1, 2]])),
        (r"`triangles\[0, 0\]` is 4294967296", lambda: Mesh(SQUARE, [[2**32, 1, 2]])),
        (r"`triangles\[0, 0\]` is 0.5", lambda: Mesh(SQUARE, [[0.5, 1, 2]])),
        ("`triangles` has the shape", lambda: Mesh(SQUARE, [[0, 1, 2, 3]])),
        ("`normals` has the shape", lambda: square(normals=SQUARE[:2])),
        (r"`colors\[0, 0\]` is 256", lambda: square(colors=[[256, 0, 0]] * 4)),
        ("`crease`", lambda: square(crease=NAN)),
        ("`name`", lambda: Mesh.shape("teapot")),
        ("`color`", lambda: Material(color="mauve")),
        ("`roughness`", lambda: Material(roughness=NAN)),
        ("`shading`", lambda: Material(shading="toon")),
        ("`texture` has no pixels", lambda: Material(texture=np.zeros((0, 4, 3)))),
        (r"`normal_map\[0, 0, 0\]` is nan", lambda: Material(normal_map=np.full((1, 1, 3), NAN))),
        ("`wrap`", lambda: Material(texture=clipless.Texture([[0]], wrap="tile"))),
        ("`position", lambda: Light((0, 0, NAN))),
        ("`intensity`", lambda: render(Scene(lights=[Light((0, 0, 1), intensity=-1)]))),
        ("`lights`", lambda: render(Scene(lights=[3]))),
        ("`pose`", lambda: Scene().add(square(), pose=np.eye(3))),
        ("`parent`", lambda: Scene().add(square(), parent=Scene().add())),
        ("`K`", lambda: Camera.from_opencv(np.ones((3, 3)), size=(4, 4))),
        ("`K` has a skew", lambda: Camera.from_opencv(np.tri(3).T * [[1], [9], [1]], size=(4, 4))),
        ("`R`.*Rodrigues", lambda: Camera.from_opencv(np.eye(3), [0, 0, 1], size=(4, 4))),
        ("`pose` mirrors", lambda: Camera.from_pose(np.diag([1, -1, 1, 1]))),
        ("`background`", lambda: draw(background=[[1, 2], [3]])),
        ("`passes`", lambda: draw(passes=[["depth"]])),
        ("`R`", lambda: Camera.from_opencv(np.eye(3), np.eye(3) * 2, size=(4, 4))),
        ("`pose`", lambda: Camera.from_pose(np.ones((4, 4)))),
        ("`projection`.*whole", lambda: draw(projection=("pinhole", (1, 1, 0, 0, 4.5, 4)))),
        ("`projection`.*orthographic", lambda: draw(projection=("ortographic", 1))),
        ("`pose", lambda: Camera.from_pose(np.eye(4) * NAN)),
        ("`color", lambda: Material(color=(1e300, 0.0, 0.0))),
        ("`point_size`", lambda: draw(point_size=-1)),
        ("`fov`", lambda: draw(fov=180)),
        ("`size`", lambda: draw(size=(0, 4))),
        ("`size`", lambda: draw(size=(4, 2**40))),
        ("`samples`", lambda: draw(samples=3)),
        ("`passes`.*did you mean 'depth'", lambda: draw(passes=["dept"])),
        ("`sizes`.*did you mean 'size'", lambda: draw(sizes=(4, 4))),
        ("`background`", lambda: draw(background=np.zeros((5, 5, 3)))),
        ("`camera`", lambda: draw(camera=np.eye(4))),
        ("`camera` or `view`", lambda: draw(camera=HEAD_ON, view="top")),
        ("`animation`", lambda: draw(animation="Run")),
        ("`source`", lambda: render(SQUARE)),
        ("`count`", lambda: clipless.set_threads(0)),
        ("`positions`", lambda: clipless.rasterize(SQUARE, SQUARE_TRIANGLES, (4, 4))),
        ("`positions", lambda: clipless.rasterize(CLIP * NAN, SQUARE_TRIANGLES, (4, 4))),
        ("`triangles", lambda: clipless.rasterize(CLIP, [[0, 1, 4]], (4, 4))),
        ("`cull`", lambda: clipless.rasterize(CLIP, SQUARE_TRIANGLES, (4, 4), cull="left")),
        (
            "`values`",
            lambda: clipless.interpolate([1], clipless.rasterize(CLIP, [[0, 1, 2]], (4, 4))),
        ),
    ],
)
def test_a_bad_argument_is_named(message, call):
    with pytest.raises((TypeError, ValueError), match=message):
        call()


def test_bad_files_raise_pythons_own_errors(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent\.glb"):
        render(tmp_path / "absent.glb")
    with pytest.raises(ValueError):
        render((SCENES / "gltf/skin.gltf").read_bytes()[:200])
    with pytest.raises(OSError):
        draw().save(tmp_path)


def test_nothing_at_all_draws_as_the_background():
    for source in Mesh([], []), Scene():
        with pytest.warns(clipless.CliplessWarning):
            assert (render(source, size=(4, 4), background="white").color == 255).all()


def test_vertices_that_float32_would_spoil_get_a_warning():
    with pytest.warns(clipless.CliplessWarning, match="origin"):
        Mesh(SQUARE.astype(np.float64) + 4e6, SQUARE_TRIANGLES)
