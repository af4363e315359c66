"""pyrender's four ways of colouring a picture, in clipless's materials and lights.

Each also has a table that takes clipless's sRGB codes to the ones that pyrender would write.
"""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import clipless

from .._color import LINEAR
from ._cache import Cache
from ._geometry import Decode, corners, sources
from .constants import GLTF, RenderFlags
from .light import DirectionalLight, Light, SpotLight
from .material import MetallicRoughnessMaterial
from .node import Node
from .primitive import Primitive
from .scene import Scene
from .texture import Texture

#: The fields of a `clipless.Material`. They must be hashable, so colours are tuples.
Fields = dict[str, Any]

_WRAPS = {GLTF.CLAMP_TO_EDGE: "clamp", GLTF.MIRRORED_REPEAT: "mirror"}


class Placed(NamedTuple):
    """A primitive that is drawn, and its node's pose in the world."""

    node: Node
    primitive: Primitive
    pose: NDArray[Any]


def _as_linear(rgba: NDArray[Any]) -> NDArray[Any]:
    return rgba


def _from_srgb(rgba: NDArray[Any]) -> NDArray[Any]:
    """The light that sRGB encodes as these values, each rounded to one of the 256 codes."""
    linear = LINEAR[np.rint(np.clip(np.nan_to_num(rgba), 0, 1) * 255).astype(np.uint8)]
    linear[..., 3:] = rgba[..., 3:]
    return np.asarray(linear)


def _codes(values: NDArray[Any]) -> tuple[int, ...]:
    return tuple(np.rint(255 * values).astype(int).tolist())


class Shading:
    """What the four ways share."""

    samples = 4
    codes = tuple(range(256))
    colors: Decode = None
    #: Whether a material can make its primitive double-sided, or a wireframe.
    heeds_materials = False

    def __init__(self, cache: Cache) -> None:
        self._cache = cache
        self.lights: list[clipless.Light] = []
        self.environment: clipless.Environment | None = None

    def material(self, item: Placed) -> Fields:
        """The material that gives the primitive this look."""
        raise NotImplementedError

    def _texture(self, texture: Texture | None, as_linear: bool = False) -> clipless.Texture | None:
        if texture is None or (source := texture.source) is None:
            return None
        sampler = texture.sampler
        wrap = _WRAPS.get(sampler.wrapS, "repeat"), _WRAPS.get(sampler.wrapT, "repeat")
        has_mipmaps = sampler.minFilter not in (GLTF.NEAREST, GLTF.LINEAR)
        is_nearest = sampler.magFilter == GLTF.NEAREST
        filter = [["bilinear", "trilinear"], ["nearest", "pixelated"]][is_nearest][has_mipmaps]

        def build() -> clipless.Texture:
            # Two channels are roughness and metalness, which glTF keeps in green and blue.
            is_pair = source.shape[2:] == (2,)
            pixels = np.pad(source, [(0, 0), (0, 0), (1, 0)]) if is_pair else source
            if as_linear:
                pixels = np.atleast_3d(pixels / np.float32(255))
                pixels[..., :3] = np.interp(pixels[..., :3], LINEAR, np.linspace(0, 1, 256))
            return clipless.Texture(pixels, wrap=wrap, filter=filter)

        return self._cache.get((wrap, filter, as_linear), (source,), build)

    def _alpha(self, primitive: Primitive) -> Fields:
        """How the primitive's opacity is used. One that hides all behind it is drawn as opaque."""
        material = primitive.material
        factor, texture = material._base()
        key = "alpha", material.alphaMode, material.alphaCutoff, float(factor[3])
        arrays = primitive.color_0, texture and texture.source
        if self._cache.get(key, arrays, lambda: primitive.is_transparent):
            return {"alpha": material.alphaMode.lower(), "cutoff": material.alphaCutoff}
        return {}


class Silhouettes(Shading):
    """`DEPTH_ONLY`: no colour at all."""

    samples = 1

    def material(self, item: Placed) -> Fields:
        return {"shading": "unlit"}


