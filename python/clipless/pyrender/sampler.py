"""How a texture is read."""

from ._properties import Named
from .constants import GLTF


class Sampler(Named):
    """Filters and wraps, as constants of `GLTF`. With no filters, it is trilinear."""

    def __init__(
        self,
        name: str | None = None,
        magFilter: int | None = None,
        minFilter: int | None = None,
        wrapS: int = GLTF.REPEAT,
        wrapT: int = GLTF.REPEAT,
    ) -> None:
        self.name, self.magFilter, self.minFilter = name, magFilter, minFilter
        self.wrapS, self.wrapT = wrapS, wrapT
