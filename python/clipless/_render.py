"""The calls that draw."""

from __future__ import annotations

import functools
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _color, _native
from ._arguments import advice, warn
from ._camera import Camera
from ._frame import PASSES, Frame
from ._options import Options, Shoot
from ._scene import Source
from ._threads import rounds

if TYPE_CHECKING:
    from typing_extensions import Unpack


def render(
    source: Source,
    *,
    camera: Camera | str | int | None = None,
    passes: str | Iterable[str] = (),
    shade: bool = True,
    diagnose: bool = True,
    **options: Unpack[Options],
) -> Frame:
    """Draws one picture, with the pixels that the `clipless render` command gives.

    Args:
        source: The path or the bytes of a model or a scene file, a `Mesh`, a trimesh object, or a
            `Scene`. One with no camera or lights of its own is framed and lit.
        camera: A `Camera`, or the name or index of one of the source's.
        passes: Any of "depth", "normals", "camera_normals", "base_color", "ids" and
            "triangle_ids", to draw beside the colour.
        shade: With False, the colour is left out and only the passes are drawn.
        diagnose: Whether to warn, with the cause, of a picture that is empty, black or burnt out.
        **options: The command's flags, which `Options` describes: size=(width, height), look,
            samples, supersample, filter, background, light, environment, tonemap, exposure,
            wireframe, lines, matte, ground, shadows, min_opacity, view, azimuth, elevation, zoom,
            fit, eye, target, up, fov, projection, near, far, time, model_up, unit_box, scene,
            animation, variant, root, point_size and color.

    Raises:
        OSError: If a file cannot be read.
        ValueError: If a file or an argument makes no sense.
    """
    frames = render_many(source, [camera], passes=passes, shade=shade, diagnose=diagnose, **options)
    return frames[0]


def render_many(
    source: Source,
    cameras: Iterable[Camera | str | int | None] | None = None,
    *,
    views: int | None = None,
    passes: str | Iterable[str] = (),
    shade: bool = True,
    diagnose: bool = True,
    **options: Unpack[Options],
) -> list[Frame]:
    """Draws a frame for each camera, in parallel. In all else it is like `render`.

    In place of `cameras`, `views` spreads that many around the source, as `--views` does.
    """
    if (cameras is None) == (views is None):
        raise TypeError("give either `cameras`, a list of cameras, or `views`, their number")
    if isinstance(cameras, str) or not isinstance(cameras, Iterable | None):
        raise TypeError(f"`cameras` must be a list of cameras, not {type(cameras).__name__}")
    names, shoot = _pass_names(passes, shade), Shoot(source, options)
    cameras = shoot.around(views or 0) if cameras is None else list(cameras)
    frames = []
    for some in rounds(len(cameras)):
        scenes = [shoot.aim(camera) for camera in cameras[some]]
        targets = [_allocate(names, scene.size()) for scene in scenes]
        for arrays, drawn in zip(targets, _native.draw(scenes, targets, bool(diagnose))):
            warn(filter(None, [drawn["warning"]]))
            if shoot.photograph is not None and "color" in arrays:
                _color.lay_over(arrays["color"], shoot.photograph)
            frames.append(Frame(arrays, drawn))
    return frames


def _pass_names(passes: str | Iterable[str], shade: bool) -> list[str]:
    if not isinstance(passes, Iterable):
        raise TypeError(f"`passes` must be a list of names, not {type(passes).__name__}")
    names = ["color"] * bool(shade) + ([passes] if isinstance(passes, str) else list(passes))
    for name in names:
        if not isinstance(name, str) or name not in PASSES:
            raise ValueError(f"`passes` has the unknown pass {name!r}: {advice(name, PASSES)}")
    if not names:
        raise ValueError("with `shade=False` and no `passes`, there is nothing to draw")
    return names


def _allocate(names: list[str], size: tuple[int, int]) -> dict[str, NDArray[Any]]:
    width, height = size
    arrays = {name: np.empty((height, width, *PASSES[name][1]), PASSES[name][0]) for name in names}
    _keep_heap(sum(array.nbytes for array in arrays.values()))
    return arrays


@functools.lru_cache(maxsize=8)
def _keep_heap(size: int) -> None:
    """Lets the next frame reuse the memory of one that has been dropped.

    glibc gives free memory back to the system once there is twice as much as the largest block
    that it has unmapped. Colour and depth together reach that, and faulting their pages in again
    would take a fifth of a frame. Freeing one block of a frame's size raises the limit, up to
    glibc's own cap of 32 MiB. The block is never touched.
    """
    np.empty(min(size, 30 << 20), np.uint8)
