"""Building and changing scenes, against colours that can be worked out by hand."""

import copy
import json
import pickle

import numpy as np
import pytest
import trimesh
from conftest import HEAD_ON, SCENES, SQUARE, SQUARE_TRIANGLES, lump, square, translation
from PIL import Image

import clipless
from clipless import Environment, Light, Material, Scene

QUADRANTS = np.array([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [51, 102, 204]]], np.uint8)
UVS = SQUARE[:, :2] / 2 + 0.5


def draw(source, size=(8, 8), **options):
    options |= {"camera": HEAD_ON, "tonemap": "none", "diagnose": False}
    return clipless.render(source, size=size, **options)


def painted(material, mesh=None, **settings):
    scene = Scene(**settings)
    scene.add(mesh or square(uvs=UVS), material)
    return scene


def srgb(linear):
    return round(255 * (1.055 * linear ** (1 / 2.4) - 0.055))


@pytest.mark.parametrize("color", ["#33bcff", (51, 188, 255), (0.0331, 0.5029, 1.0)])
def test_a_colour_is_hex_bytes_or_linear_light(color):
    assert draw(painted(Material(shading="unlit", color=color))).color[4, 4].tolist() == [
        51,
        188,
        255,
        255,
    ]
    if not isinstance(color, str):
        scene = painted(Material(shading="unlit"), square(colors=[color] * 4))
        assert draw(scene).color[4, 4].tolist() == [51, 188, 255, 255]


@pytest.mark.parametrize(
    "pixels",
    [
        QUADRANTS,
        QUADRANTS / 255,
        QUADRANTS.astype(np.uint16) * 257,
        QUADRANTS.tolist(),
        Image.fromarray(QUADRANTS).quantize(4),
    ],
)
def test_a_texture_has_its_top_row_first(pixels):
    material = Material(shading="unlit", texture=clipless.Texture(pixels, filter="nearest"))
    np.testing.assert_array_equal(draw(painted(material), (2, 2)).color[..., :3], QUADRANTS)


def test_lights_follow_lamberts_law_and_can_be_changed():
    scene = painted(Material(), lights=[Light.sun((0, 3, 4), intensity=0.5)])
    assert draw(scene).color[4, 4, 0] == srgb(0.5 * 0.8)
    holder = scene.add(pose=translation(0, 0, 2))
    scene.lights[0] = Light((0, 0, 0), parent=holder)
    assert draw(scene, (9, 9)).color[4, 4, 0] == srgb(1 / 4)
    scene.lights[0] = Light((0, 0, 2), direction=(0, 0, -1), cone=(5, 10))
    assert draw(scene, (9, 9)).color[4, ::4, 0].tolist() == [0, srgb(1 / 4), 0]
    scene.lights.clear()
    scene.environment = Environment(np.full((2, 4, 3), 0.5), intensity=0.5)
    assert abs(int(draw(scene).color[4, 4, 0]) - srgb(0.25)) <= 1


def test_poses_compose_and_ids_skip_groups():
    scene = Scene()
    group = scene.add(pose=translation(0, 0, 1), name="group")
    scene.add(square(), name="far")
    near = scene.add(square(), parent=group, pose=translation(1, 0, 2), name="near")
    frame = draw(scene, passes=["depth", "ids"])
    assert frame.depth[4, [0, 7]].tolist() == [5, 2]
    assert frame.ids[4, [0, 7]].tolist() == [scene["far"].id, near.id] == [0, 1]
    assert group.id is None and near.parent == scene["group"]
    group.pose = translation(-2, 0, 0)
    assert draw(scene, passes="depth").depth[4, [0, 7]].tolist() == [3, 5]
    near.parts = []
    assert draw(scene, passes="depth").depth[4, [0, 7]].tolist() == [5, 5]


