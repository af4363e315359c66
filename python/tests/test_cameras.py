"""Each form of camera, against its own formula."""

import numpy as np
import pytest
from conftest import HEAD_ON, SCENES, lump, square, translation

import clipless
from clipless import Camera

K = np.array([[70.0, 0, 29.25], [0, 55, 21.5], [0, 0, 1]])
R = np.array([[2, -1, 2], [2, 2, -1], [-1, 2, 2]]) / 3
T = np.array([0.1, -0.2, 4])


def test_opencv_puts_each_pixels_centre_at_whole_numbers():
    """The plane z = 0 has the depth that OpenCV's ray through (column, row) gives."""
    camera = Camera.from_opencv(K, R, T.reshape(3, 1), size=(64, 48))
    depth = clipless.render(square(), camera=camera, passes="depth").depth
    rows, columns = np.indices((48, 64))
    rays = np.stack([columns, rows, np.ones_like(rows)], -1) @ np.linalg.inv(K).T @ R
    eye = -R.T @ T
    distance = -eye[2] / rays[..., 2]
    is_inside = (np.abs(eye + rays * distance[..., None])[..., :2] < 1).all(-1)
    assert 300 < is_inside.sum() < 2000
    np.testing.assert_allclose(depth, np.where(is_inside, distance, 0), rtol=1e-5)


def test_a_calibration_may_have_the_rounding_errors_of_a_factoring():
    noise = [[0, 1e-4, 0], [1e-9, 0, 0], [1e-12, -1e-12, 1e-9]]
    assert Camera.from_opencv(K + noise, size=(64, 48)) == Camera.from_opencv(K, size=(64, 48))


def test_a_pose_a_matrix_and_look_at_agree():
    mesh, options = clipless.Mesh(*lump()), {"size": (48, 32), "passes": "depth"}
    pose = translation(*(R[:, 2] * 5))
    pose[:3, :3] = R
    zoom = 1 / np.tan(np.radians(25))
    projection = [[zoom / 1.5, 0, 0, 0], [0, zoom, 0, 0], [0, 0, -1, -0.2], [0, 0, -1, 0]]
    cameras = [
        Camera.look_at(R[:, 2] * 5, (0, 0, 0), R[:, 1], fov=50),
        Camera.from_pose(pose, 50),
        Camera.from_pose(pose, projection=projection),
    ]
    first, *others = clipless.render_many(mesh, cameras, **options)
    assert (first.depth > 0).sum() > 100
    for other in others:
        np.testing.assert_allclose(other.depth, first.depth, rtol=1e-5)


def test_a_batch_equals_its_frames_one_by_one():
    scene = clipless.load(SCENES / "cameras/driver.toml")
    cameras = [None, "chase", *(Camera.look_at((x, 3, 6)) for x in range(4 * clipless.threads()))]
    frames = clipless.render_many(scene, iter(cameras), size=(32, 24))
    assert len({frame.color.tobytes() for frame in frames}) == len(cameras)
    for camera, frame in zip(cameras, frames, strict=True):
        np.testing.assert_array_equal(frame, clipless.render(scene, camera=camera, size=(32, 24)))


def test_a_frames_camera_takes_the_same_picture():
    mesh = clipless.Mesh(*lump())
    frame = clipless.render(mesh, size=(48, 32), view="top", projection="orthographic")
    np.testing.assert_array_equal(clipless.render(mesh, size=(48, 32), camera=frame.camera), frame)


def test_the_matrices_take_depth_back_to_the_surface():
    frame = clipless.render(square(), size=(32, 32), passes="depth", shade=False)
    rows, columns = np.nonzero(frame.depth)
    d = frame.depth[rows, columns]
    x, y, z, w = frame.matrices.world_from_pixel @ [(columns + 0.5) * d, (rows + 0.5) * d, d, d**0]
    assert len(d) > 100 and np.abs(z / w).max() < 1e-5 and np.abs([x / w, y / w]).max() <= 1


def test_a_photograph_shows_where_nothing_covers_it():
    photograph = np.random.default_rng(1).integers(0, 256, (24, 40, 3), np.uint8)
    frame = clipless.render(square(), camera=HEAD_ON, background=photograph)
    assert frame.color.shape == (24, 40, 4) and (frame.color[..., 3] == 255).all()
    np.testing.assert_array_equal(frame.color[:, :8, :3], photograph[:, :8])
    plain = clipless.render(square(), camera=HEAD_ON, size=(40, 24))
    np.testing.assert_array_equal(frame.color[:, 8:32], plain.color[:, 8:32])


def test_edges_mix_with_a_photograph_as_with_a_colour():
    mesh = clipless.Mesh(*lump())
    over_color = clipless.render(mesh, size=(40, 24), background=(10, 200, 90))
    over_photograph = clipless.render(mesh, background=np.full((24, 40, 3), (10, 200, 90)))
    assert np.abs(over_color.color.astype(int) - over_photograph.color).max() <= 1


def test_an_empty_picture_warns_with_its_cause():
    with pytest.warns(clipless.CliplessWarning, match="far"):
        clipless.render(square(), size=(16, 16), camera=Camera.look_at((0, 0, 5), far=1))
