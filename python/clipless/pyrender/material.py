"""glTF's materials."""

import abc
from typing import Any

from ._properties import Checked, Named, fraction, of_type, or_default
from .constants import TexFlags
from .texture import Texture
from .utils import color_property


def _texture_property(channels: str) -> Checked[Texture | None]:
    def convert(_: object, value: Any) -> Texture | None:
        if value is None or isinstance(value, Texture):
            return value
        return Texture(source=value, source_channels=channels)

    return Checked(convert)


def _alpha_mode(_: object, mode: str) -> str:
    if mode not in ("OPAQUE", "MASK", "BLEND"):
        raise ValueError(f"it must be OPAQUE, MASK or BLEND, not {mode!r}")
    return mode


_TEXTURE_FLAGS = {
    "normalTexture": TexFlags.NORMAL,
    "occlusionTexture": TexFlags.OCCLUSION,
    "emissiveTexture": TexFlags.EMISSIVE,
    "baseColorTexture": TexFlags.BASE_COLOR,
    "metallicRoughnessTexture": TexFlags.METALLIC_ROUGHNESS,
    "diffuseTexture": TexFlags.DIFFUSE,
    "specularGlossinessTexture": TexFlags.SPECULAR_GLOSSINESS,
}


class Material(Named, abc.ABC):
    """What all materials have. A texture may be given as an array or a PIL image."""

    normalTexture = _texture_property("RGB")
    occlusionTexture = _texture_property("R")
    emissiveTexture = _texture_property("RGB")
    emissiveFactor = color_property(3, default=0.0)
    alphaMode = Checked(_alpha_mode)
    alphaCutoff = or_default(fraction(), lambda: 0.5)
    doubleSided = of_type(bool)
    smooth = of_type(bool)
    wireframe = of_type(bool)

    def __init__(
        self,
        name: str | None = None,
        normalTexture: Any = None,
        occlusionTexture: Any = None,
        emissiveTexture: Any = None,
        emissiveFactor: Any = None,
        alphaMode: str | None = None,
        alphaCutoff: float | None = None,
        doubleSided: bool = False,
        smooth: bool = True,
        wireframe: bool = False,
    ) -> None:
        self.name, self.normalTexture, self.occlusionTexture = name, normalTexture, occlusionTexture
        self.emissiveTexture, self.emissiveFactor = emissiveTexture, emissiveFactor
        self.alphaMode, self.alphaCutoff = "OPAQUE" if alphaMode is None else alphaMode, alphaCutoff
        self.doubleSided, self.smooth, self.wireframe = doubleSided, smooth, wireframe

    def _base(self) -> tuple[Any, Texture | None]:
        """The base colour's RGBA factor, and its texture."""
        return (1.0, 1.0, 1.0, 1.0), None

    @property
    def is_transparent(self) -> bool:
        """Whether its alpha lets anything show through."""
        (*_, alpha), texture = self._base()
        cutoff = {"OPAQUE": 0.0, "MASK": self.alphaCutoff, "BLEND": 1.0}[self.alphaMode]
        return bool(alpha < cutoff or (texture and texture.is_transparent(cutoff)))

    @property
    def tex_flags(self) -> int:
        """The `TexFlags` of the textures that it has."""
        return sum(flag for name, flag in _TEXTURE_FLAGS.items() if getattr(self, name, None))

    @property
    def textures(self) -> set[Texture]:
        """The textures that it has."""
        return {texture for name in _TEXTURE_FLAGS if (texture := getattr(self, name, None))}


class MetallicRoughnessMaterial(Material):
    """glTF's metallic-roughness material. It is a rough white metal by default."""

    baseColorFactor = color_property(4, default=1.0)
    baseColorTexture = _texture_property("RGBA")
    metallicFactor = or_default(fraction(), lambda: 1.0)
    roughnessFactor = or_default(fraction(), lambda: 1.0)
    metallicRoughnessTexture = _texture_property("GB")

    def __init__(
        self,
        name: str | None = None,
        normalTexture: Any = None,
        occlusionTexture: Any = None,
        emissiveTexture: Any = None,
        emissiveFactor: Any = None,
        alphaMode: str | None = None,
        alphaCutoff: float | None = None,
        doubleSided: bool = False,
        smooth: bool = True,
        wireframe: bool = False,
        baseColorFactor: Any = None,
        baseColorTexture: Any = None,
        metallicFactor: float | None = 1.0,
        roughnessFactor: float | None = 1.0,
        metallicRoughnessTexture: Any = None,
    ) -> None:
        super().__init__(
            name,
            normalTexture,
            occlusionTexture,
            emissiveTexture,
            emissiveFactor,
            alphaMode,
            alphaCutoff,
            doubleSided,
            smooth,
            wireframe,
        )
        self.baseColorFactor, self.baseColorTexture = baseColorFactor, baseColorTexture
        self.metallicFactor, self.roughnessFactor = metallicFactor, roughnessFactor
        self.metallicRoughnessTexture = metallicRoughnessTexture

    def _base(self) -> tuple[Any, Texture | None]:
        return self.baseColorFactor, self.baseColorTexture


class SpecularGlossinessMaterial(Material):
    """pyrender has a class of this name, but cannot draw it."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise NotImplementedError(
            "SpecularGlossinessMaterial is not supported: use MetallicRoughnessMaterial, "
            'or clipless.Material(shading="specular-glossiness")'
        )
