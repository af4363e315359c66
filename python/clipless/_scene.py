"""Scenes: loaded or built, and changed between frames."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import IO, Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _color, _native, _trimesh
from ._arguments import FilePath, advice, instance, matrix, number, warn
from ._camera import Camera
from ._color import Color
from ._light import Environment, Light
from ._material import Material
from ._mesh import Mesh
from ._object import Contents, Object, Part, clay

#: A model or a scene file: its path, its bytes, or an open binary file.
File = FilePath | bytes | bytearray | memoryview | IO[bytes]

_IDENTITY = np.eye(4).tolist()


class Scene:
    """Objects, lights and a camera. The world is right-handed, with +y up.

    Attributes:
        camera: A `Camera`, or the name or index of one of `cameras`. With None, it is a scene
            file's own, or else one that frames the scene each time that it is drawn.
        lights: A list of `Light`. With none and no environment, the scene is lit as in a studio.
        choices: The names of a glTF file's "scenes", "animations" and "variants", for `load`.
    """

    __slots__ = ("_contents", "_is_framed", "_own_lights", "camera", "choices", "lights")

    def __init__(
        self,
        *,
        camera: Camera | None = None,
        lights: Iterable[Light] = (),
        environment: Environment | None = None,
    ) -> None:
        self._contents = Contents(_native.Scene(), has_moved=True)
        self._is_framed = True
        #: The lights that the native scene has, which `lights` may have moved on from.
        self._own_lights: list[Light] = []
        self.camera: Camera | str | int | None = camera
        self.lights = list(lights)
        self.choices: dict[str, list[str]] = {}
        self.environment = environment

    @classmethod
    def _wrap(cls, handle: _native.Scene, is_framed: bool) -> Scene:
        scene = cls()
        scene._contents, scene._is_framed = Contents(handle), is_framed
        scene._read_lights()
        return scene

    def _read_lights(self) -> None:
        for fields in self._contents.handle.lights()[len(self._own_lights) :]:
            index = fields.pop("parent")
            # A file may give an infinite range, which is the same as none.
            fields["range"] = None if fields["range"] == np.inf else fields["range"]
            light = Light(**fields, parent=None if index is None else Object(self._contents, index))
            self._own_lights.append(light)
            self.lights.append(light)

    def _index_of(self, parent: Object | None) -> int | None:
        if parent is None:
            return None
        if instance("parent", parent, Object)._contents is not self._contents:
            raise ValueError("`parent` is an object of another scene")
        return parent._index

    def _snapshot(self) -> _native.Scene:
        """A native copy, which shares the meshes and textures, and which no other thread has."""
        handle, lights = self._contents.handle.copy(), list(self.lights)
        if lights != self._own_lights:
            checked = [instance("lights", light, Light) for light in lights]
            handle.set_lights([vars(x) | {"parent": self._index_of(x.parent)} for x in checked])
        return handle

    def add(
        self,
        source: Source | None = None,
        material: Material | None = None,
        *,
        pose: ArrayLike | None = None,
        parent: Object | None = None,
        name: str = "",
    ) -> Object:
        """Adds an object and returns it.

        Args:
            source: A mesh or a trimesh geometry. A file or a scene becomes a group that carries
                its objects, lights and cameras, and None an empty group.
            material: Replaces the source's own. A bare mesh is otherwise the grey of a bare model.
            pose: The 4x4 matrix from the object's space to its parent's, or to the world.
            parent: The object that carries it.
            name: What `scene[name]` finds it by.
        """
        rows = _IDENTITY if pose is None else matrix("pose", pose)
        carrier, handle = self._index_of(parent), self._contents.handle
        if material is not None:
            instance("material", material, Material)
        part = _part(source)
        model = None if part or source is None else _model(source)
        added = Object(self._contents, handle.add(instance("name", name, str), carrier, rows))
        self._contents.has_moved = True
        if part:
            added.parts = [(part.mesh, material or part.material)]
        elif model is not None:
            handle.graft(model._snapshot(), added._index)
            self._read_lights()
            for child in self.objects[added._index + 1 :] if material else ():
                child.parts = [(mesh, material) for mesh, _ in child.parts if material]
        return added

    @property
    def objects(self) -> tuple[Object, ...]:
        """Every object, groups included."""
        count = len(self._contents.handle.names())
        return tuple(Object(self._contents, index) for index in range(count))

    def __getitem__(self, name: str) -> Object:
        """The first object with this name."""
        names = self._contents.handle.names()
        if name not in names:
            known = list(dict.fromkeys(filter(None, names)))
            raise KeyError(f"no object is named {name!r}: {advice(name, known)}")
        return Object(self._contents, names.index(name))

    def __contains__(self, name: object) -> bool:
        return name in self._contents.handle.names()

    @property
    def environment(self) -> Environment | None:
        """The light from all around."""
        fields = self._contents.handle.environment()
        return None if fields is None else Environment(**fields)

    @environment.setter
    def environment(self, value: Environment | None) -> None:
        fields = None if value is None else vars(instance("environment", value, Environment))
        self._contents.handle.set_environment(fields)

    @property
    def time(self) -> float | None:
        """The moment of the animation, in seconds. With None, everything is at rest."""
        return self._contents.handle.time()

    @time.setter
    def time(self, seconds: float | None) -> None:
        self._contents.handle.set_time(None if seconds is None else number("time", seconds))
        self._contents.has_moved = True

    @property
    def duration(self) -> float:
        """The length of the animation, in seconds."""
        return self._contents.handle.duration()

    @property
    def cameras(self) -> list[str]:
        """The names of the cameras that were loaded. One with no name is chosen by its index."""
        return self._contents.handle.camera_names()

    @property
    def bounds(self) -> NDArray[np.float64] | None:
        """The lowest and the highest corner of what is drawn, as 2 x 3, if anything is."""
        corners = self._contents.handle.copy().bounds()
        return None if corners is None else np.array(corners)

    def __copy__(self) -> Scene:
        """A scene that can be changed apart from this one. Meshes and textures are shared."""
        scene = self._wrap(self._snapshot(), self._is_framed)
        scene._contents.has_moved = self._contents.has_moved
        scene._contents.parts = dict(self._contents.parts)
        scene.camera, scene.choices = self.camera, self.choices
        return scene

    def __deepcopy__(self, memo: object) -> Scene:
        return self.__copy__()

    def __repr__(self) -> str:
        return f"<clipless.Scene of {len(self.objects)} objects and {len(self.lights)} lights>"


class _Trimesh(Protocol):
    @property
    def vertices(self) -> Any: ...


class _TrimeshScene(Protocol):
    @property
    def graph(self) -> Any: ...


#: Anything that can be drawn.
Source = File | Mesh | Scene | _Trimesh | _TrimeshScene


def load(
    file: File,
    *,
    name: str | None = None,
    companions: Mapping[str, bytes] | None = None,
    root: FilePath | None = None,
    model_up: str | None = None,
    unit_box: bool = False,
    scene: str | int | None = None,
    animation: str | int | None = None,
    variant: str | int | None = None,
    environment: FilePath | None = None,
    exposure: float | None = None,
    point_size: float | None = None,
    color: Color | None = None,
    light: str | None = None,
) -> Scene:
    """Reads a model or a scene file, to draw it many times or to change it.

    Args:
        file: A path, bytes, or an open binary file.
        name: What to call bytes, whose extension helps to tell their format.
        companions: The files that bytes refer to, such as textures, by their relative paths.
        root: Confines every reference within this folder. Bytes can refer to files on disk only
            if it is given.
        model_up: The model's axis that points up: "x", "y", "z", "-x", "-y" or "-z".
        unit_box: Centres the model on the origin, and scales its longest side to 1.
        scene: A glTF file's scene, by name or index.
        animation: A glTF or FBX file's animation, by name or index.
        variant: A glTF file's material variant, by name or index.
        environment: A panorama that replaces the file's environment.
        exposure: In stops. Giving one keeps a model's lights in their true units.
        point_size: The width of every point, in pixels.
        color: The colour of surfaces that the file gives none.
        light: The only light: "studio", "fixed", "uniform" or "own".

    Raises:
        OSError: If a file cannot be read.
        ValueError: If a file is damaged, unsupported or past a limit.
    """
    choices = {"scene": scene, "animation": animation, "variant": variant}
    options: dict[str, Any] = {key: str(x) for key, x in choices.items() if x is not None}
    options |= {"companions": companions, "root": root, "model_up": model_up}
    options["environment"] = environment
    options["unit_box"] = bool(unit_box)
    options["exposure"] = None if exposure is None else number("exposure", exposure)
    options["point_size"] = None if point_size is None else number("point_size", point_size)
    options["color"] = None if color is None else _color.color("color", color)
    options["light"] = light
    options = {key: value for key, value in options.items() if value is not None}
    if isinstance(file, str | os.PathLike):
        handle, found = _native.Scene.load(file, None, options)
    else:
        own_name = getattr(file, "name", None)
        name = name or (os.path.basename(own_name) if isinstance(own_name, str) else "input")
        handle, found = _native.Scene.load(name, _bytes(file), options)
    warn(found.pop("warnings"))
    loaded = Scene._wrap(handle, found.pop("framed"))
    loaded.choices = found
    return loaded


def is_file(source: object) -> bool:
    """Whether `load` takes it."""
    is_open = callable(getattr(source, "read", None))
    return is_open or isinstance(source, str | os.PathLike | bytes | bytearray | memoryview)


def _bytes(file: Any) -> bytes:
    data = file.read() if hasattr(file, "read") else file
    if not isinstance(data, bytes | bytearray | memoryview):
        raise TypeError(f"`file` must be a path, bytes or a binary file, not {type(file).__name__}")
    return bytes(data)


def _part(source: object) -> Part | None:
    """The source as one mesh, if that is what it is."""
    if isinstance(source, Mesh):
        return Part(source, clay(source))
    return _trimesh.part(source) if _trimesh.is_geometry(source) else None


def _model(source: Any) -> Scene:
    """The source as a scene, if it is not one mesh."""
    if isinstance(source, Scene):
        return source
    if is_file(source):
        return load(source)
    if not _trimesh.is_scene(source):
        raise TypeError(
            "`source` must be a path, bytes, a Mesh of arrays, a Scene or a trimesh object, "
            f"not {type(source).__name__}"
        )
    scene = Scene()
    for name, pose, (mesh, material) in _trimesh.nodes(source):
        scene.add(mesh, material, pose=pose, name=name)
    return scene


def stage(source: Source, **options: Any) -> Scene:
    """A mesh or a trimesh object, set up as a model file is."""
    if part := _part(source):
        scene = Scene()
        scene.add(*part)
    else:
        scene = _model(source)
    if "point_size" in options:
        options["point_size"] = number("point_size", options["point_size"])
    if "color" in options:
        options["color"] = _color.color("color", options["color"])
    return Scene._wrap(scene._contents.handle.staged(options), is_framed=True)
