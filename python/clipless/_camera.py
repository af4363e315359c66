"""Cameras, in the forms that people have them in."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import (
    floats,
    image_size,
    is_plain,
    matrix,
    number,
    numbers,
    position,
    product,
    vector,
)

#: A kind of projection, and its numbers in the order of the command's `--projection`.
Projection = tuple[str, tuple[float, ...]]


@dataclasses.dataclass(frozen=True)
class Camera:
    """Where a picture is taken from. Make one with `look_at`, `from_pose` or `from_opencv`.

    Attributes:
        eye: (x, y, z), or (x, y, z, w) where a w of 0 is infinitely far in that direction.
        target: A point on the view axis.
        up: The direction that points up the picture.
        projection: A kind and its numbers, such as ("perspective", (40,)).
        near: Hides what is nearer than this along the view axis. None is needed.
        far: Hides what is farther than this.
    """

    eye: ArrayLike
    target: ArrayLike = (0.0, 0.0, 0.0)
    up: ArrayLike = (0.0, 1.0, 0.0)
    projection: Projection = ("perspective", (40.0,))
    near: float | None = None
    far: float | None = None

    def __post_init__(self) -> None:
        vars(self).update(checked_camera_fields(vars(self)))

    @classmethod
    def _wrap(cls, fields: dict[str, Any]) -> Camera:
        """A camera from the native module, which has checked it."""
        camera, (kind, lens) = cls.__new__(cls), fields["projection"]
        vectors = {name: tuple(fields[name]) for name in ("eye", "target", "up")}
        vars(camera).update(fields, **vectors, projection=(kind, tuple(lens)))
        return camera

    @classmethod
    def look_at(
        cls,
        eye: ArrayLike,
        target: ArrayLike = (0.0, 0.0, 0.0),
        up: ArrayLike = (0.0, 1.0, 0.0),
        *,
        fov: float | None = None,
        height: float | None = None,
        near: float | None = None,
        far: float | None = None,
    ) -> Camera:
        """A camera at `eye` that looks at `target`.

        `fov` is the vertical field of view in degrees, 40 by default. Giving the picture's `height`
        in scene units instead makes the camera orthographic.
        """
        return cls(eye, target, up, _lens(fov, height, None), near, far)

    @classmethod
    def from_pose(
        cls,
        pose: ArrayLike,
        fov: float | None = None,
        *,
        height: float | None = None,
        projection: ArrayLike | None = None,
        near: float | None = None,
        far: float | None = None,
    ) -> Camera:
        """A camera from its 4x4 world-from-camera matrix, looking along -z with +y up.

        Those are the axes of OpenGL, glTF and Blender. `fov` and `height` are as for `look_at`;
        instead of either, `projection` is an OpenGL projection matrix.
        """
        *rows, (x, y, z, w) = matrix("pose", pose)
        if max(abs(x), abs(y), abs(z), abs(w - 1)) > 1e-6:
            raise ValueError("the last row of `pose` must be 0, 0, 0, 1: is it transposed?")
        right, up, back, eye = zip(*rows)
        if (
            sum(right[i] * (up[i - 2] * back[i - 1] - up[i - 1] * back[i - 2]) for i in range(3))
            < 0
        ):
            raise ValueError(
                "`pose` mirrors space: to come from OpenCV's axes, negate both y and z"
            )
        target = [start - step for start, step in zip(eye, back)]
        return cls(eye, target, up, _lens(fov, height, projection), near, far)

    @classmethod
    def from_opencv(
        cls,
        K: ArrayLike,
        R: ArrayLike | None = None,
        t: ArrayLike | None = None,
        *,
        size: ArrayLike,
        near: float | None = None,
        far: float | None = None,
    ) -> Camera:
        """A calibrated camera, which puts the point X on the pixel `K (R X + t)`.

        As in OpenCV, the camera looks along +z with +y down, and the centre of the top left pixel
        is (0, 0). `size` is the calibrated picture's width and height, and the default for
        `render`. Lens distortion is not modelled, nor is a skew in `K`: one is refused if it would
        move a pixel by a hundredth of its width.
        """
        (fx, skew, cx), (below, fy, cy), last = floats("K", K, (3, 3), dtype=np.float64).tolist()
        width, height = image_size("size", size)
        # A K that was factored out of a projection matrix has rounding errors in place of zeros.
        if min(fx, fy) <= 0 or np.abs([below / fx, last[0], last[1], last[2] - 1]).max() > 1e-6:
            raise ValueError("`K` must be [[fx, 0, cx], [0, fy, cy], [0, 0, 1]], with fx, fy > 0")
        if abs(skew) / fy * max(cy, height - cy) > 0.01:
            raise ValueError("`K` has a skew: give `from_pose` its `projection` matrix instead")
        if R is not None and numbers("R", R).size == 3:
            raise ValueError(
                "`R` must be a 3x3 matrix: `cv2.Rodrigues` makes one of a rotation vector"
            )
        rotation = np.eye(3) if R is None else floats("R", R, (3, 3), dtype=np.float64)
        if np.abs(rotation @ rotation.T - np.eye(3)).max() > 1e-2 or np.linalg.det(rotation) < 0:
            raise ValueError("`R` must be a rotation matrix")
        shift = np.zeros(3) if t is None else numbers("t", t, (3,), (3, 1), (1, 3))
        eye = -product(rotation.T, floats("t", shift, dtype=np.float64).reshape(3, 1))[:, 0]
        # Here a pixel's centre is at a half, where OpenCV's is at a whole number.
        lens = (fx, fy, cx + 0.5, cy + 0.5, width, height)
        return cls(eye, eye + rotation[2], -rotation[1], ("pinhole", lens), near, far)


def _lens(fov: float | None, height: float | None, projection: ArrayLike | None) -> Projection:
    if sum(value is not None for value in (fov, height, projection)) > 1:
        raise ValueError("give only one of `fov`, `height` and `projection`")
    if projection is not None:
        return "matrix", tuple(x for row in matrix("projection", projection) for x in row)
    if height is not None:
        return "orthographic", (number("height", height),)
    return "perspective", (40.0 if fov is None else number("fov", fov),)


def checked_camera_fields(fields: dict[str, Any]) -> dict[str, Any]:
    """Any of a camera's fields, as the native module takes them."""
    return {name: _checked(name, value) for name, value in fields.items()}


def _checked(name: str, value: Any) -> Any:
    if name == "eye":
        return position(name, value)
    if name in ("target", "up"):
        return vector(name, value, 3)
    if name != "projection":
        return None if value is None else number(name, value)
    if not (isinstance(value, tuple) and len(value) == 2 and isinstance(value[0], str)):
        raise TypeError('`projection` must be a kind and its numbers, as ("orthographic", 2) is')
    kind, lens = value
    if not is_plain(lens, 1, 16):
        lens = floats(name, lens, dtype=np.float64).ravel().tolist()
    return kind, tuple(lens)
