"""Colours and images, as callers write them."""

import re
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Shape, floats, is_plain, numbers, packed, refuse

#: "#rrggbb" or "#rrggbbaa"; three or four floats of linear light; or as many bytes of sRGB.
Color = str | ArrayLike

#: The amount of light that each 8-bit sRGB code stands for.
LINEAR = np.array(_native.linear_from_srgb(), np.float32)
_HALFWAY = (LINEAR[:-1] + LINEAR[1:]) / 2
_NAMED = {"white": "#ffffff", "black": "#000000"}
_IMAGE_SHAPES: list[Shape] = [("H", "W"), *(("H", "W", channels) for channels in (1, 3, 4))]


def _within(name: str, array: NDArray[Any], most: int) -> NDArray[Any]:
    if array.size and not (array.min().item() >= 0 and array.max().item() <= most):
        wide = array.astype(np.float64)
        raise refuse(name, array, ~((wide >= 0) & (wide <= most)), f"from 0 to {most}")
    return array


def with_alpha(channels: NDArray[Any], opaque: float) -> NDArray[Any]:
    """RGBA from RGB or RGBA."""
    if channels.shape[-1] == 4:
        return channels
    rgba = np.full((*channels.shape[:-1], 4), opaque, channels.dtype)
    for channel in range(3):
        rgba[..., channel] = channels[..., channel]
    return rgba


def colors(name: str, value: ArrayLike, *axes: int | str) -> NDArray[np.float32]:
    """Linear RGBA. Integers are sRGB bytes, except that zeros and ones alone mean none and all."""
    array = numbers(name, value, (*axes, 3), (*axes, 4))
    if array.dtype == np.uint8 or (array.dtype.kind in "ui" and (array > 1).any()):
        codes = with_alpha(_within(name, array, 255).astype(np.uint8, copy=False), 255)
        linear: NDArray[np.float32] = packed(LINEAR[codes], np.float32)
        linear[..., 3] = codes[..., 3] / np.float32(255)
        return linear
    return with_alpha(floats(name, array), 1)


def color(name: str, value: Color) -> tuple[float, ...]:
    """One colour, as linear RGBA."""
    if is_plain(value, 3, 4):
        return (*value, 1.0)[:4]
    if isinstance(value, str):
        text = _NAMED.get(value, value)
        if not re.fullmatch(r"#([0-9a-fA-F]{2}){3,4}", text):
            raise ValueError(f'`{name}` is {value!r}; write a colour as "#rrggbb"')
        value = np.frombuffer(bytes.fromhex(text[1:]), np.uint8)
    return tuple(colors(name, value).tolist())


def image(name: str, value: Any) -> NDArray[Any]:
    """Packed RGB or RGBA rows: uint8, or uint16 from uint16 and from floats between 0 and 1."""
    # The array of a PIL image in another mode holds a palette's indices, or other channels.
    if getattr(value, "mode", None) in ("1", "P", "PA", "LA", "CMYK", "YCbCr", "HSV"):
        value = value.convert("RGBA")
    array = np.atleast_3d(numbers(name, value, *_IMAGE_SHAPES))
    if not array.size:
        raise ValueError(f"`{name}` has no pixels")
    if array.shape[2] == 1:
        array = array.repeat(3, axis=2)
    if array.dtype.kind in "bf":
        array = np.rint(_within(name, array, 1).astype(np.float32) * 65535).astype(np.uint16)
    if array.dtype.type is np.uint16:
        return with_alpha(packed(array, np.uint16), 65535)
    return packed(array if array.dtype == np.uint8 else _within(name, array, 255), np.uint8)


def rgba8(name: str, value: ArrayLike) -> NDArray[np.uint8]:
    """An image as packed RGBA bytes."""
    pixels = image(name, value)
    if pixels.dtype == np.uint16:
        pixels = np.rint(pixels / 257).astype(np.uint8)
    return with_alpha(pixels, 255)


def lay_over(picture: NDArray[np.uint8], photograph: NDArray[np.uint8]) -> None:
    """Puts `photograph` behind `picture`, in place, mixing them in linear light."""
    front, back = picture.reshape(-1, 4), photograph.reshape(-1, 4)
    alpha = front[:, 3].copy()
    mixed = np.flatnonzero((alpha > 0) & (alpha < 255))
    near, far = front[mixed], back[mixed]
    near_share = near[:, 3:] / np.float32(255)
    far_share = far[:, 3:] / np.float32(255) * (1 - near_share)
    light = LINEAR[near[:, :3]] * near_share + LINEAR[far[:, :3]] * far_share
    np.copyto(front.view(np.uint32)[:, 0], back.view(np.uint32)[:, 0], where=alpha == 0)
    front[mixed, :3] = np.searchsorted(_HALFWAY, light / (near_share + far_share))
    front[mixed, 3:] = np.rint(255 * (near_share + far_share))
