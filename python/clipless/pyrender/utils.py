"""pyrender's rules for colours and images: integers run to 255, and floats to 1."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._properties import Checked, or_default


def format_color_array(value: Any, shape: tuple[int, int]) -> NDArray[np.float32]:
    """Colours as floats with `shape[1]` channels, padded with ones. One colour fills every row."""
    given = np.asarray(value)
    given = given / 255 if given.dtype.kind in "ui" else given
    rows = np.ones((shape[0] if given.ndim == 1 else len(given), shape[1]), np.float32)
    rows[:, : given.shape[-1]] = given[..., : shape[1]]
    return rows


def format_color_vector(value: Any, length: int) -> NDArray[np.float32]:
    """One colour as `length` floats, padded with ones. One number fills every channel."""
    given = np.full(length, value) if isinstance(value, int | float) else np.squeeze(value)
    if given.ndim != 1 or given.dtype.kind not in "buif":
        raise ValueError(f"a colour must be a number or one row of numbers, not {value!r}")
    return np.asarray(format_color_array(given, (1, length))[0])


def color_property(length: int, default: float) -> Checked[NDArray[np.float32]]:
    """An attribute that holds a colour."""
    checked = Checked(lambda _, value: format_color_vector(value, length))
    return or_default(checked, lambda: default)


def format_texture_source(texture: Any, target_channels: str = "RGB") -> NDArray[np.uint8] | None:
    """An array or a PIL image as bytes, with the channels "R", "RG", "GB", "RGB" or "RGBA"."""
    if texture is None:
        return None
    if target_channels not in ("R", "RG", "GB", "RGB", "RGBA"):
        raise ValueError(f"the channels must be R, RG, GB, RGB or RGBA, not {target_channels!r}")
    if getattr(texture, "mode", None) in ("1", "P", "LA"):
        texture = texture.convert("RGBA")
    pixels = np.atleast_3d(np.asarray(texture))
    if pixels.dtype.kind not in "uif" or isinstance(texture, list | tuple):
        raise TypeError(f"a texture must be an array or a PIL image, not {type(texture).__name__}")
    pixels = (pixels * 255 if pixels.dtype.kind == "f" else pixels).astype(np.uint8)
    if target_channels == "R":
        return pixels[..., 0]
    if pixels.shape[2] == 2:
        if len(target_channels) > 2:
            raise ValueError(f"two channels cannot be made into {target_channels}")
        return pixels
    if pixels.shape[2] == 1:
        pixels = pixels.repeat(3, axis=2)
    if target_channels == "RGBA" and pixels.shape[2] == 3:
        pixels = np.pad(pixels, [(0, 0), (0, 0), (0, 1)], constant_values=255)
    first = "RGBA".index(target_channels)
    return pixels[..., first : first + len(target_channels)]
