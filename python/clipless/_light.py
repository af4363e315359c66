"""Lamps, suns, and light from all around."""

from __future__ import annotations

import dataclasses
import os
from typing import Any

from numpy.typing import ArrayLike

from . import _color, _native
from ._arguments import FilePath, floats, instance, number, position, vector
from ._color import Color
from ._object import Object


@dataclasses.dataclass(frozen=True)
class Light:
    """A point light, a spot, or with `Light.sun` a directional one.

    Attributes:
        position: (x, y, z), or (x, y, z, w) where a w of 0 is infinitely far in that direction.
        color: "#rrggbb", floats of linear light, or bytes of sRGB.
        intensity: At 1, a matte surface that faces the light from one unit away (from anywhere,
            for a sun) shows its own colour.
        range: The distance by which the light has faded out altogether.
        direction: Makes it a spot that points this way.
        cone: The angles from a spot's axis, in degrees, between which it fades.
        shadows: Whether surfaces block the light.
        parent: The object that carries the light, in whose space it is given.
    """

    position: ArrayLike
    _: dataclasses.KW_ONLY
    color: Color = (1.0, 1.0, 1.0, 1.0)
    intensity: float = 1.0
    range: float | None = None
    direction: ArrayLike | None = None
    cone: ArrayLike = (0.0, 45.0)
    shadows: bool = False
    parent: Object | None = None

    def __post_init__(self) -> None:
        vars(self).update(
            position=position("position", self.position),
            color=_color.color("color", self.color),
            intensity=number("intensity", self.intensity),
            range=None if self.range is None else number("range", self.range),
            direction=None if self.direction is None else vector("direction", self.direction, 3),
            cone=vector("cone", self.cone, 2),
            shadows=bool(self.shadows),
            parent=None if self.parent is None else instance("parent", self.parent, Object),
        )

    @classmethod
    def sun(
        cls,
        towards: ArrayLike,
        *,
        color: Color = (1.0, 1.0, 1.0),
        intensity: float = 1.0,
        shadows: bool = False,
    ) -> Light:
        """A light that is infinitely far away. `towards` points from the scene to the light."""
        place = (*vector("towards", towards, 3), 0.0)
        return cls(place, color=color, intensity=intensity, shadows=shadows)


@dataclasses.dataclass(frozen=True, eq=False)
class Environment:
    """Light from every direction: `color` times `intensity` times the panorama, if there is one.

    Attributes:
        panorama: An equirectangular image: a file, or H x W x 3 floats of linear light.
        color: "#rrggbb", floats of linear light, or bytes of sRGB.
        intensity: At 1, a matte surface in a uniform white environment shows its own colour.
        rotation: Turns the panorama, in degrees, counter-clockwise from above.
        follows_camera: Whether the panorama turns with the camera.
        shadows: Whether surfaces block its light, for soft shadows and ambient occlusion.
    """

    panorama: FilePath | ArrayLike | _native.Panorama | None = None
    _: dataclasses.KW_ONLY
    color: Color = (1.0, 1.0, 1.0, 1.0)
    intensity: float = 1.0
    rotation: float = 0.0
    follows_camera: bool = False
    shadows: bool = False

    def __post_init__(self) -> None:
        vars(self).update(
            panorama=_panorama(self.panorama),
            color=_color.color("color", self.color),
            intensity=number("intensity", self.intensity),
            rotation=number("rotation", self.rotation),
            follows_camera=bool(self.follows_camera),
            shadows=bool(self.shadows),
        )

    @classmethod
    def studio(cls, *, intensity: float = 1.0) -> Environment:
        """The soft boxes that light a scene which has no light of its own."""
        return cls(_native.Panorama.studio(), intensity=intensity, follows_camera=True)

    def __deepcopy__(self, memo: object) -> Environment:
        return self


def _panorama(source: Any) -> _native.Panorama | None:
    if source is None or isinstance(source, _native.Panorama):
        return source
    if isinstance(source, str | os.PathLike):
        return _native.Panorama.load(source)
    return _native.Panorama(floats("panorama", source, ("H", "W", 3)))
