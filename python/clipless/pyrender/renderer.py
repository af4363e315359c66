"""Turns a pyrender scene into a clipless one, and draws it."""

from collections.abc import Mapping
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

import clipless

from .. import _native
from .._arguments import floats, instance, integer, matrix, product
from ._cache import Cache
from ._geometry import edges, geometry
from ._properties import real
from ._shading import Flat, Lit, Placed, Segments, Shading, Silhouettes
from .constants import DEFAULT_Z_NEAR, GLTF, RenderFlags
from .node import Node
from .primitive import Primitive
from .scene import Scene
from .shader_program import NO_GLSL


class Renderer:
    """What an `OffscreenRenderer` draws with. It has no window, so it always returns arrays."""

    point_size = real()

    def __init__(self, viewport_width: int, viewport_height: int, point_size: float = 1.0) -> None:
        self.viewport_width, self.viewport_height = viewport_width, viewport_height
        self.point_size = point_size
        self._cache = Cache()
        self._last: dict[str, NDArray[Any]] = {}

    def render(
        self, scene: Scene, flags: int, seg_node_map: Mapping[Node, Any] | None = None
    ) -> Any:
        """As `OffscreenRenderer.render`."""
        size = (
            integer("viewport_width", self.viewport_width, 1, 65536),
            integer("viewport_height", self.viewport_height, 1, 65536),
        )
        poses, node = instance("scene", scene, Scene)._world_poses(), scene.main_camera_node
        if node is None or node.camera is None:
            raise ValueError("the scene has no camera")
        projection = matrix(
            "projection", node.camera.get_projection_matrix(width=size[0], height=size[1])
        )
        camera = _camera(poses[node], projection)
        self._cache = self._cache.next_frame()
        placed = _placed(poses, (seg_node_map or {}) if flags & RenderFlags.SEG else poses)
        shading: Shading
        if flags & RenderFlags.DEPTH_ONLY:
            shading = Silhouettes(self._cache)
        elif flags & RenderFlags.SEG:
            shading = Segments(self._cache, seg_node_map or {})
        elif flags & RenderFlags.FLAT:
            shading = Flat(self._cache, placed)
        else:
            shading = Lit(self._cache, placed, poses, scene, flags)
        stage = clipless.Scene(
            camera=camera, lights=shading.lights, environment=shading.environment
        )
        for item in placed:
            self._add(stage, item, shading, flags, (projection, poses[node]))
        frame = clipless.render(
            stage,
            size=size,
            passes="depth",
            shade=not flags & RenderFlags.DEPTH_ONLY,
            samples=shading.samples,
            background=(0.0, 0.0, 0.0) if flags & RenderFlags.SEG else "transparent",
            tonemap="none",
            diagnose=False,
        )
        self._last = {"depth": frame.depth}
        if flags & RenderFlags.DEPTH_ONLY:
            return frame.depth
        if not flags & RenderFlags.SEG:
            codes = np.rint(floats("bg_color", scene.bg_color).clip(0, 1) * 255).astype(np.uint8)
            _native.flatten(frame.color, shading.codes, codes.tolist())
        self._last["color"] = frame.color[..., :3]
        return frame.color if flags & RenderFlags.RGBA else self._last["color"], frame.depth

    def _add(
        self, stage: clipless.Scene, item: Placed, shading: Shading, flags: int, view: Any
    ) -> None:
        primitive = item.primitive
        shows_backs = bool(flags & RenderFlags.SKIP_CULL_FACES) or (
            shading.heeds_materials and primitive.material.doubleSided
        )
        width = self.point_size if primitive.mode == GLTF.POINTS else 1.0
        fields = {**shading.material(item), "double_sided": shows_backs, "width": width}
        material = self._cache.get(tuple(fields.items()), (), lambda: clipless.Material(**fields))
        is_wire = shading.heeds_materials and _is_wireframe(primitive, flags)
        poses = item.pose[None] if primitive.poses is None else product(item.pose, primitive.poses)
        projection, world_from_camera = view
        if is_wire:
            for pose in poses:
                clip_from_model = projection @ np.linalg.solve(world_from_camera, pose)
                mesh = edges(primitive, shading.colors, None if shows_backs else clip_from_model)
                stage.add(mesh, material, pose=pose)
            return
        # A mirroring projection shows fronts as backs, which would be lit from the wrong side.
        is_mirrored = projection[0, 0] * projection[1, 1] < projection[0, 1] * projection[1, 0]
        mesh = geometry(self._cache, primitive, shading.colors, shows_backs and is_mirrored)
        for pose in poses:
            stage.add(mesh, material, pose=pose)

    def read_color_buf(self) -> NDArray[Any]:
        """The RGB of the last picture."""
        return self._read("color")

    def read_depth_buf(self) -> NDArray[Any]:
        """The depth of the last picture."""
        return self._read("depth")

    def _read(self, name: str) -> NDArray[Any]:
        if name not in self._last:
            raise ValueError(f"no {name} has been drawn")
        return self._last[name]

    def render_text(self, *arguments: Any, **keywords: Any) -> NoReturn:
        """Raises NotImplementedError."""
        raise NotImplementedError("text is not supported: write on the array with PIL or OpenCV")

    def delete(self) -> None:
        """Frees the meshes and textures that were kept ready."""
        self._cache, self._last = Cache(), {}

    def _refuse_glsl(self, *value: object) -> NoReturn:
        raise NotImplementedError(NO_GLSL)

    # Programs with shaders of their own replace this, or reach into it.
    _program_cache = property(_refuse_glsl, _refuse_glsl)


def _placed(poses: dict[Node, NDArray[Any]], shown: Mapping[Node, Any]) -> list[Placed]:
    return [
        Placed(node, primitive, pose)
        for node, pose in poses.items()
        if node.mesh and node.mesh.is_visible and node in shown
        for primitive in node.mesh.primitives
    ]


def _is_wireframe(primitive: Primitive, flags: int) -> bool:
    if primitive.mode < GLTF.TRIANGLES:
        return False
    if flags & (RenderFlags.ALL_WIREFRAME | RenderFlags.ALL_SOLID):
        return bool(flags & RenderFlags.ALL_WIREFRAME)
    return primitive.material.wireframe != bool(flags & RenderFlags.FLIP_WIREFRAME)


def _camera(pose: NDArray[Any], projection: NDArray[Any]) -> clipless.Camera:
    turn = floats("pose", pose, dtype=np.float64)[:3, :3]
    if np.abs(turn.T @ turn - np.eye(3)).max() > 1e-6 or np.linalg.det(turn) < 0:
        # A clipless camera only turns and moves, so the projection takes on the rest of the pose.
        rigid, (axes, upper) = pose.copy(), np.linalg.qr(turn[:, ::-1])
        back, up, _ = (axes * np.sign(np.diag(upper))).T
        rigid[:3, :3] = np.column_stack([np.cross(up, back), up, back])
        pose, projection = rigid, projection @ np.linalg.solve(pose, rigid)
    if not projection[3, :3].any() and projection[2, 2] < 0:
        # A weak-perspective matrix also sees behind its node. Programs take a depth above 0 to
        # mean a surface, so the camera steps back until everything that it sees is in front.
        near = (projection[2, 3] + projection[3, 3]) / projection[2, 2]
        if near <= 0:
            step = np.eye(4)
            step[2, 3] = DEFAULT_Z_NEAR - near
            pose, projection = product(pose, step), product(projection, step)
    return clipless.Camera.from_pose(pose, projection=projection)
