"""A finished picture, and its passes."""

from __future__ import annotations

import os
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _color, _native
from ._arguments import FilePath
from ._camera import Camera

#: The dtype of each pass, and the axes that it has after its rows and columns.
PASSES: dict[str, tuple[DTypeLike, tuple[int, ...]]] = {
    "color": (np.uint8, (4,)),
    "depth": (np.float32, ()),
    "normals": (np.float32, (3,)),
    "camera_normals": (np.float32, (3,)),
    "base_color": (np.uint8, (4,)),
    "ids": (np.int32, ()),
    "triangle_ids": (np.int32, ()),
}


class CameraMatrices(NamedTuple):
    """The 4x4 matrices that a frame was drawn with.

    Attributes:
        view_from_world: To the space where x is right, y is up, and -z is the depth.
        clip_from_view: Gives x, y and w as OpenGL does. A larger z/w is nearer.
        world_from_pixel: Turns the depth d at (x, y) pixels from the top left corner back into a
            point. It acts on (x d, y d, d, 1) if `perspective`, and on (x, y, d, 1) if not.
        perspective: Whether things shrink with distance.
    """

    view_from_world: NDArray[np.float64]
    clip_from_view: NDArray[np.float64]
    world_from_pixel: NDArray[np.float64]
    perspective: bool


class Frame:
    """What `render` drew. Each array has its top row first, and is the caller's to change.

    The passes describe the nearest surface at each pixel's centre, transparent ones included
    down to `min_opacity`. Reading one that was not asked for raises AttributeError.
    """

    def __init__(self, arrays: dict[str, NDArray[Any]], drawn: dict[str, Any]) -> None:
        self._arrays, self._drawn = arrays, drawn

    def _pass(self, name: str) -> NDArray[Any]:
        if name not in self._arrays:
            raise AttributeError(f'`{name}` was not drawn: put "{name}" in `passes`')
        return self._arrays[name]

    @property
    def color(self) -> NDArray[np.uint8]:
        """H x W x 4: sRGB, and straight alpha."""
        return self._pass("color")

    @property
    def depth(self) -> NDArray[np.float32]:
        """H x W: the distance along the view axis, or 0 where there is nothing."""
        return self._pass("depth")

    @property
    def normals(self) -> NDArray[np.float32]:
        """H x W x 3: the unit normal in the world, or zeros."""
        return self._pass("normals")

    @property
    def camera_normals(self) -> NDArray[np.float32]:
        """H x W x 3: the normals with x to the right, y up, and z towards the viewer."""
        return self._pass("camera_normals")

    @property
    def base_color(self) -> NDArray[np.uint8]:
        """H x W x 4: the surface's own colour with no light, as opaque sRGB, or zeros."""
        return self._pass("base_color")

    @property
    def ids(self) -> NDArray[np.int32]:
        """H x W: the `Object.id`, or -1."""
        return self._pass("ids")

    @property
    def triangle_ids(self) -> NDArray[np.int32]:
        """H x W: the index of the triangle in its object, or -1."""
        return self._pass("triangle_ids")

    @property
    def camera(self) -> Camera:
        """The camera that took it. Pass it on to keep a framed view still as the scene moves."""
        return Camera._wrap(self._drawn["camera"])

    @property
    def matrices(self) -> CameraMatrices | None:
        """The camera's matrices, or None if the scene is in clip space and so has no camera."""
        if self._drawn["matrices"] is None:
            return None
        rows, perspective = self._drawn["matrices"]
        view_from_world, clip_from_view, world_from_pixel = np.array(rows)
        return CameraMatrices(view_from_world, clip_from_view, world_from_pixel, perspective)

    @property
    def calibration(self) -> tuple[NDArray[np.float64], ...] | None:
        """K, R and t, as `Camera.from_opencv` takes them. None unless it is in perspective."""
        found = self._drawn["calibration"]
        return None if found is None else tuple(np.array(numbers) for numbers in found)

    @property
    def _size(self) -> tuple[int, int]:
        height, width = next(iter(self._arrays.values())).shape[:2]
        return width, height

    def save(self, path: FilePath) -> None:
        """Writes the colour as a PNG, JPEG, WebP or GIF, as the extension says."""
        _native.save_image(self.color, path)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.color, dtype) if copy else np.asarray(self.color, dtype)

    def _repr_png_(self) -> bytes | None:
        """The picture that a notebook shows."""
        return _native.encode_png(self.color) if "color" in self._arrays else None

    def __repr__(self) -> str:
        width, height = self._size
        return f"<clipless.Frame of {width}x{height} pixels: {', '.join(self._arrays)}>"


def assert_golden(picture: Frame | ArrayLike, golden: FilePath) -> None:
    """Asserts that a frame, or an image's array, is exactly the PNG at `golden`.

    A failure says how they differ, and names a page that shows it. With `CLIPLESS_UPDATE=1` in the
    environment, the golden is written instead.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line.
    failure = _native.check_golden(_color.rgba8("picture", picture), os.fspath(golden))
    if failure is not None:
        raise AssertionError(failure)
