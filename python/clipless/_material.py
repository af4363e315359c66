"""What a surface looks like."""

from __future__ import annotations

import dataclasses
import os
from typing import Any

from numpy.typing import ArrayLike, NDArray

from . import _color, _native
from ._arguments import FilePath, instance, number
from ._color import Color


class Texture:
    """An image for a material, whose mipmaps are built once however often it is used.

    Args:
        source: A file, a PIL image, or an H x W array with 1, 3 or 4 channels and its top row
            first: bytes, uint16, or floats from 0 to 1. It is sRGB in the maps that hold colours.
        wrap: "repeat", "mirror" or "clamp"; or one for across and one for up.
        filter: "nearest", "pixelated", "bilinear", "trilinear" or "anisotropic".
    """

    def __init__(
        self,
        source: FilePath | ArrayLike,
        *,
        wrap: str | tuple[str, str] = "repeat",
        filter: str = "trilinear",
    ) -> None:
        self._source: FilePath | NDArray[Any] | None = (
            source
            if isinstance(source, str | os.PathLike)
            else _color.image("source", source).copy()
        )
        self._wrap = (wrap, wrap) if isinstance(wrap, str) else wrap
        self._filter = filter
        #: The native maps that have been built, by whether they are sRGB.
        self._handles: dict[bool, _native.Map] = {}

    @classmethod
    def _of_model(cls, handle: _native.Map) -> Texture:
        texture = cls.__new__(cls)
        texture._source, texture._handles = None, {False: handle, True: handle}
        return texture

    def _handle(self, srgb: bool) -> _native.Map:
        if srgb not in self._handles and self._source is not None:
            self._handles[srgb] = _native.Map(self._source, srgb, self._wrap, self._filter)
        return self._handles[srgb]

    def __deepcopy__(self, memo: object) -> Texture:
        return self

    def __getstate__(self) -> dict[str, Any]:
        if self._source is None:
            raise TypeError("a model's texture cannot be pickled: load the model in each process")
        return {**vars(self), "_handles": {}}


#: A texture, or what one is made from.
Map = Texture | FilePath | ArrayLike | None

_COLORS = (
    "color",
    "emissive",
    "specular_color",
    "sheen_color",
    "diffuse_transmission_color",
    "attenuation_color",
)
_COLOR_MAPS = (
    "texture",
    "emissive_map",
    "specular_color_map",
    "sheen_color_map",
    "diffuse_transmission_color_map",
)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Material:
    """What a surface looks like. The fields are a scene file's material keys.

    A colour is "#rrggbb", floats of linear light, or bytes of sRGB. A map is a `Texture`, or what
    one is made from, and multiplies the value that it is named after. `replace` makes a variant.

    Attributes:
        shading: "unlit", "lambert", "phong", "pbr" or "specular-glossiness".
        alpha: "opaque", "blend", or "mask" to cut the surface away below `cutoff`.
        width: The width of lines and points, in pixels.
    """

    shading: str = "lambert"
    color: Color = (1.0, 1.0, 1.0, 1.0)
    texture: Map = None
    alpha: str = "opaque"
    cutoff: float = 0.5
    alpha_map: Map = None
    double_sided: bool = False
    emissive: Color = (0.0, 0.0, 0.0, 1.0)
    emissive_map: Map = None
    normal_map: Map = None
    normal_scale: float = 1.0
    occlusion_map: Map = None
    occlusion_strength: float = 1.0
    specular: float = 1.0
    specular_map: Map = None
    specular_color: Color = (1.0, 1.0, 1.0, 1.0)
    specular_color_map: Map = None
    shininess: float = 32.0
    metallic: float = 0.0
    roughness: float = 0.5
    metallic_roughness_map: Map = None
    ior: float = 1.5
    clearcoat: float = 0.0
    clearcoat_map: Map = None
    clearcoat_roughness: float = 0.0
    clearcoat_roughness_map: Map = None
    clearcoat_normal_map: Map = None
    clearcoat_normal_scale: float = 1.0
    sheen_color: Color = (0.0, 0.0, 0.0, 1.0)
    sheen_color_map: Map = None
    sheen_roughness: float = 0.0
    sheen_roughness_map: Map = None
    iridescence: float = 0.0
    iridescence_map: Map = None
    iridescence_ior: float = 1.3
    iridescence_thickness: float = 400.0
    iridescence_thickness_min: float = 100.0
    iridescence_thickness_map: Map = None
    anisotropy: float = 0.0
    anisotropy_rotation: float = 0.0
    anisotropy_map: Map = None
    diffuse_transmission: float = 0.0
    diffuse_transmission_map: Map = None
    diffuse_transmission_color: Color = (1.0, 1.0, 1.0, 1.0)
    diffuse_transmission_color_map: Map = None
    transmission: float = 0.0
    transmission_map: Map = None
    thickness: float = 0.0
    thickness_map: Map = None
    attenuation_color: Color = (1.0, 1.0, 1.0, 1.0)
    attenuation_distance: float = 1.0
    dispersion: float = 0.0
    width: float = 1.5

    def __post_init__(self) -> None:
        self._build(None)

    def _build(self, base: _native.Material | None) -> None:
        """Checks the fields, and makes the handle. `base` has what a model's material adds."""
        state, fields = vars(self), {}
        for name, default in _DEFAULTS.items():
            value = state[name]
            if value is default and base is None:
                continue
            state[name] = fields[name] = value = _checked(name, value, default)
            if isinstance(value, Texture):
                fields[name] = value._handle(name in _COLOR_MAPS)
        state["_built"] = _native.Material(fields, base)

    @property
    def _handle(self) -> _native.Material:
        handle: _native.Material = vars(self)["_built"]
        return handle

    @classmethod
    def _wrap(cls, handle: _native.Material) -> Material:
        material = cls.__new__(cls)
        vars(material).update(_DEFAULTS, _built=handle)
        for name, value in handle.fields().items():
            if isinstance(value, _native.Map):
                vars(material)[name] = Texture._of_model(value)
            else:
                vars(material)[name] = tuple(value) if name in _COLORS else value
        return material

    def replace(self, **changes: Any) -> Material:
        """A copy with these fields changed."""
        if unknown := changes.keys() - _DEFAULTS:
            raise TypeError(f"a material has no `{min(unknown)}`")
        material = type(self).__new__(type(self))
        vars(material).update(vars(self), **changes)
        material._build(self._handle)
        return material

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _DEFAULTS}

    def __deepcopy__(self, memo: object) -> Material:
        return self

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._build(None)

    def __repr__(self) -> str:
        fields = self.__getstate__().items()
        changed = (f"{name}={value!r}" for name, value in fields if value != _DEFAULTS[name])
        return f"Material({', '.join(changed)})"


_DEFAULTS: dict[str, Any] = {field.name: field.default for field in dataclasses.fields(Material)}


def _checked(name: str, value: Any, default: object) -> Any:
    """A field's value, in the form that its default has."""
    if name in _COLORS:
        return _color.color(name, value)
    if isinstance(default, bool):
        return bool(value)
    if isinstance(default, float):
        return number(name, value)
    if isinstance(default, str):
        return instance(name, value, str)
    if value is None or isinstance(value, Texture):
        return value
    return Texture(value if isinstance(value, str | os.PathLike) else _color.image(name, value))


#: What a surface with no material looks like, without vertex colours and with them.
CLAY = tuple(Material._wrap(_native.Material.clay(colored)) for colored in (False, True))
