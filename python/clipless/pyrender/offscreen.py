"""Draws scenes into arrays."""

from collections.abc import Mapping
from typing import Any

from ._properties import Checked, real
from .constants import RenderFlags
from .node import Node
from .renderer import Renderer
from .scene import Scene


class OffscreenRenderer:
    """Draws pictures of one size. It is cheap to make, and works in any thread or process.

    It keeps the meshes and textures of its last frame ready. So, as in pyrender, it does not see a
    change made inside one of their arrays; it does see an array that is replaced.

    `samples` is an addition to pyrender, which always takes 4 in a pixel. It may be 1, 4, 8 or 16.
    With 1 there is no antialiasing, and the colour and the depth are found together, which is quicker.
    """

    viewport_width = Checked(lambda _, value: int(value))
    viewport_height = Checked(lambda _, value: int(value))
    point_size = real()

    def __init__(
        self,
        viewport_width: int,
        viewport_height: int,
        point_size: float = 1.0,
        *,
        samples: int = 4,
    ) -> None:
        self.viewport_width, self.viewport_height = viewport_width, viewport_height
        self.point_size, self.samples = point_size, samples
        self._renderer = Renderer(viewport_width, viewport_height, point_size)

    def render(
        self,
        scene: Scene,
        flags: int = RenderFlags.NONE,
        seg_node_map: Mapping[Node, Any] | None = None,
    ) -> Any:
        """Returns the colour and the depth, or with `DEPTH_ONLY` the depth alone.

        The colour is uint8 H x W x 3, or x 4 with `RGBA`. The depth is float32 H x W, along the view
        axis, and 0 where there is nothing. With `SEG`, `seg_node_map` gives the colour of each node
        that is drawn, from 0 to 255.
        """
        renderer = self._renderer
        renderer.viewport_width, renderer.viewport_height = (
            self.viewport_width,
            self.viewport_height,
        )
        renderer.point_size, renderer.samples = self.point_size, self.samples
        return renderer.render(scene, flags | RenderFlags.OFFSCREEN, seg_node_map)

    def delete(self) -> None:
        """Frees the meshes and textures that were kept ready."""
        self._renderer.delete()
