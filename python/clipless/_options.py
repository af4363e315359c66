"""The command's flags as keyword arguments, and what they do to a scene."""

from __future__ import annotations

import os
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _color, _native
from ._arguments import FilePath, advice, image_size, instance, integer, number, numbers
from ._camera import Camera, checked_camera_fields
from ._color import Color
from ._light import Environment
from ._scene import Scene, Source, is_file, load, stage


class Options(TypedDict, total=False):
    """The keyword arguments of `render`. Each means what the command's flag of that name does."""

    #: Width and height. The default is a photograph's, a calibration's, the file's, or 1024x1024.
    size: ArrayLike | None
    #: "product" or "technical": a set of the arguments below, which override it.
    look: str | None
    #: 1, 4, 8 or 16.
    samples: int | None
    #: Draws this many times as wide and tall, and reduces in linear light. From 1 to 64.
    supersample: int | None
    #: For every texture: "nearest", "pixelated", "bilinear", "trilinear" or "anisotropic".
    filter: str | None
    #: A colour, "transparent", "environment", or a photograph as an H x W x 3 or 4 array.
    background: Color | None
    #: The only light: "studio", "fixed", "uniform" or "own".
    light: str | None
    #: A panorama's path, or an `Environment`.
    environment: FilePath | Environment | None
    #: "auto", "none", "neutral" or "aces".
    tonemap: str | None
    #: In stops.
    exposure: float | None
    #: True, or the colour of the edges.
    wireframe: bool | Color | None
    #: True, or the colour of the silhouettes, creases and borders.
    lines: bool | Color | None
    #: Shades every surface with no highlight or reflection.
    matte: bool | None
    #: Adds a soft shadow under the model.
    ground: bool | None
    #: Makes every light and the environment cast shadows.
    shadows: bool | None
    #: The passes look through surfaces that are less opaque than this, from 0 to 1.
    min_opacity: float | None
    #: Frames the scene from "three-quarter", "front", "back", "left", "right", "top" or "bottom".
    view: str | None
    #: Frames the scene from this many degrees round: 0 is the front, and 90 the right.
    azimuth: float | None
    #: Frames the scene from this many degrees up: 90 is the top.
    elevation: float | None
    #: Frames the scene this many times as large.
    zoom: float | None
    #: What framing takes in: "all" or "bulk".
    fit: str | None
    eye: ArrayLike | None
    target: ArrayLike | None
    up: ArrayLike | None
    #: The vertical field of view, in degrees.
    fov: float | None
    #: "orthographic" for a framed camera, or a kind and its numbers as in `Camera.projection`.
    projection: str | tuple[str, ArrayLike] | None
    near: float | None
    far: float | None
    #: The moment of the animation, in seconds.
    time: float | None
    #: These are as for `load`.
    model_up: str | None
    unit_box: bool | None
    scene: str | int | None
    animation: str | int | None
    variant: str | int | None
    root: FilePath | None
    point_size: float | None
    color: Color | None


_LOAD_OPTIONS = (
    "model_up",
    "unit_box",
    "scene",
    "animation",
    "variant",
    "root",
    "point_size",
    "color",
)
#: The options that say how a scene is framed, from whichever side.
_FRAMING = ("fit", "zoom")


