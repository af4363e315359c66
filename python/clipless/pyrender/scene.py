"""A tree of nodes."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments import numbers, product
from ._properties import Bounded, Named, box_around
from .camera import Camera
from .light import DirectionalLight, Light, PointLight, SpotLight
from .mesh import Mesh
from .node import Node
from .utils import color_property


def _holding(slot: str, kind: type) -> tuple[property, property]:
    """Properties for the set of nodes that hold a `kind` in `slot`, and for what they hold."""

    def nodes(scene: Scene) -> set[Node]:
        return {node for node in scene._parents if isinstance(getattr(node, slot), kind)}

    def held(scene: Scene) -> set[Any]:
        return {getattr(node, slot) for node in nodes(scene)}

    return (
        property(nodes, doc=f"The nodes that have a {kind.__name__}."),
        property(held, doc=f"Each {kind.__name__} in the scene."),
    )


class Scene(Named, Bounded):
    """Nodes, a background (white by default), and ambient light (none by default)."""

    bg_color = color_property(4, default=1.0)
    ambient_light = color_property(3, default=0.0)

    mesh_nodes, meshes = _holding("mesh", Mesh)
    camera_nodes, cameras = _holding("camera", Camera)
    light_nodes, lights = _holding("light", Light)
    point_light_nodes, point_lights = _holding("light", PointLight)
    spot_light_nodes, spot_lights = _holding("light", SpotLight)
    directional_light_nodes, directional_lights = _holding("light", DirectionalLight)

    def __init__(
        self,
        nodes: Iterable[Node] | None = None,
        bg_color: Any = None,
        ambient_light: Any = None,
        name: str | None = None,
    ) -> None:
        self.bg_color, self.ambient_light, self.name = bg_color, ambient_light, name
        #: Each node's parent, in the order in which they were added: a parent before its children.
        self._parents: dict[Node, Node | None] = {}
        self._main_camera_node: Node | None = None
        nodes = [] if nodes is None else list(nodes)
        children = [child for node in nodes for child in node.children]
        if len(carried := set(children)) < len(children):
            raise ValueError("a node may have only one parent")
        for node in nodes:
            if node not in carried:
                self.add_node(node)

    @staticmethod
    def from_trimesh_scene(
        trimesh_scene: Any, bg_color: Any = None, ambient_light: Any = None
    ) -> Scene:
        """The meshes of a `trimesh.Scene`, where it puts them."""
        scene = Scene(bg_color=bg_color, ambient_light=ambient_light)
        meshes = {key: Mesh.from_trimesh(mesh) for key, mesh in trimesh_scene.geometry.items()}
        graph = trimesh_scene.graph
        for pose, key in (graph[node] for node in graph.nodes_geometry):
            scene.add(meshes[key], pose=pose)
        return scene

    @property
    def nodes(self) -> set[Node]:
        """Every node."""
        return set(self._parents)

    @property
    def main_camera_node(self) -> Node | None:
        """The node whose camera takes the picture: the first that was added, unless it is set."""
        return self._main_camera_node

    @main_camera_node.setter
    def main_camera_node(self, node: Node) -> None:
        self._main_camera_node = self._own(node)

    @property
    def bounds(self) -> NDArray[Any]:
        """The lowest and the highest corner of the meshes' boxes, as 2 x 3."""
        corners = []
        for node, pose in self._world_poses().items():
            if node.mesh:
                own = np.array(list(itertools.product(*node.mesh.bounds.T)))
                corners.append(own @ pose[:3, :3].T + pose[:3, 3])
        return box_around(corners)

    def _own(self, node: Node, name: str = "node") -> Node:
        if node not in self._parents:
            raise ValueError(f"`{name}` is not in the scene")
        return node

    def add(
        self,
        obj: Mesh | Light | Camera,
        name: str | None = None,
        pose: Any = None,
        parent_node: Node | None = None,
        parent_name: str | None = None,
    ) -> Node:
        """Puts a mesh, a light or a camera in a new node, and returns that."""
        slots = ("mesh", Mesh), ("light", Light), ("camera", Camera)
        held: dict[str, Any] = {slot: obj for slot, kind in slots if isinstance(obj, kind)}
        if not held:
            raise TypeError(f"`obj` must be a Mesh, a Light or a Camera, not {type(obj).__name__}")
        if parent_node is None and parent_name is not None:
            if len(named := self.get_nodes(name=parent_name)) != 1:
                raise ValueError(f"`parent_name` names {len(named)} nodes, and must name one")
            (parent_node,) = named
        node = Node(name, matrix=pose, **held)
        self.add_node(node, parent_node)
        return node

    def add_node(self, node: Node, parent_node: Node | None = None) -> None:
        """Adds a node and its children."""
        if node in self._parents:
            raise ValueError("`node` is in the scene already")
        if parent_node is not None and node not in self._own(parent_node, "parent_node").children:
            parent_node.children.append(node)
        self._parents[node] = parent_node
        if node.camera and not self._main_camera_node:
            self._main_camera_node = node
        for child in node.children:
            self.add_node(child, node)

    def get_nodes(
        self,
        node: Node | None = None,
        name: str | None = None,
        obj: Mesh | Light | Camera | None = None,
        obj_name: str | None = None,
    ) -> set[Node]:
        """`node` if it is in the scene; or else the nodes that match all of the rest."""
        if node is not None:
            return {node} & self._parents.keys()

        def matches(node: Node) -> bool:
            held = [thing for thing in (node.mesh, node.light, node.camera) if thing]
            has_obj = obj is None or obj in held
            has_obj_name = obj_name is None or any(thing.name == obj_name for thing in held)
            return name in (None, node.name) and has_obj and has_obj_name

        return set(filter(matches, self._parents))

    def has_node(self, node: Node) -> bool:
        """Whether the node is in the scene."""
        return node in self._parents

    def remove_node(self, node: Node) -> None:
        """Takes out a node and its children."""
        if parent := self._parents[self._own(node)]:
            parent.children.remove(node)
        leaving = [node]
        while leaving:
            del self._parents[gone := leaving.pop()]
            leaving += filter(self.has_node, gone.children)
        if self._main_camera_node not in self._parents:
            self._main_camera_node = next((other for other in self._parents if other.camera), None)

    def clear(self) -> None:
        """Takes out every node."""
        self._parents, self._main_camera_node = {}, None

    def get_pose(self, node: Node) -> NDArray[Any]:
        """The 4x4 matrix from the node's space to the world."""
        pose, parent = self._own(node).matrix, self._parents[node]
        return product(self.get_pose(parent), pose) if parent else pose

    def set_pose(self, node: Node, pose: Any) -> None:
        """Sets the 4x4 matrix from the node's space to its parent's."""
        self._own(node)._matrix, node._steps = numbers("pose", pose, (4, 4)).copy(), None

    def _world_poses(self) -> dict[Node, NDArray[Any]]:
        poses: dict[Node, NDArray[Any]] = {}
        for node, parent in self._parents.items():
            poses[node] = product(poses[parent], node.matrix) if parent else node.matrix
        return poses