def test_a_loaded_model_keeps_its_skin_under_a_new_material():
    scene = clipless.load(SCENES / "gltf/skin.gltf", animation="Curl")
    assert scene.choices["animations"] == ["Curl"] and scene.duration > 0
    rest = draw(scene, (32, 32), passes="depth").depth
    scene.time = 1
    curled = draw(scene, (32, 32), passes="depth").depth
    scene["tail"].material = scene["tail"].material.replace(color="black")
    frame = draw(scene, (32, 32), passes="depth", samples=1)
    np.testing.assert_array_equal(frame.depth, curled)
    assert (rest != curled).any() and not frame.color[curled > 0, :3].any()


@pytest.mark.parametrize("name", ["pbr/maps", "textures/projector", "shadows/spots"])
def test_what_is_read_from_a_scene_and_put_back_changes_no_pixel(name):
    scene = clipless.load(SCENES / f"{name}.toml")
    before = clipless.render(scene, size=(48, 32))
    for thing in scene.objects:
        thing.pose = thing.pose
        thing.parts = [(mesh, material.replace()) for mesh, material in thing.parts]
    if scene.lights:
        scene.lights.append(Light.sun((0, 1, 0), intensity=0))
    scene.environment = scene.environment
    np.testing.assert_array_equal(clipless.render(scene, size=(48, 32)), before)


def test_a_scene_can_be_added_to_another_and_copied():
    lit = painted(Material(), lights=[Light((0, 0, 2))])
    scene = Scene()
    scene.add(lit, pose=translation(0, 0, 1))
    twin = copy.copy(scene)
    scene.objects[0].pose = translation(0, 0, -1)
    frame = draw(twin, (9, 9), passes="depth")
    assert (frame.depth[4, 4], frame.color[4, 4, 0]) == (4, srgb(1 / 4))
    assert scene.bounds.tolist() == [[-1, -1, -1], [1, 1, -1]]


@pytest.mark.parametrize("crease", [0, 40, 180])
def test_moved_vertices_draw_as_a_new_mesh_does(crease):
    vertices, triangles = lump()
    mesh = clipless.Mesh(vertices, triangles, crease=crease)
    for step in 1, 2:
        moved = vertices * (1, step + 1, -1)
        mesh = mesh.with_vertices(moved)
        fresh = clipless.Mesh(moved, triangles, crease=crease)
        np.testing.assert_array_equal(draw(mesh, (48, 32)), draw(fresh, (48, 32)))
        np.testing.assert_array_equal(mesh.vertices, moved.astype(np.float32))


def test_bare_vertices_are_points():
    scene = painted(Material(width=3), clipless.Mesh([[0, 0, 0]], colors=[[1.0, 0, 0]]))
    frame = draw(scene, (9, 9), passes="ids")
    assert frame.color[4, 4].tolist() == [255, 0, 0, 255] and (frame.ids == 0).sum() == 9


@pytest.mark.parametrize("kind", [clipless.Mesh, trimesh.PointCloud])
@pytest.mark.parametrize("width", [1, 5])
def test_point_size_sets_the_width_of_a_meshs_points(kind, width):
    frame = draw(kind([[0.0, 0, 0]]), (9, 9), passes="ids", point_size=width)
    assert (frame.ids == 0).sum() == width * width


def test_trimesh_objects_keep_their_colours_textures_and_poses():
    mesh = trimesh.Trimesh(SQUARE, SQUARE_TRIANGLES, process=False)
    np.testing.assert_array_equal(draw(mesh), draw(square()))
    white = Environment()
    mesh.visual.face_colors = [[255, 0, 0, 255], [0, 0, 255, 255]]
    assert draw(mesh, environment=white).color[[7, 0], [7, 0], :3].argmax(-1).tolist() == [0, 2]
    image = Image.fromarray(QUADRANTS.repeat(8, 0).repeat(8, 1))
    materials = trimesh.visual.material
    for material in materials.SimpleMaterial(image), materials.PBRMaterial(baseColorTexture=image):
        mesh.visual = trimesh.visual.TextureVisuals(UVS, material=material)
        colors = draw(mesh, environment=white).color[1::4, 1::4, :3]
        np.testing.assert_array_equal(colors.argmax(-1), QUADRANTS.argmax(-1))
    scene = trimesh.Scene()
    scene.add_geometry(mesh, transform=translation(0, 0, 2))
    scene.add_geometry(trimesh.PointCloud([[0, 0, 3]], colors=[[0, 255, 0, 255]]))
    scene.add_geometry(trimesh.load_path([[-1, 0.889, 4], [1, 0.889, 4]]))
    assert draw(scene, (9, 9), passes="depth").depth[[0, 4, 8], 4].tolist() == [1, 2, 3]