class Shoot:
    """A source with the options applied, which is ready to be seen from any number of cameras."""

    def __init__(self, source: Source, options: Options) -> None:
        for name in options.keys() - Options.__optional_keys__:
            known = ["camera", "passes", *Options.__annotations__]
            raise TypeError(f"there is no argument `{name}`: {advice(name, known)}")
        self._options: dict[str, Any] = {k: v for k, v in options.items() if v is not None}
        if self._options.keys() >= {"light", "environment"}:
            raise ValueError("give `light` or `environment`, not both")
        self._scene = scene = self._read(source)
        self._handle = scene._snapshot()
        self._has_moved = scene._contents.has_moved or "time" in self._options
        self._framed_size = self._handle.size()
        #: What to put behind the picture.
        self.photograph: NDArray[np.uint8] | None = None
        self._image = self._image_fields()
        self._handle.change_image(self._image)
        if "time" in self._options:
            self._handle.set_time(number("time", self._options["time"]))
        if "light" in self._options:
            self._handle.relight(instance("light", self._options["light"], str))
        if (light := self._options.get("environment")) is not None:
            light = light if isinstance(light, Environment) else Environment(light)
            self._handle.set_environment(vars(light))

    def _read(self, source: Any) -> Scene:
        options = self._options
        choices = {name: options[name] for name in _LOAD_OPTIONS if name in options}
        if is_file(source):
            if isinstance(options.get("environment"), str | os.PathLike):
                choices["environment"] = options.pop("environment")
            choices["light"] = options.pop("light", None)
            return load(source, exposure=options.get("exposure"), **choices)
        allowed = (
            () if isinstance(source, Scene) else ("model_up", "unit_box", "point_size", "color")
        )
        if late := choices.keys() - allowed:
            width = ", or set `Material.width`" if min(late) == "point_size" else ""
            raise ValueError(
                f"`{min(late)}` applies only as a file is read: give it to `load`{width}"
            )
        return source if isinstance(source, Scene) else stage(source, **choices)

    def _image_fields(self) -> dict[str, Any]:
        fields = {
            name: check(name, self._options[name])
            for name, check in _IMAGE_CHECKS.items()
            if name in self._options
        }
        background = self._options.get("background")
        if isinstance(background, str) and background in ("transparent", "environment"):
            fields["background"] = background
        elif background is not None and (
            isinstance(background, str) or numbers("background", background).ndim < 2
        ):
            fields["background"] = _color.color("background", background)
        elif background is not None:
            self.photograph = _color.rgba8("background", background)
            size = self.photograph.shape[1::-1]
            if fields.setdefault("size", size) != size:
                raise ValueError(f"`background` is {size} pixels, but `size` is {fields['size']}")
            fields["background"] = "transparent"
        return fields

    def aim(self, camera: Camera | str | int | None) -> _native.Scene:
        """A copy of the scene, seen from `camera` as the other options change it."""
        handle, options = self._handle.copy(), self._options
        view = self._view()
        if camera is not None and view is not None:
            raise ValueError("give `camera` or `view`, not both; angles count as a `view`")
        if camera is None and view is None:
            camera = self._scene.camera
        if camera is not None:
            self._choose(handle, camera)
        elif self._scene._is_framed and self._needs_framing(handle.size()):
            handle.fit_camera(None)
        is_fitted = view is not None or (camera is None and self._scene._is_framed)
        fields = self._camera_fields(is_fitted and not options.keys() & {"eye", "target"})
        handle.change_camera({name: fields[name] for name in _FRAMING if name in fields})
        if isinstance(view, tuple):
            handle.fit_camera_from(view[0], view[1] or 0.0)
        elif view is not None:
            handle.fit_camera(view)
        # These are in the world, whatever carries the camera.
        is_moved = fields.keys() & {"eye", "target", "up"}
        if is_moved and handle.unmount_camera()["projection"][0] == "clip":
            fields.setdefault("projection", Camera.projection)
        handle.change_camera(fields)
        if fields.get("refits"):
            handle.fit_camera(None)
        return handle

    def around(self, count: int) -> list[Camera]:
        """Cameras all round the scene. The options that frame it are spent on them."""
        handle, options, angles = self._handle.copy(), self._options, self._view() or (0.0, None)
        if isinstance(angles, str) or options.keys() & {"eye", "target", "up"}:
            raise ValueError("`views` cannot go with `view`, `eye`, `target` or `up`")
        handle.change_camera(self._camera_fields(frames_itself=True))
        cameras = handle.cameras_around(integer("views", count, 1, 100_000), angles)
        for name in ("azimuth", "elevation", *_FRAMING):
            options.pop(name, None)
        if isinstance(options.get("projection"), str):
            del options["projection"]
        return [Camera._wrap(fields) for fields in cameras]

    def _view(self) -> str | tuple[float, float | None] | None:
        """The side to frame the scene from: its name, or an azimuth and any elevation."""
        options = self._options
        if not options.keys() & {"azimuth", "elevation"}:
            return instance("view", options["view"], str) if "view" in options else None
        if options.keys() & {"view", "eye", "target"}:
            raise ValueError("`azimuth` and `elevation` cannot go with `view`, `eye` or `target`")
        elevation = number("elevation", options["elevation"]) if "elevation" in options else None
        return number("azimuth", options.get("azimuth", 0)), elevation

    def _needs_framing(self, size: tuple[int, int]) -> bool:
        (width, height), (framed_width, framed_height) = size, self._framed_size
        return self._has_moved or width * framed_height != height * framed_width

    def _choose(self, handle: _native.Scene, camera: object) -> None:
        if isinstance(camera, str | int | np.integer):
            handle.select_camera(str(camera))
            return
        camera = instance("camera", camera, Camera)
        handle.reset_camera()
        handle.change_camera(vars(camera))
        kind, lens = camera.projection
        if kind == "pinhole" and "size" not in self._image:
            handle.change_image({"size": image_size("projection", lens[4:])})

    def _camera_fields(self, frames_itself: bool) -> dict[str, Any]:
        """What the options change of a camera, and under "refits" whether to frame it again."""
        options = self._options
        names = ("eye", "target", "up", "projection", "near", "far")
        fields = {name: options[name] for name in names if name in options}
        if "view" in options and fields.keys() & {"eye", "target"}:
            raise ValueError("`view` places the camera, so it cannot go with `eye` or `target`")
        if isinstance(fields.get("projection"), str) and fields["projection"] == "orthographic":
            if not frames_itself:
                raise ValueError('a placed camera needs `projection=("orthographic", HEIGHT)`')
            fields["projection"] = ("orthographic", 1.0)
        elif "projection" in fields:
            frames_itself = False
        if "fov" in options:
            if "projection" in fields:
                raise ValueError("give `fov` or `projection`, not both")
            fields["projection"] = ("perspective", number("fov", options["fov"]))
        fields = checked_camera_fields(fields)
        for name in filter(options.__contains__, _FRAMING):
            if not frames_itself:
                raise ValueError(f"the camera is placed already, so `{name}` has nothing to do")
            fields[name] = number(name, options[name]) if name == "zoom" else options[name]
        fields["refits"] = frames_itself and bool(fields.keys() & {"projection", "up", *_FRAMING})
        return fields


def _ink(name: str, value: bool | Color) -> tuple[float, ...] | None:
    if isinstance(value, bool | np.bool_):
        return _color.color(name, "black") if value else None
    return _color.color(name, value)


_IMAGE_CHECKS: dict[str, Any] = {
    "size": image_size,
    "samples": lambda name, value: integer(name, value, 1, 16),
    "supersample": lambda name, value: integer(name, value, 1, 64),
    "filter": lambda name, value: instance(name, value, str),
    "tonemap": lambda name, value: instance(name, value, str),
    "exposure": number,
    "look": lambda name, value: instance(name, value, str),
    "min_opacity": number,
    "wireframe": _ink,
    "lines": _ink,
    "matte": lambda _, value: bool(value),
    "ground": lambda _, value: bool(value),
    "shadows": lambda _, value: bool(value),
}
