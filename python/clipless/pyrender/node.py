"""The nodes of a scene's tree."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments import numbers
from ._properties import Named, of_type, optional
from .camera import Camera
from .light import Light
from .mesh import Mesh


class Node(Named):
    """A place for a mesh, a camera or a light: a `matrix`, or a translation, rotation and scale."""

    camera = optional(of_type(Camera))  # type: ignore[type-abstract]
    mesh = optional(of_type(Mesh))
    light = optional(of_type(Light))

    def __init__(
        self,
        name: str | None = None,
        camera: Camera | None = None,
        children: list[Node] | None = None,
        skin: Any = None,
        matrix: Any = None,
        mesh: Mesh | None = None,
        rotation: Any = None,
        scale: Any = None,
        translation: Any = None,
        weights: Any = None,
        light: Light | None = None,
    ) -> None:
        self.name, self.camera, self.mesh, self.light = name, camera, mesh, light
        self.children = [] if children is None else children
        self.skin, self.weights = skin, weights
        #: The pose has either form, or both. The other is worked out when it is needed.
        self._matrix: NDArray[Any] | None = None
        self._steps: dict[str, NDArray[Any]] | None = None
        if matrix is not None:
            self.matrix = matrix
            return
        self._steps = {}
        self.rotation = (0, 0, 0, 1) if rotation is None else rotation
        self.translation = (0, 0, 0) if translation is None else translation
        self.scale = (1, 1, 1) if scale is None else scale

    def _split(self) -> dict[str, NDArray[Any]]:
        if self._steps is None:
            self._steps = _decompose(self.matrix)
        return self._steps

    def _set_step(self, name: str, value: Any, length: int) -> None:
        self._split()[name] = numbers(name, value, (length,)).astype(np.float64)
        self._matrix = None

    @property
    def rotation(self) -> NDArray[Any]:
        """A unit quaternion, as (x, y, z, w)."""
        return self._split()["rotation"]

    @rotation.setter
    def rotation(self, value: Any) -> None:
        if not abs(np.linalg.norm(numbers("rotation", value, (4,))) - 1) <= 1e-3:
            raise ValueError("`rotation` must be a quaternion of length 1")
        self._set_step("rotation", value, 4)

    @property
    def translation(self) -> NDArray[Any]:
        """Where its origin is, in its parent's space."""
        return self._split()["translation"]

    @translation.setter
    def translation(self, value: Any) -> None:
        self._set_step("translation", value, 3)

    @property
    def scale(self) -> NDArray[Any]:
        """The factors along its own axes."""
        return self._split()["scale"]

    @scale.setter
    def scale(self, value: Any) -> None:
        self._set_step("scale", value, 3)

    @property
    def matrix(self) -> NDArray[Any]:
        """A copy of the 4x4 matrix from its own space to its parent's."""
        if self._matrix is None:
            self._matrix = _compose(**self._split())
        return np.array(self._matrix, np.float64)

    @matrix.setter
    def matrix(self, value: Any) -> None:
        matrix = numbers("matrix", value, (4, 4))
        if not np.abs(matrix[3] - (0, 0, 0, 1)).max() <= 1e-5:
            raise ValueError("the last row of `matrix` must be 0, 0, 0, 1")
        self._matrix, self._steps = matrix.copy(), None


def _compose(
    translation: NDArray[Any], rotation: NDArray[Any], scale: NDArray[Any]
) -> NDArray[Any]:
    x, y, z, w = rotation / np.linalg.norm(rotation)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2 * w * cross + 2 * cross @ cross) * scale
    matrix[:3, 3] = translation
    return matrix


def _decompose(matrix: NDArray[Any]) -> dict[str, NDArray[Any]]:
    scale = np.linalg.norm(matrix[:3, :3], axis=0)
    turn = matrix[:3, :3] / np.where(scale > 0, scale, 1)
    # For the rotation of a unit quaternion q, this matrix is 4 q q^T - I, so q is the eigenvector
    # of its largest eigenvalue. For any other matrix that gives the nearest rotation.
    outer = np.empty((4, 4))
    outer[:3, :3] = turn + turn.T - np.trace(turn) * np.eye(3)
    outer[3, :3] = outer[:3, 3] = (turn - turn.T)[(2, 0, 1), (1, 2, 0)]
    outer[3, 3] = np.trace(turn)
    rotation = np.linalg.eigh(outer)[1][:, -1]
    rotation = -rotation if rotation[3] < 0 else rotation
    return {"translation": matrix[:3, 3], "rotation": rotation, "scale": scale}
