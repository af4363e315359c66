"""The bare rasterizer, against the equations that define it."""

import numpy as np

import clipless

POSITIONS = np.random.default_rng(3).uniform([-2, -2, -0.5, 1], [2, 2, 0.5, 3], (9, 12, 4))
TRIANGLES = np.arange(12).reshape(4, 3)


def test_interpolated_positions_land_on_the_pixels_centres():
    hits = clipless.rasterize(POSITIONS[0], TRIANGLES, size=(40, 30))
    x, y, _, w = clipless.interpolate(POSITIONS[0], hits)[hits.mask].T
    rows, columns = np.nonzero(hits.mask)
    assert len(rows) > 50
    np.testing.assert_allclose((x / w + 1) * 20, columns + 0.5, atol=1e-4)
    np.testing.assert_allclose((1 - y / w) * 15, rows + 0.5, atol=1e-4)
    np.testing.assert_allclose(hits.w[hits.mask], w, rtol=1e-5)
    assert not hits.w[~hits.mask].any() and not hits.barycentrics[~hits.mask].any()


def test_the_nearest_triangle_wins_unless_it_is_culled():
    far = [[-3, -1, 0.5, 1], [3, -1, 0.5, 1], [0, 1, 0.5, 1]]
    near_and_clockwise = [[x, y, 0, 1] for x, y, _, _ in reversed(far)]
    for cull, expected in ("none", 1), ("back", 0), ("front", 1):
        hits = clipless.rasterize(far + near_and_clockwise, TRIANGLES[:2], (1, 1), cull=cull)
        assert hits.triangle.tolist() == [[expected]]
        assert hits.barycentrics[0, 0, 1] == 0.25


def test_a_batch_equals_its_images_one_by_one():
    batch = clipless.rasterize(POSITIONS, TRIANGLES, (16, 12))
    own, shared = clipless.interpolate(POSITIONS, batch), clipless.interpolate(range(12), batch)
    for index, positions in enumerate(POSITIONS):
        hits = clipless.rasterize(positions, TRIANGLES, (16, 12))
        np.testing.assert_array_equal(batch.triangle[index], hits.triangle)
        np.testing.assert_array_equal(own[index], clipless.interpolate(positions, hits))
        np.testing.assert_array_equal(shared[index], clipless.interpolate(range(12), hits))


def test_values_may_have_any_shape_and_their_own_indices():
    hits = clipless.rasterize(POSITIONS[0], TRIANGLES, (16, 12))
    values = np.random.default_rng(4).random((5, 2, 3), np.float32)
    corners = TRIANGLES % 5
    expected = np.einsum("hwc,hwcij->hwij", hits.barycentrics, values[corners[hits.triangle]])
    result = clipless.interpolate(values, hits, corners)
    assert result.dtype == np.float32
    np.testing.assert_allclose(result, expected, atol=1e-6)


def test_no_triangles_give_no_hits():
    hits = clipless.rasterize([], [], (3, 2))
    assert not hits.mask.any() and clipless.interpolate(np.zeros((0, 2)), hits).shape == (2, 3, 2)
