"""`clipless.pyrender`, against pyrender's formulas. benches/peers/ holds it beside pyrender itself."""

import copy
import importlib
import sys

import numpy as np
import pytest
import trimesh
from conftest import SQUARE, SQUARE_TRIANGLES, translation

import clipless
from clipless import pyrender
from clipless.pyrender import GLTF, RenderFlags

TURN = trimesh.transformations.rotation_matrix(2.5, [1, -2, 3], [4, 5, 6])


def square(**arguments):
    defaults = {"indices": SQUARE_TRIANGLES, "normals": [[0, 0, 1]] * 4}
    return pyrender.Mesh([pyrender.Primitive(SQUARE, **defaults | arguments)])


def matte(color, **arguments):
    return pyrender.MetallicRoughnessMaterial(baseColorFactor=color, metallicFactor=0, **arguments)


def stage(*things, **settings):
    """Its camera sees from -2 to 2, from 5 units away."""
    scene = pyrender.Scene(**settings)
    scene.add(pyrender.OrthographicCamera(2, 2), pose=translation(0, 0, 5))
    return scene, *(scene.add(thing) for thing in things)


def draw(scene, flags=0, **arguments):
    return pyrender.OffscreenRenderer(16, 16).render(scene, flags, **arguments)


def test_intrinsics_count_from_the_top_left_and_depth_is_along_the_axis():
    scene = pyrender.Scene(bg_color=[51, 102, 153, 0])
    scene.add(square(), pose=translation(0, 1, -4))
    scene.add(pyrender.IntrinsicsCamera(fx=8, fy=4, cx=5, cy=6))
    color, depth = pyrender.OffscreenRenderer(12, 10).render(scene, RenderFlags.RGBA)
    expected = np.zeros((10, 12), np.float32)
    expected[4:6, 3:7] = 4
    np.testing.assert_array_equal(depth, expected, strict=False)
    assert color.dtype == np.uint8 and depth.dtype == np.float32
    assert color[0, 0].tolist() == [51, 102, 153, 0] and color[4, 4].tolist() == [0, 0, 0, 255]


def test_the_planes_clip():
    scene, _ = stage(square())
    camera = scene.main_camera_node.camera
    for camera.znear, camera.zfar, depth in (4, 6, 5), (5.5, 6, 0), (1, 4.5, 0):
        assert draw(scene, RenderFlags.DEPTH_ONLY)[8, 8] == pytest.approx(depth)


@pytest.mark.parametrize("lights", [[], [pyrender.DirectionalLight(intensity=0)]])
def test_ambient_light_is_the_base_colours_share_under_a_gamma(lights):
    scene, *_ = stage(square(material=matte([1.0, 0.2, 0.0])), *lights, ambient_light=0.5)
    np.testing.assert_allclose(
        draw(scene)[0][8, 8], 255 * np.array([0.5, 0.1, 0]) ** (1 / 2.2), atol=1
    )


@pytest.mark.parametrize("metallic, roughness", [(0, 1), (0.2, 0.8), (1, 1), (1, 0.8)])
def test_a_sun_lights_as_pyrenders_formula_says(metallic, roughness):
    material = pyrender.MetallicRoughnessMaterial(
        baseColorFactor=[0.6] * 3, metallicFactor=metallic, roughnessFactor=roughness
    )
    scene, *_ = stage(square(material=material), pyrender.DirectionalLight(intensity=2))
    # Head on, masking is 1, Fresnel's term is its least, and the distribution is at its peak.
    fresnel = 0.04 + (0.6 - 0.04) * metallic
    light = (1 - fresnel) * 0.96 * 0.6 * (1 - metallic) + fresnel / (4 * roughness**4)
    assert draw(scene)[0][8, 8, 0] == pytest.approx(255 * (2 * light / np.pi) ** (1 / 2.2), abs=8)


def test_flat_colours_come_back_exactly_and_are_interpolated_as_they_are():
    scene, _ = stage(square(color_0=[1, 128, 254]))
    assert draw(scene, RenderFlags.FLAT)[0][8, 8].tolist() == [1, 128, 254]
    scene, _ = stage(square(color_0=SQUARE / 2 + 0.5))
    ramp = draw(scene, RenderFlags.FLAT)[0][8, 4:12, 0]
    np.testing.assert_allclose(ramp, (np.arange(8) + 0.5) / 8 * 255, atol=1.5)


