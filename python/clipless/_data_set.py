"""Cameras to and from nerfstudio's `transforms.json`."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path, PurePath

from numpy.typing import ArrayLike

from . import _native
from ._arguments import FilePath, image_size, instance, warn
from ._camera import Camera
from ._frame import Frame


def save_transforms(path: FilePath, frames: Mapping[str, Frame]) -> None:
    """Writes the frames' cameras, as the command's `--transforms` does. It writes no picture.

    `frames` maps the path of each picture, from the folder of `path`, to its frame.
    """
    if not isinstance(frames, Mapping):
        raise TypeError("`frames` must be a dictionary from each picture's path to its frame")
    pictures = [
        (vars(instance("frames", frame, Frame).camera), frame._size, PurePath(name).as_posix())
        for name, frame in frames.items()
    ]
    Path(path).write_text(_native.transforms_json(pictures), "utf-8")


def load_transforms(path: FilePath, size: ArrayLike = (1024, 1024)) -> list[Camera]:
    """Reads the cameras that the command's `--cameras` does, for `render_many`.

    `size` is the picture's width and height for a file that gives only a field of view.
    """
    cameras, warnings = _native.load_transforms(path, image_size("size", size))
    warn(warnings)
    return [Camera._wrap(fields) for fields in cameras]
