"""A pyrender camera as a clipless one."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

import clipless

from .._arguments import Rows, matrix, product
from .constants import DEFAULT_Z_NEAR
from .node import Node


class Viewpoint:
    """What a camera's node sees, in a picture of one size.

    Attributes:
        camera: The clipless camera that sees the same.
        is_mirrored: Whether the projection shows fronts as backs.
    """

    def __init__(
        self, node: Node | None, poses: dict[Node, NDArray[Any]], size: tuple[int, int]
    ) -> None:
        if node is None or node.camera is None:
            raise ValueError("the scene has no camera")
        self.pose = poses[node]
        rows = matrix(
            "projection", node.camera.get_projection_matrix(width=size[0], height=size[1])
        )
        self._projection = np.array(rows)
        self.is_mirrored = rows[0][0] * rows[1][1] < rows[0][1] * rows[1][0]
        self.camera = _camera(self.pose, self._projection)

    def clip_from(self, world_from_model: NDArray[Any]) -> NDArray[Any]:
        """The matrix from a model's space to clip space."""
        return np.asarray(self._projection @ np.linalg.solve(self.pose, world_from_model))


def _is_rigid(pose: Rows) -> bool:
    """Whether its first two axes are square and of unit length, and the third is their product."""
    (a, d, g, _), (b, e, h, _), (c, f, i, _), _ = pose
    faults = a * a + b * b + c * c - 1, d * d + e * e + f * f - 1, a * d + b * e + c * f
    third = b * f - c * e - g, c * d - a * f - h, a * e - b * d - i
    return max(map(abs, faults + third)) <= 1e-6


def _camera(pose: NDArray[Any], projection: NDArray[Any]) -> clipless.Camera:
    if not _is_rigid(matrix("pose", pose)):
        # A clipless camera only turns and moves, so the projection takes on the rest of the pose.
        rigid, (axes, upper) = pose.copy(), np.linalg.qr(pose[:3, 2::-1])
        back, up, _ = (axes * np.sign(np.diag(upper))).T
        rigid[:3, :3] = np.column_stack([np.cross(up, back), up, back])
        pose, projection = rigid, projection @ np.linalg.solve(pose, rigid)
    _, _, (_, _, slope, offset), (*convergence, w) = projection.tolist()
    # A weak-perspective matrix also sees behind its node. Programs take a depth above 0 to mean a
    # surface, so the camera steps back until everything that it sees is in front.
    if not any(convergence) and slope < 0 and (near := (offset + w) / slope) <= 0:
        step = np.eye(4)
        step[2, 3] = DEFAULT_Z_NEAR - near
        pose, projection = product(pose, step), product(projection, step)
    return clipless.Camera.from_pose(pose, projection=projection)