def test_a_texture_has_its_top_row_first():
    pixels = np.array([[[200, 0, 0]], [[0, 30, 0]]], np.uint8)
    sampler = pyrender.Sampler(magFilter=GLTF.NEAREST)
    texture = pyrender.Texture(source=pixels, source_channels="RGBA", sampler=sampler)
    material = matte(None, baseColorTexture=texture)
    scene, _ = stage(square(material=material, texcoord_0=SQUARE / 2 + 0.5))
    np.testing.assert_array_equal(draw(scene, RenderFlags.FLAT)[0][7:9, 8], pixels[:, 0])


def test_segments_are_exact_and_leave_out_other_nodes():
    scene, first, second, other = stage(square(), square(), square())
    scene.set_pose(first, translation(-0.3, 0.1, 0))
    second.translation, other.translation = [1, 1, 1], [0, 0, 2]
    color, depth = draw(scene, RenderFlags.SEG, seg_node_map={first: (1, 2, 254), second: 7})
    assert np.unique(color.reshape(-1, 3), axis=0).tolist() == [[0, 0, 0], [1, 2, 254], [7, 7, 7]]
    assert np.unique(depth).tolist() == [0, 4, 5]


def test_back_faces_show_only_when_asked_for():
    scene, node = stage(square(indices=SQUARE_TRIANGLES[:, ::-1]))
    assert not draw(scene)[1].any() and not draw(scene, RenderFlags.ALL_WIREFRAME)[1].any()
    assert draw(scene, RenderFlags.SKIP_CULL_FACES)[1][8, 8] == 5
    node.mesh.primitives[0].material.doubleSided = True
    assert draw(scene)[1][8, 8] == 5


def test_a_wireframe_has_edges_and_no_faces():
    scene, _ = stage(square())
    color, _ = draw(scene, RenderFlags.ALL_WIREFRAME)
    assert color[8, 7, 0] < 128 and color[6, 6, 0] == 255


def test_blending_shows_the_background():
    scene, _ = stage(square(material=matte([0, 0, 0, 0.5], alphaMode="BLEND")))
    color, depth = draw(scene)
    assert color[8, 8, 0] in (127, 128) and depth[8, 8] == 5


def test_shadows_fall_only_when_asked_for():
    scene, _, blocker, sun = stage(
        square(material=matte(1.0)), square(), pyrender.DirectionalLight()
    )
    blocker.translation = [3, 0, 3]
    scene.set_pose(sun, trimesh.transformations.rotation_matrix(np.pi / 4, [0, 1, 0]))
    assert draw(scene)[0][8, 8, 0] > 100
    assert draw(scene, RenderFlags.SHADOWS_DIRECTIONAL)[0][8, 8, 0] == 0


@pytest.mark.parametrize(
    "mode, indices", [(GLTF.TRIANGLE_FAN, None), (GLTF.TRIANGLE_STRIP, [0, 1, 3, 2])]
)
def test_fans_strips_and_instances_cover_what_triangles_do(mode, indices):
    poses = [translation(-1, 1, 0), translation(1, -1, 1)]
    depth = draw(stage(square(mode=mode, indices=indices, poses=poses))[0], RenderFlags.DEPTH_ONLY)
    np.testing.assert_array_equal(depth, np.kron([[5, 0], [0, 4]], np.ones((8, 8))))


def test_a_scaled_camera_sees_more():
    scene, _ = stage(square())
    scene.main_camera_node.scale = [2, 4, 1]
    assert (draw(scene, RenderFlags.DEPTH_ONLY) == 5).sum() == 4 * 2


def test_one_renderer_follows_every_change():
    scene, node = stage(square())
    renderer, primitive = pyrender.OffscreenRenderer(16, 16), node.mesh.primitives[0]
    renderer.render(scene, RenderFlags.FLAT)
    primitive.positions = SQUARE + (0, 0, 1)
    primitive.material.baseColorFactor = [10, 20, 30]
    renderer.viewport_width = 20
    color, depth = renderer.render(copy.deepcopy(scene), RenderFlags.FLAT)
    assert (
        color.shape == (16, 20, 3) and color[8, 10].tolist() == [10, 20, 30] and depth[8, 10] == 4
    )
    assert renderer.render(scene, RenderFlags.DEPTH_ONLY)[8, 10] == 4
    node.mesh.is_visible = False
    assert not renderer.render(scene, RenderFlags.DEPTH_ONLY).any()