class Segments(Shading):
    """`SEG`: one exact colour a node."""

    samples = 1

    def __init__(self, cache: Cache, node_colors: Mapping[Node, Any]) -> None:
        super().__init__(cache)
        self._node_colors = node_colors

    def material(self, item: Placed) -> Fields:
        rgb = np.broadcast_to(np.ravel(self._node_colors[item.node])[:3], 3) / 255
        return {"shading": "unlit", "color": tuple(_from_srgb(rgb).tolist())}


class Flat(Shading):
    """`FLAT`: the factor times the texture times the vertex colour, written as it is.

    Read as sRGB, each colour comes back exactly. But colours that vary across a triangle must be
    interpolated as they are, so a scene that has any is read as linear, which costs a level or so.
    """

    heeds_materials = True

    def __init__(self, cache: Cache, placed: list[Placed]) -> None:
        super().__init__(cache)
        self._is_linear = any(self._is_graded(item.primitive) for item in placed)
        self.colors = self._decode = _as_linear if self._is_linear else _from_srgb
        if self._is_linear:
            self.codes = _codes(LINEAR)

    def _is_graded(self, primitive: Primitive) -> bool:
        if (colors := primitive.color_0) is None or primitive.mode == GLTF.POINTS:
            return False

        def varies() -> bool:
            first, *others = corners(primitive).T
            return any((colors[first] != colors[other]).any() for other in others)

        return self._cache.get(("graded", primitive.mode), sources(primitive), varies)

    def material(self, item: Placed) -> Fields:
        factor, texture = item.primitive.material._base()
        return {
            "shading": "unlit",
            "color": tuple(self._decode(np.asarray(factor)).tolist()),
            "texture": self._texture(texture, self._is_linear),
            **self._alpha(item.primitive),
        }


class Lit(Shading):
    """Lights and materials, written with a gamma of 2.2."""

    codes = _codes(LINEAR.astype(np.float64) ** (1 / 2.2))
    heeds_materials = True

    def __init__(
        self,
        cache: Cache,
        placed: list[Placed],
        poses: dict[Node, NDArray[Any]],
        scene: Scene,
        flags: int,
    ) -> None:
        super().__init__(cache)
        self.colors = _as_linear
        self._ambient = scene.ambient_light
        self._eye = poses[scene.main_camera_node or Node()][:3, 3]
        self.lights = [
            _light(node.light, pose, flags) for node, pose in poses.items() if node.light
        ]
        # pyrender's ambient light adds a share of the base colour, which is what emission does.
        # Where emission cannot follow the base colour, a uniform environment stands in for it,
        # brightened by as much as those base colours are dimmed.
        needy = [item.primitive for item in placed if self._needs_environment(item.primitive)]
        self._surround = np.zeros(3)
        if needy and (self._ambient.any() or not self.lights):
            self._surround = self._ambient / np.mean([_dimming(p) for p in needy], axis=0)
            self.environment = clipless.Environment(color=self._surround)

    def _needs_environment(self, primitive: Primitive) -> bool:
        material = primitive.material
        has_own_light = material.occlusionTexture or material.emissiveFactor.any()
        is_shaded = self.lights and not _faces_the_eye(primitive)
        return bool(has_own_light or (is_shaded and primitive.color_0 is not None))

    def material(self, item: Placed) -> Fields:
        primitive, material = item.primitive, _metallic_roughness(item.primitive)
        rgb, alpha = material.baseColorFactor[:3], float(material.baseColorFactor[3])
        fields = {"texture": self._texture(material.baseColorTexture), **self._alpha(primitive)}
        if _faces_the_eye(primitive) or not (self.lights or self._needs_environment(primitive)):
            light = self._ambient + self._head_on(item) * _matte_share(material)
            rgb = rgb * light + material.emissiveFactor**2
            return {**fields, "shading": "unlit", "color": (*rgb.tolist(), alpha)}
        color = rgb * _dimming(primitive)
        if not self._needs_environment(primitive):
            # This is negative where the environment gives more than the ambient light would.
            emission = rgb * self._ambient - color * self._surround
            emission_map = fields["texture"]
        else:
            # pyrender applies the factor twice.
            emission = material.emissiveFactor**2
            emission_map = self._texture(material.emissiveTexture)
        return {
            **fields,
            "shading": "pbr",
            "color": (*color.tolist(), alpha),
            # There, vertex colours tint the reflection too. A rough one is best left out.
            "specular": float(primitive.color_0 is None or material.roughnessFactor < 0.6),
            "metallic": material.metallicFactor,
            "roughness": material.roughnessFactor,
            "metallic_roughness_map": self._texture(material.metallicRoughnessTexture),
            "emissive": tuple(emission.tolist()),
            "emissive_map": emission_map if emission.any() else None,
            "normal_map": self._texture(material.normalTexture),
            "occlusion_map": self._texture(material.occlusionTexture),
        }

    def _head_on(self, item: Placed) -> NDArray[Any]:
        """The light on a surface at the primitive's middle that faces the eye."""
        arriving = np.zeros(3)
        if self.lights:
            primitive = item.primitive
            middle = self._cache.get("middle", (primitive.positions,), lambda: primitive.centroid)
            place = item.pose[:3, :3] @ middle + item.pose[:3, 3]
            normal = _unit(self._eye - place)
            for light in self.lights:
                *xyz, w = np.asarray(light.position)
                towards = xyz - w * place
                falloff = 1 / max(towards @ towards, 1e-12)
                strength = light.intensity * falloff * max(normal @ _unit(towards), 0)
                arriving += np.asarray(light.color)[:3] * strength
        return arriving


