"""Cameras. Each looks along its node's -z, with +y up."""

import abc
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._properties import Checked, Named, optional, positive, real
from .constants import DEFAULT_Z_FAR, DEFAULT_Z_NEAR


def _far_plane() -> Checked[Any]:
    return real("above 0 and beyond `znear`", lambda camera, far: far > max(camera.znear, 0))


class Camera(Named, abc.ABC):
    """A projection that sees from `znear` to `zfar`. A subclass gives its matrix."""

    znear = real("0 or more", lambda _, near: near >= 0)
    zfar = _far_plane()

    def __init__(
        self,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float | None = DEFAULT_Z_FAR,
        name: str | None = None,
    ) -> None:
        self.name, self.znear, self.zfar = name, znear, zfar

    @abc.abstractmethod
    def get_projection_matrix(self, width: Any = None, height: Any = None) -> NDArray[Any]:
        """OpenGL's 4x4 projection matrix, for a picture of that size."""

    def _perspective(self, zoom: tuple[float, float], shift: tuple[float, float]) -> NDArray[Any]:
        near, far = self.znear, self.zfar
        if far is None or far == math.inf:
            depth = [-1, -2 * near]
        else:
            depth = [(near + far) / (near - far), 2 * near * far / (near - far)]
        x, y = [zoom[0], 0, shift[0], 0], [0, zoom[1], shift[1], 0]
        return np.array([x, y, [0, 0, *depth], [0, 0, -1, 0]], np.float64)


class PerspectiveCamera(Camera):
    """A vertical field of view in radians. With no `aspectRatio`, it is the picture's."""

    yfov = positive()
    zfar = optional(_far_plane())
    aspectRatio = optional(positive())

    def __init__(
        self,
        yfov: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float | None = None,
        aspectRatio: float | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.yfov, self.aspectRatio = yfov, aspectRatio

    def get_projection_matrix(self, width: Any = None, height: Any = None) -> NDArray[Any]:
        """OpenGL's 4x4 projection matrix, for a picture of that size."""
        if self.aspectRatio is None and (width is None or height is None):
            raise ValueError("a camera with no `aspectRatio` needs a `width` and a `height`")
        zoom = 1 / math.tan(self.yfov / 2)
        return self._perspective((zoom / (self.aspectRatio or width / height), zoom), (0, 0))


class OrthographicCamera(Camera):
    """Half the view's width and height. Given a picture's size, the width follows the height."""

    xmag = positive()
    ymag = positive()
    znear = positive()

    def __init__(
        self,
        xmag: float,
        ymag: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float = DEFAULT_Z_FAR,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.xmag, self.ymag = xmag, ymag

    def get_projection_matrix(self, width: Any = None, height: Any = None) -> NDArray[Any]:
        """OpenGL's 4x4 projection matrix, for a picture of that size."""
        xmag = self.xmag if width is None or height is None else self.ymag * width / height
        span = self.zfar - self.znear
        matrix = np.diag([1 / xmag, 1 / self.ymag, -2 / span, 1])
        matrix[2, 3] = -(self.zfar + self.znear) / span
        return matrix


class IntrinsicsCamera(Camera):
    """Focal lengths and a principal point in pixels, counted from the picture's top left corner."""

    fx = real()
    fy = real()
    cx = real()
    cy = real()

    def __init__(
        self,
        fx: float,
        fy: float,
        cx: float,
        cy: float,
        znear: float = DEFAULT_Z_NEAR,
        zfar: float = DEFAULT_Z_FAR,
        name: str | None = None,
    ) -> None:
        super().__init__(znear, zfar, name)
        self.fx, self.fy, self.cx, self.cy = fx, fy, cx, cy

    def get_projection_matrix(self, width: Any = None, height: Any = None) -> NDArray[Any]:
        """OpenGL's 4x4 projection matrix, for a picture of that size."""
        x, y = 2 / float(width), 2 / float(height)
        return self._perspective((self.fx * x, self.fy * y), (1 - self.cx * x, self.cy * y - 1))