def test_a_kept_renderer_draws_what_a_new_one_does_after_each_change():
    things = square(material=matte(0.8)), square(color_0=[0.9, 0.5, 0.1]), pyrender.SpotLight()
    scene, plain, painted, lamp = stage(*things, ambient_light=0.2)
    primitive = plain.mesh.primitives[0]
    painted.translation, lamp.translation = [1.5, 1.5, -1], [0, 0, 1]
    changes = [
        lambda: scene.set_pose(plain, translation(-1, 0, 0)),
        lambda: scene.set_pose(scene.main_camera_node, translation(0, 0.5, 5)),
        lambda: scene.set_pose(lamp, translation(-1, 0, 1)),
        lambda: lamp.light.color.put(0, 0.1),
        lambda: setattr(lamp.light, "outerConeAngle", 0.5),
        lambda: scene.ambient_light.fill(0.4),
        lambda: scene.bg_color.fill(0.5),
        lambda: primitive.material.baseColorFactor.put(1, 0.1),
        lambda: setattr(primitive, "poses", [translation(0, -1, 0)]),
        lambda: setattr(primitive.material, "wireframe", True),
        lambda: scene.remove_node(painted),
    ]
    renderer = pyrender.OffscreenRenderer(16, 16)
    for index, change in enumerate(changes):
        before = renderer.render(scene)[0]
        change()
        after = renderer.render(scene)[0]
        assert (after != before).any() and (after == draw(scene)[0]).all(), index


def test_a_moving_camera_builds_nothing_again(monkeypatch):
    things = square(material=matte(0.8)), square(color_0=[0.9, 0.5, 0.1]), pyrender.SpotLight()
    scene, *_ = stage(*things, ambient_light=0.2)
    renderer = pyrender.OffscreenRenderer(16, 16)
    renderer.render(scene)
    for name in "Scene", "Mesh", "Material", "Light", "Environment":
        monkeypatch.setattr(getattr(clipless, name), "__init__", None)
    scene.set_pose(scene.main_camera_node, translation(0, 0, 7))
    assert renderer.render(scene)[1][8, 8] == 7


def test_antialiasing_can_be_turned_off():
    scene, node = stage(square())
    node.translation = [0.1, 0, 0]
    for samples, shades in (1, 2), (4, 3):
        color, _ = pyrender.OffscreenRenderer(16, 16, samples=samples).render(scene)
        assert len(np.unique(color)) == shades


def test_what_is_not_finite_is_left_out_as_in_opengl():
    whole, _ = stage(square(indices=[[0, 1, 2]]))
    scene, node = stage(square(normals=np.full((4, 3), np.nan)))
    node.mesh.primitives[0].positions = [*SQUARE[:3], [np.nan] * 3]
    with pytest.warns(clipless.CliplessWarning, match="positions"):
        np.testing.assert_array_equal(draw(scene)[1], draw(whole)[1])
    cloud = pyrender.Mesh.from_points([[0.125, 0.125, 1], [np.inf, 0, 0], [0, np.nan, 0]])
    with pytest.warns(clipless.CliplessWarning, match="positions"):
        depth = draw(stage(cloud, pyrender.DirectionalLight())[0])[1]
    assert depth[7, 8] == depth.sum() == pytest.approx(4)


def test_a_node_splits_its_matrix_and_joins_it_again():
    matrix = TURN @ np.diag([2, 3, 4, 1])
    node = pyrender.Node(matrix=matrix)
    expected = np.roll(trimesh.transformations.quaternion_from_matrix(TURN), -1)
    np.testing.assert_allclose(node.rotation, expected)
    joined = pyrender.Node(rotation=node.rotation, scale=node.scale, translation=node.translation)
    np.testing.assert_allclose(joined.matrix, matrix)


