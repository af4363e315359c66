"""pyrender's lights and lit materials, in clipless's.

Colours are lists of floats here, since this runs in every frame and NumPy is slow on three numbers.
"""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any

import numpy as np
from numpy.typing import NDArray

import clipless

from .._color import LINEAR
from ._cache import Cache
from ._properties import box_around
from ._shading import Fields, Placed, Shading, as_light, to_codes
from .constants import GLTF, RenderFlags
from .light import DirectionalLight, Light, SpotLight
from .material import MetallicRoughnessMaterial
from .node import Node
from .primitive import Primitive
from .scene import Scene


class Lit(Shading):
    """Lights and materials, written with a gamma of 2.2."""

    codes = to_codes(LINEAR.astype(np.float64) ** (1 / 2.2))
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
        self.colors = as_light
        self._ambient: list[float] = scene.ambient_light.tolist()
        self._camera_pose = poses[scene.main_camera_node or Node()]
        self.lights = [
            _light(cache, node.light, pose, flags) for node, pose in poses.items() if node.light
        ]
        # pyrender's ambient light adds a share of the base colour, which is what emission does.
        # Where emission cannot follow the base colour, a uniform environment stands in for it,
        # brightened by as much as those base colours are dimmed.
        needy = [item.primitive for item in placed if self._needs_environment(item.primitive)]
        self._surround: tuple[float, ...] = (0.0, 0.0, 0.0)
        if needy and (any(self._ambient) or not self.lights):
            dimmings = map(fmean, zip(*map(_dimming, needy)))
            self._surround = color = tuple(a / b for a, b in zip(self._ambient, dimmings))
            self.environment = cache.get(
                ("surround", color), (), lambda: clipless.Environment(color=color)
            )

    def _needs_environment(self, primitive: Primitive) -> bool:
        material = primitive.material
        has_own_light = material.occlusionTexture or any(material.emissiveFactor.tolist())
        is_shaded = self.lights and not _faces_the_eye(primitive)
        return bool(has_own_light or (is_shaded and primitive.color_0 is not None))

    def material(self, item: Placed) -> Fields:
        primitive, material = item.primitive, _metallic_roughness(item.primitive)
        *rgb, alpha = material.baseColorFactor.tolist()
        # pyrender applies the factor twice.
        emission = [x * x for x in material.emissiveFactor.tolist()]
        fields = {"texture": self._texture(material.baseColorTexture), **self._alpha(primitive)}
        needs_environment = self._needs_environment(primitive)
        if _faces_the_eye(primitive) or not (self.lights or needs_environment):
            light = self._ambient + self._head_on(item) * _matte_share(material)
            return {
                **fields,
                "shading": "unlit",
                "color": (*(rgb * light + emission).tolist(), alpha),
            }
        color = _times(rgb, _dimming(primitive))
        if needs_environment:
            emission_map = self._texture(material.emissiveTexture)
        else:
            # This is negative where the environment gives more than the ambient light would.
            wanted, given = _times(rgb, self._ambient), _times(color, self._surround)
            emission, emission_map = [a - b for a, b in zip(wanted, given)], fields["texture"]
        return {
            **fields,
            "shading": "pbr",
            "color": (*color, alpha),
            # There, vertex colours tint the reflection too. A rough one is best left out.
            "specular": float(primitive.color_0 is None or material.roughnessFactor < 0.6),
            "metallic": material.metallicFactor,
            "roughness": material.roughnessFactor,
            "metallic_roughness_map": self._texture(material.metallicRoughnessTexture),
            "emissive": tuple(emission),
            "emissive_map": emission_map if any(emission) else None,
            "normal_map": self._texture(material.normalTexture),
            "occlusion_map": self._texture(material.occlusionTexture),
        }

    def _head_on(self, item: Placed) -> NDArray[Any]:
        """The light on a surface at the primitive's middle that faces the eye."""
        arriving = np.zeros(3)
        if self.lights:
            positions = item.primitive.positions
            middle = self._cache.get(
                "middle", (positions, item.primitive.poses), lambda: _middle(item.primitive)
            )
            place = item.pose[:3, :3] @ middle + item.pose[:3, 3]
            normal = np.array(_unit(self._camera_pose[:3, 3] - place))
            for light in self.lights:
                *xyz, w = np.asarray(light.position)
                towards = xyz - w * place
                falloff = 1 / max(towards @ towards, 1e-12)
                strength = light.intensity * falloff * max(normal @ _unit(towards), 0)
                arriving += np.asarray(light.color)[:3] * strength
        return arriving


def _middle(primitive: Primitive) -> NDArray[Any]:
    """Its `centroid`, without the vertices that are not finite."""
    finite = primitive.positions[np.isfinite(primitive.positions).all(axis=1)]
    shifts = [] if primitive.poses is None else [primitive.poses[:, :3, 3]]
    return np.asarray((box_around([finite]) + box_around(shifts)).mean(axis=0))


def _times(first: Sequence[float], second: Sequence[float]) -> list[float]:
    return [a * b for a, b in zip(first, second)]


def _unit(vector: Any) -> list[float]:
    length = math.hypot(*vector) or 1
    return [x / length for x in vector]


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


def _dimming(primitive: Primitive) -> list[float]:
    """The factor on the base colour that takes off the light which pyrender's surfaces lose.

    Where a share L of the light meets a second facet, a metal of colour F reflects 1 / (1 - F L)
    times as much here as there, and a colour of F / (1 + F L) undoes that. L is about 0.6 r^2 for a
    roughness r. There, the matte part also loses the reflectance head on, the metal's included.
    """
    material = _metallic_roughness(primitive)
    # A texture, or vertex colours, count as a middling grey. There, the latter act after lighting.
    metallic = material.metallicFactor * (0.5 if material.metallicRoughnessTexture else 1)
    lost = 0.6 * material.roughnessFactor * material.roughnessFactor
    matte, metal = 1 - metallic, metallic * (1 - lost)

    def of_channel(factor: float) -> float:
        theirs = min(1.0, max(0.0, factor)) * (0.5 if material.baseColorTexture else 1)
        ours = theirs * (1 if primitive.color_0 is None else 0.5)
        kept = matte * (1 - 0.04 * matte - metallic * theirs)
        return (kept + metal) / (matte + metal * (1 + ours * lost))

    return [of_channel(factor) for factor in material.baseColorFactor.tolist()[:3]]


def _light(cache: Cache, light: Light, pose: NDArray[Any], flags: int) -> clipless.Light:
    """A matte surface shows its colour under an intensity of pi there, and of 1 here."""
    _, _, back, place = zip(*pose.tolist()[:3])
    fields: Fields = {
        "position": place,
        "color": tuple(light.color.tolist()),
        "intensity": light.intensity / math.pi,
    }
    flag = RenderFlags.SHADOWS_POINT
    if isinstance(light, DirectionalLight):
        flag, fields["position"] = RenderFlags.SHADOWS_DIRECTIONAL, (*_unit(back), 0.0)
    elif isinstance(light, SpotLight):
        outer = min(math.degrees(light.outerConeAngle), 90.0)
        flag, fields["direction"] = RenderFlags.SHADOWS_SPOT, tuple(-x for x in back)
        fields["cone"] = min(math.degrees(light.innerConeAngle), outer), outer
    fields["shadows"] = bool(flags & flag)
    return cache.get(tuple(fields.items()), (), lambda: clipless.Light(**fields))