def _unit(vector: NDArray[Any]) -> NDArray[Any]:
    return np.asarray(vector / (math.hypot(*vector) or 1))


def _faces_the_eye(primitive: Primitive) -> bool:
    """Whether it is lines or points with no normals, which pyrender lights as if they did."""
    return primitive.normals is None and primitive.mode < GLTF.TRIANGLES


def _matte_share(material: MetallicRoughnessMaterial) -> float:
    """How bright a rough surface is head on in pyrender, beside a matte one of its colour."""
    return 0.92 + (0.27 - 0.92) * material.metallicFactor


def _metallic_roughness(primitive: Primitive) -> MetallicRoughnessMaterial:
    if not isinstance(primitive.material, MetallicRoughnessMaterial):
        raise NotImplementedError("only a MetallicRoughnessMaterial can be lit")
    return primitive.material


def _dimming(primitive: Primitive) -> NDArray[Any]:
    """The factor on the base colour that takes off the light which pyrender's surfaces lose.

    Where a share L of the light meets a second facet, a metal of colour F reflects 1 / (1 - F L)
    times as much here as there, and a colour of F / (1 + F L) undoes that. L is about 0.6 r^2 for a
    roughness r. There, the matte part also loses the reflectance head on, the metal's included.
    """
    material = _metallic_roughness(primitive)
    # A texture, or vertex colours, count as a middling grey. There, the latter act after lighting.
    theirs = material.baseColorFactor[:3].clip(0, 1) * (0.5 if material.baseColorTexture else 1)
    ours = theirs * (1 if primitive.color_0 is None else 0.5)
    metallic = material.metallicFactor * (0.5 if material.metallicRoughnessTexture else 1)
    lost = 0.6 * material.roughnessFactor * material.roughnessFactor
    matte, metal = 1 - metallic, metallic * (1 - lost)
    kept = matte * (1 - 0.04 * matte - metallic * theirs)
    return np.asarray((kept + metal) / (matte + metal * (1 + ours * lost)))


def _light(light: Light, pose: NDArray[Any], flags: int) -> clipless.Light:
    """A matte surface shows its colour under an intensity of pi there, and of 1 here."""
    back, place = pose[:3, 2], pose[:3, 3]
    fields: Fields = {"color": light.color, "intensity": light.intensity / math.pi}
    if isinstance(light, DirectionalLight):
        shadows = bool(flags & RenderFlags.SHADOWS_DIRECTIONAL)
        return clipless.Light.sun(_unit(back), shadows=shadows, **fields)
    if isinstance(light, SpotLight):
        outer = min(math.degrees(light.outerConeAngle), 90)
        fields |= {
            "direction": -back,
            "cone": (min(math.degrees(light.innerConeAngle), outer), outer),
        }
    flag = RenderFlags.SHADOWS_SPOT if isinstance(light, SpotLight) else RenderFlags.SHADOWS_POINT
    return clipless.Light(place, shadows=bool(flags & flag), **fields)
