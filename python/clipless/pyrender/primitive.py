"""Geometry of one kind, with one material."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._properties import Bounded, Checked, box_around, of_type, optional, or_default
from .constants import GLTF, BufFlags
from .material import Material, MetallicRoughnessMaterial
from .utils import format_color_array


def _per_vertex(width: int, drops_more: bool = False) -> Checked[NDArray[np.float32] | None]:
    def convert(primitive: "Primitive", value: Any) -> NDArray[np.float32]:
        array = np.ascontiguousarray(value, np.float32)
        kept = array[..., :width] if drops_more else array
        if kept.shape != (shape := (len(primitive.positions), width)):
            raise ValueError(f"its shape must be {shape}, not {array.shape}")
        return kept

    return optional(Checked(convert))


def _mode(_: object, mode: Any) -> int:
    if not GLTF.POINTS <= int(mode) <= GLTF.TRIANGLE_FAN:
        raise ValueError(f"it must be one of GLTF's kinds of primitive, not {mode}")
    return int(mode)


def _poses(_: object, value: Any) -> NDArray[np.float32]:
    poses = np.array(value, np.float32, ndmin=3)
    if poses.shape[1:] != (4, 4):
        raise ValueError(f"its shape must be (N, 4, 4), not {poses.shape}")
    return poses


_ATTRIBUTE_FLAGS = {
    "normals": BufFlags.NORMAL,
    "tangents": BufFlags.TANGENT,
    "texcoord_0": BufFlags.TEXCOORD_0,
    "texcoord_1": BufFlags.TEXCOORD_1,
    "color_0": BufFlags.COLOR_0,
    "joints_0": BufFlags.JOINTS_0,
    "weights_0": BufFlags.WEIGHTS_0,
}


class Primitive(Bounded):
    """Vertices, and how `mode` and `indices` join them. With `poses` it is drawn once at each.

    As in pyrender, `texcoord_1`, joints, weights and targets are kept but not drawn.
    """

    positions = Checked(lambda _, value: np.ascontiguousarray(value, np.float32))
    normals = _per_vertex(3)
    tangents = _per_vertex(4)
    texcoord_0 = _per_vertex(2, drops_more=True)
    texcoord_1 = _per_vertex(2)
    color_0 = optional(Checked(lambda self, x: format_color_array(x, (len(self.positions), 4))))
    indices = optional(Checked(lambda _, value: np.ascontiguousarray(value)))
    material = or_default(of_type(Material), MetallicRoughnessMaterial)
    mode = or_default(Checked(_mode), lambda: GLTF.TRIANGLES)
    poses = optional(Checked(_poses))

    def __init__(
        self,
        positions: Any,
        normals: Any = None,
        tangents: Any = None,
        texcoord_0: Any = None,
        texcoord_1: Any = None,
        color_0: Any = None,
        joints_0: Any = None,
        weights_0: Any = None,
        indices: Any = None,
        material: Material | None = None,
        mode: int | None = None,
        targets: Any = None,
        poses: Any = None,
    ) -> None:
        self.positions, self.normals, self.tangents = positions, normals, tangents
        self.texcoord_0, self.texcoord_1, self.color_0 = texcoord_0, texcoord_1, color_0
        self.joints_0, self.weights_0, self.targets = joints_0, weights_0, targets
        self.indices, self.material, self.mode, self.poses = indices, material, mode, poses

    @property
    def bounds(self) -> NDArray[Any]:
        """The lowest and the highest corner. Of `poses`, only the translations count."""
        shifts = [] if self.poses is None else [self.poses[:, :3, 3]]
        return np.asarray(box_around([self.positions]) + box_around(shifts))

    @property
    def buf_flags(self) -> int:
        """The `BufFlags` of the attributes that it has."""
        return sum(bit for name, bit in _ATTRIBUTE_FLAGS.items() if getattr(self, name) is not None)

    @property
    def is_transparent(self) -> bool:
        """Whether its material or its vertices have an alpha below 1."""
        has_alpha = self.color_0 is not None and bool((self.color_0[:, 3] < 1).any())
        return has_alpha or self.material.is_transparent

    def delete(self) -> None:
        """Does nothing: there is no OpenGL context to leave."""