def test_a_deep_copy_shares_what_never_changes():
    scene = clipless.load(SCENES / "pbr/maps.toml")
    things = [Environment.studio(), *(x.material for thing in scene.objects for x in thing.parts)]
    assert all(a is b for a, b in zip(copy.deepcopy(things), things, strict=True))


def test_meshes_materials_and_frames_can_be_sent_to_another_process():
    mesh, material = square(uvs=UVS), Material(texture=QUADRANTS, alpha="mask", cutoff=0.2)
    frame = draw(painted(material, mesh))
    mesh, material, sent = pickle.loads(pickle.dumps((mesh, material, frame)))
    np.testing.assert_array_equal(draw(painted(material, mesh)), sent)


def test_a_leaf_shows_the_light_behind_it_in_its_own_colour():
    leaf = Material(
        shading="pbr",
        color=(0.0, 0.0, 0.0),
        specular=0,
        diffuse_transmission=1,
        diffuse_transmission_color=(1.0, 1.0, 0.0),
        diffuse_transmission_color_map=np.array([[[0, 128, 255]]], np.uint8),
    )
    scene = painted(leaf, environment=Environment(intensity=1))
    assert draw(scene).color[4, 4].tolist() == [0, 128, 0, 255]


def test_a_models_light_stays_animated_when_another_is_added():
    def accessor(view, count, kind):
        return {"bufferView": view, "componentType": 5126, "count": count, "type": kind}

    numbers = np.float32([-9, -9, 0, 9, -9, 0, 0, 9, 0, 0, 1]).tobytes()
    pointer = {"pointer": "/extensions/KHR_lights_punctual/lights/0/intensity"}
    target = {"path": "pointer", "extensions": {"KHR_animation_pointer": pointer}}
    channel, sampler = {"sampler": 0, "target": target}, {"input": 1, "output": 1}
    views = [{"byteLength": 36}, {"byteOffset": 36, "byteLength": 8}]
    model = {
        "asset": {"version": "2.0"},
        "extensions": {"KHR_lights_punctual": {"lights": [{"type": "directional"}]}},
        "nodes": [{"mesh": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "animations": [{"channels": [channel], "samplers": [sampler]}],
        "accessors": [accessor(0, 3, "VEC3"), accessor(1, 2, "SCALAR")],
        "bufferViews": [{"buffer": 0} | view for view in views],
        "buffers": [{"uri": "data.bin", "byteLength": 44}],
    }
    scene = clipless.load(
        json.dumps(model).encode(), name="a.gltf", companions={"data.bin": numbers}
    )
    scene.lights.append(Light((0, 0, 1), intensity=0))
    dark, bright = (draw(scene, time=time, exposure=-2).color[4, 4, 0] for time in (0, 1))
    assert dark < bright


def test_solid_glass_absorbs_some_of_the_background():
    solid = {"transmission": 1, "thickness": 2, "attenuation_color": (1.0, 0.5, 0.2)}
    scene = painted(Material(shading="pbr", specular=0, **solid))
    pixel = draw(scene, background="#ffffff").color[4, 4]
    assert pixel.tolist() == [255, srgb(0.25), srgb(0.04), 255]
