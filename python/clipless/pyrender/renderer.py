"""Turns a pyrender scene into a clipless one, and draws it."""

from collections.abc import Iterable, Mapping
from itertools import chain
from typing import Any, NoReturn

from numpy.typing import NDArray

import clipless

from .. import _native
from .._arguments import floats, instance, integer, product
from ._cache import Cache
from ._geometry import edges, geometry
from ._lit import Lit
from ._properties import real
from ._shading import Flat, Placed, Segments, Shading, Silhouettes, to_codes
from ._viewpoint import Viewpoint
from .constants import GLTF, RenderFlags
from .node import Node
from .primitive import Primitive
from .scene import Scene
from .shader_program import NO_GLSL

#: A mesh, its material, and the poses at which it is drawn.
_Instanced = tuple[clipless.Mesh, clipless.Material, Iterable[NDArray[Any]]]


class Renderer:
    """What an `OffscreenRenderer` draws with. It has no window, so it always returns arrays."""

    point_size = real()

    def __init__(self, viewport_width: int, viewport_height: int, point_size: float = 1.0) -> None:
        self.viewport_width, self.viewport_height = viewport_width, viewport_height
        self.point_size, self.samples = point_size, 4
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
        poses = instance("scene", scene, Scene)._world_poses()
        viewpoint = Viewpoint(scene.main_camera_node, poses, size)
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
        parts = [part for item in placed for part in self._parts(item, shading, flags, viewpoint)]
        frame = clipless.render(
            self._stage(parts, shading),
            camera=viewpoint.camera,
            size=size,
            passes="depth",
            shade=not flags & RenderFlags.DEPTH_ONLY,
            samples=self.samples if shading.is_antialiased else 1,
            background=(0.0, 0.0, 0.0) if flags & RenderFlags.SEG else "transparent",
            tonemap="none",
            diagnose=False,
        )
        self._last = {"depth": frame.depth}
        if flags & RenderFlags.DEPTH_ONLY:
            return frame.depth
        if not flags & RenderFlags.SEG:
            _native.flatten(frame.color, shading.codes, self._background(scene.bg_color))
        self._last["color"] = frame.color[..., :3]
        return frame.color if flags & RenderFlags.RGBA else self._last["color"], frame.depth

    def _parts(
        self, item: Placed, shading: Shading, flags: int, viewpoint: Viewpoint
    ) -> list[_Instanced]:
        cache, primitive = self._cache, item.primitive
        shows_backs = bool(flags & RenderFlags.SKIP_CULL_FACES) or (
            shading.heeds_materials and primitive.material.doubleSided
        )
        width = self.point_size if primitive.mode == GLTF.POINTS else 1.0
        fields = {**shading.material(item), "double_sided": shows_backs, "width": width}
        material = cache.get(tuple(fields.items()), (), lambda: clipless.Material(**fields))
        poses = cache.get(item.pose.tobytes(), (primitive.poses,), lambda: _instances(item))
        if not (shading.heeds_materials and _is_wireframe(primitive, flags)):
            # A mirroring projection shows fronts as backs, which would be lit from the wrong side.
            is_reversed = shows_backs and viewpoint.is_mirrored
            return [(geometry(cache, primitive, shading.colors, is_reversed), material, poses)]
        if shows_backs:
            return [(edges(cache, primitive, shading.colors, None), material, poses)]
        return [
            (edges(cache, primitive, shading.colors, viewpoint.clip_from(pose)), material, [pose])
            for pose in poses
        ]

    def _stage(self, parts: list[_Instanced], shading: Shading) -> clipless.Scene:
        """The clipless scene, which is the last frame's if only the camera has moved."""

        def build() -> clipless.Scene:
            stage = clipless.Scene(lights=shading.lights, environment=shading.environment)
            for mesh, material, poses in parts:
                for pose in poses:
                    stage.add(mesh, material, pose=pose)
            return stage

        things = *chain.from_iterable(parts), *shading.lights, shading.environment
        return self._cache.get("stage", things, build)

    def _background(self, rgba: NDArray[Any]) -> tuple[int, ...]:
        key = "background", rgba.tobytes()
        return self._cache.get(key, (), lambda: to_codes(floats("bg_color", rgba).clip(0, 1)))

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


def _instances(item: Placed) -> NDArray[Any]:
    """Each pose in the world at which the primitive is drawn."""
    return (
        item.pose[None]
        if item.primitive.poses is None
        else product(item.pose, item.primitive.poses)
    )
