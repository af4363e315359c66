"""Images for materials."""

from typing import Any

from ._properties import Checked, Named, of_type, or_default
from .sampler import Sampler
from .utils import format_texture_source

_GL_TEXTURE_2D, _GL_UNSIGNED_BYTE = 0x0DE1, 0x1401


class Texture(Named):
    """An array or a PIL image, of which `source_channels` are kept, and its sampler."""

    sampler = or_default(of_type(Sampler), Sampler)
    source = Checked(lambda self, value: format_texture_source(value, self.source_channels))

    def __init__(
        self,
        name: str | None = None,
        sampler: Sampler | None = None,
        source: Any = None,
        source_channels: str | None = None,
        width: int | None = None,
        height: int | None = None,
        tex_type: int = _GL_TEXTURE_2D,
        data_format: int = _GL_UNSIGNED_BYTE,
    ) -> None:
        self.name, self.sampler, self.source_channels = name, sampler, source_channels
        self.source, self.width, self.height = source, width, height
        self.tex_type, self.data_format = tex_type, data_format

    def is_transparent(self, cutoff: float = 1.0) -> bool:
        """Whether any pixel's alpha, from 0 to 1, is below `cutoff`."""
        if self.source is None or self.source_channels != "RGBA":
            return False
        return bool(self.source[..., 3].min() < 255 * cutoff)

    def delete(self) -> None:
        """Does nothing: there is no OpenGL context to leave."""