def test_the_tree_is_kept_as_nodes_come_and_go():
    scene = pyrender.Scene()
    parent = scene.add(pyrender.PerspectiveCamera(1), name="parent", pose=TURN)
    box = pyrender.Mesh.from_trimesh(trimesh.creation.box(), smooth=False)
    child = scene.add(box, parent_name="parent", pose=translation(1, 2, 3))
    spare = scene.add(pyrender.PerspectiveCamera(1, name="spare"))
    np.testing.assert_allclose(scene.get_pose(child), TURN @ translation(1, 2, 3))
    np.testing.assert_allclose(scene.centroid, scene.get_pose(child)[:3, 3])
    assert scene.meshes == {box} and scene.get_nodes(obj_name="spare") == {spare}
    scene.remove_node(parent)
    assert scene.nodes == {spare} and scene.main_camera_node is spare
    assert pyrender.Scene([child, parent]).nodes == {child, parent}


@pytest.mark.parametrize(
    "error, call",
    [
        (TypeError, pyrender.Camera),
        (TypeError, pyrender.Light),
        (ValueError, lambda: pyrender.PerspectiveCamera(0)),
        (ValueError, lambda: pyrender.PerspectiveCamera(1, znear=2, zfar=1)),
        (ValueError, lambda: pyrender.PerspectiveCamera(1).get_projection_matrix()),
        (ValueError, lambda: pyrender.OrthographicCamera(1, 1, znear=0)),
        (ValueError, lambda: pyrender.SpotLight(innerConeAngle=1, outerConeAngle=0.5)),
        (ValueError, lambda: pyrender.PointLight(range=0)),
        (ValueError, lambda: pyrender.PointLight(color="red")),
        (ValueError, lambda: matte(None, roughnessFactor=2)),
        (ValueError, lambda: matte(None, alphaMode="blend")),
        (TypeError, lambda: matte(None, doubleSided=1)),
        (TypeError, lambda: matte(None, baseColorTexture="wood.png")),
        (ValueError, lambda: square(normals=[[0, 0, 1]])),
        (ValueError, lambda: square(mode=7)),
        (TypeError, lambda: pyrender.Mesh.from_trimesh(None)),
        (TypeError, lambda: pyrender.Node(mesh=1)),
        (ValueError, lambda: pyrender.Node(matrix=np.ones((4, 4)))),
        (ValueError, lambda: pyrender.Node(rotation=[1, 1, 1, 1])),
        (TypeError, lambda: pyrender.Scene().add(1)),
        (ValueError, lambda: pyrender.Scene().get_pose(pyrender.Node())),
        (ValueError, lambda: draw(pyrender.Scene())),
        (ValueError, lambda: draw(stage(square(indices=[0, 1, 4]))[0])),
        (NotImplementedError, lambda: pyrender.Viewer(pyrender.Scene())),
        (NotImplementedError, lambda: pyrender.shader_program.ShaderProgramCache("shaders")),
        (NotImplementedError, lambda: pyrender.OffscreenRenderer(1, 1)._renderer._program_cache),
    ],
)
def test_bad_values_raise_the_errors_that_pyrender_does(error, call):
    with pytest.raises(error):
        call()


def test_a_weak_perspective_gives_every_surface_a_depth_above_zero():
    class Weak(pyrender.Camera):
        def get_projection_matrix(self, width=None, height=None):
            return np.diag([0.5, 0.5, -1, 1])

    scene = pyrender.Scene()
    scene.add(Weak())
    scene.add(square(), pose=translation(0, 0, 0.5))
    assert (draw(scene)[1] > 0).sum() == 8 * 8


def test_ambient_light_holds_for_plain_and_painted_meshes_together():
    things = square(material=matte([0.5, 0.5, 0.5])), square(color_0=[0.5, 0.5, 0.5])
    scene, plain, painted, _ = stage(*things, pyrender.PointLight(intensity=0), ambient_light=0.6)
    plain.translation, painted.translation = [-1, 0, 0], [1, 0, 0]
    painted.mesh.primitives[0].material.metallicFactor = 0.2
    np.testing.assert_allclose(draw(scene)[0][8, [4, 12]], 255 * 0.3 ** (1 / 2.2), atol=8)


def test_install_answers_for_pyrender_and_its_modules(monkeypatch):
    monkeypatch.setattr(sys, "modules", dict(sys.modules))
    pyrender.install()
    assert importlib.import_module("pyrender.light").SpotLight is pyrender.SpotLight
