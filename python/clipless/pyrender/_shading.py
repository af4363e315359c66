"""pyrender's ways of colouring a picture, in clipless's materials. `_lit` has the one with lights.

Each also has a table that takes clipless's sRGB codes to the ones that pyrender would write.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import clipless

from .._color import LINEAR
from ._cache import Cache
from ._geometry import Decode, corners, sources
from .constants import GLTF
from .node import Node
from .primitive import Primitive
from .texture import Texture

#: The fields of a `clipless.Material`. They must be hashable, so colours are tuples.
Fields = dict[str, Any]

_WRAPS = {GLTF.CLAMP_TO_EDGE: "clamp", GLTF.MIRRORED_REPEAT: "mirror"}


class Placed(NamedTuple):
    """A primitive that is drawn, and its node's pose in the world."""

    node: Node
    primitive: Primitive
    pose: NDArray[Any]


def as_light(rgba: NDArray[Any]) -> NDArray[Any]:
    """Takes the values as amounts of light."""
    return rgba


def _from_srgb(rgba: NDArray[Any]) -> NDArray[Any]:
    """The light that sRGB encodes as these values, each rounded to one of the 256 codes."""
    linear = LINEAR[np.rint(np.clip(np.nan_to_num(rgba), 0, 1) * 255).astype(np.uint8)]
    linear[..., 3:] = rgba[..., 3:]
    return np.asarray(linear)


def to_codes(values: NDArray[Any]) -> tuple[int, ...]:
    """Values from 0 to 1 as bytes."""
    return tuple(np.rint(255 * values).astype(int).tolist())


_LINEAR_CODES = to_codes(LINEAR)


class Shading:
    """What the ways share."""

    is_antialiased = True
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

    is_antialiased = False

    def material(self, item: Placed) -> Fields:
        return {"shading": "unlit"}


class Segments(Shading):
    """`SEG`: one exact colour a node."""

    is_antialiased = False

    def __init__(self, cache: Cache, node_colors: Mapping[Node, Any]) -> None:
        super().__init__(cache)
        self._node_colors = node_colors

    def material(self, item: Placed) -> Fields:
        given = np.ravel(self._node_colors[item.node])[:3]

        def build() -> Fields:
            rgb = _from_srgb(np.broadcast_to(given, 3) / 255)
            return {"shading": "unlit", "color": tuple(rgb.tolist())}

        return self._cache.get(("segment", *given.tolist()), (), build)


class Flat(Shading):
    """`FLAT`: the factor times the texture times the vertex colour, written as it is.

    Read as sRGB, each colour comes back exactly. But colours that vary across a triangle must be
    interpolated as they are, so a scene that has any is read as linear, which costs a level or so.
    """

    heeds_materials = True

    def __init__(self, cache: Cache, placed: list[Placed]) -> None:
        super().__init__(cache)
        self._is_linear = any(self._is_graded(item.primitive) for item in placed)
        self.colors = self._decode = as_light if self._is_linear else _from_srgb
        if self._is_linear:
            self.codes = _LINEAR_CODES

    def _is_graded(self, primitive: Primitive) -> bool:
        if (colors := primitive.color_0) is None or primitive.mode == GLTF.POINTS:
            return False

        def varies() -> bool:
            first, *others = corners(primitive).T
            return any((colors[first] != colors[other]).any() for other in others)

        return self._cache.get(("graded", primitive.mode), sources(primitive), varies)

    def material(self, item: Placed) -> Fields:
        factor, texture = item.primitive.material._base()
        rgba = np.asarray(factor)
        key = "flat", self._is_linear, rgba.tobytes()
        return {
            "shading": "unlit",
            "color": self._cache.get(key, (), lambda: tuple(self._decode(rgba).tolist())),
            "texture": self._texture(texture, self._is_linear),
            **self._alpha(item.primitive),
        }
