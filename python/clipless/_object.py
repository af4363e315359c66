"""The things in a scene."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import instance, matrix
from ._material import CLAY, Material
from ._mesh import Mesh


class Part(NamedTuple):
    """A mesh and its material."""

    mesh: Mesh
    material: Material


def clay(mesh: Mesh) -> Material:
    """The material that a model file with none would give the mesh."""
    return CLAY[mesh._handle.counts()[2] > 0]


@dataclasses.dataclass(eq=False)
class Contents:
    """What a scene shares with its objects."""

    handle: _native.Scene
    #: Whether anything has moved since the camera was framed.
    has_moved: bool = False
    #: The parts that were set from Python, by their object's index. Unlike the native scene's,
    #: these meshes have the caller's own vertices and crease angle.
    parts: dict[int, tuple[Part, ...]] = dataclasses.field(default_factory=dict)


class Object:
    """One thing in a `Scene`, which makes it. Setting a property changes the scene."""

    __slots__ = ("_contents", "_index")

    def __init__(self, contents: Contents, index: int) -> None:
        self._contents, self._index = contents, index

    @property
    def name(self) -> str:
        """What the file or `Scene.add` called it."""
        return self._contents.handle.describe(self._index)[0]

    @property
    def parent(self) -> Object | None:
        """The object that carries this one."""
        index = self._contents.handle.describe(self._index)[1]
        return None if index is None else Object(self._contents, index)

    @property
    def id(self) -> int | None:
        """Its value in `Frame.ids`, which counts the objects that have parts. A group has none."""
        return self._contents.handle.id(self._index)

    @property
    def pose(self) -> NDArray[np.float64]:
        """The 4x4 matrix from its own space to its parent's. An animation acts before it."""
        pose = np.array(self._contents.handle.describe(self._index)[2])
        pose.flags.writeable = False
        return pose

    @pose.setter
    def pose(self, pose: ArrayLike) -> None:
        self._contents.handle.set_pose(self._index, matrix("pose", pose))
        self._contents.has_moved = True

    @property
    def parts(self) -> tuple[Part, ...]:
        """What is drawn. With none, the object is a group: it only carries others."""
        if self._index in self._contents.parts:
            return self._contents.parts[self._index]
        handles = self._contents.handle.parts(self._index)
        return tuple(Part(Mesh._wrap(mesh), Material._wrap(look)) for mesh, look in handles)

    @parts.setter
    def parts(self, parts: Iterable[tuple[Mesh, Material]]) -> None:
        checked = tuple(
            Part(instance("mesh", mesh, Mesh), instance("material", material, Material))
            for mesh, material in parts
        )
        handles = [(mesh._handle, material._handle) for mesh, material in checked]
        self._contents.handle.set_parts(self._index, handles)
        self._contents.parts[self._index] = checked
        self._contents.has_moved = True

    def _only_part(self) -> Part:
        if len(parts := self.parts) != 1:
            raise ValueError(f"{self} has {len(parts)} parts, not one: use `parts`")
        return parts[0]

    @property
    def mesh(self) -> Mesh:
        """The mesh of an object that has one part."""
        return self._only_part().mesh

    @mesh.setter
    def mesh(self, mesh: Mesh) -> None:
        self.parts = [(mesh, self.material if self.parts else clay(instance("mesh", mesh, Mesh)))]

    @property
    def material(self) -> Material:
        """The material of an object that has one part. Setting it paints every part."""
        return self._only_part().material

    @material.setter
    def material(self, material: Material) -> None:
        if not self.parts:
            raise ValueError(
                f"{self} is a group: set the `material` of the objects that it carries"
            )
        self.parts = [(part.mesh, material) for part in self.parts]

    def __eq__(self, other: object) -> bool:
        is_alike = isinstance(other, Object) and self._contents is other._contents
        return is_alike and hash(self) == hash(other)

    def __hash__(self) -> int:
        return self._index

    def __repr__(self) -> str:
        return f"<clipless.Object {self.name or self._index!r}>"
