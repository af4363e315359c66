"""Lights. Each stands at its node's origin, and shines along its -z."""

import abc
import math
from typing import Any

from ._properties import Named, optional, or_default, positive, real
from .utils import color_property


class Light(Named, abc.ABC):
    """A colour and an intensity, in lux or candela."""

    color = color_property(3, default=1.0)
    intensity = or_default(real(), lambda: 1.0)

    def __init__(
        self, color: Any = None, intensity: float | None = None, name: str | None = None
    ) -> None:
        if type(self) is Light:
            raise TypeError("Light is abstract: use DirectionalLight, PointLight or SpotLight")
        self.name, self.color, self.intensity = name, color, intensity
        self.shadow_texture = None


class DirectionalLight(Light):
    """Parallel light, as from the sun."""


class PointLight(Light):
    """A bulb. As in pyrender, `range` is kept but does not change the picture."""

    range = optional(positive())

    def __init__(
        self,
        color: Any = None,
        intensity: float | None = None,
        range: float | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(color, intensity, name)
        self.range = range


class SpotLight(Light):
    """A cone of light, which fades between two angles from its axis, in radians."""

    range = optional(positive())
    innerConeAngle = real("from 0 to `outerConeAngle`", lambda s, x: 0 <= x <= s.outerConeAngle)
    outerConeAngle = real("from 0 to pi/2", lambda _, angle: 0 <= angle <= math.pi / 2 + 1e-9)

    def __init__(
        self,
        color: Any = None,
        intensity: float | None = None,
        range: float | None = None,
        innerConeAngle: float = 0.0,
        outerConeAngle: float = math.pi / 4,
        name: str | None = None,
    ) -> None:
        super().__init__(color, intensity, name)
        self.range, self.outerConeAngle, self.innerConeAngle = range, outerConeAngle, innerConeAngle
