"""An exact CPU rasterizer that draws the same pixels on every machine.

    frame = clipless.render("model.glb", size=(640, 480), passes=["depth"])
    frame.color, frame.depth

`render` draws a file, a `Mesh`, a trimesh object or a `Scene`. `rasterize` and `interpolate` are
the rasterizer alone, and `clipless.pyrender` runs programs that were written for pyrender.
"""

from ._arguments import CliplessWarning
from ._camera import Camera
from ._data_set import load_transforms, save_transforms
from ._frame import CameraMatrices, Frame, assert_golden
from ._light import Environment, Light
from ._material import Material, Texture
from ._mesh import Mesh
from ._native import __version__ as __version__
from ._object import Object, Part
from ._options import Options
from ._raster import Hits, interpolate, rasterize
from ._render import render, render_many
from ._scene import Scene, load
from ._threads import set_threads, threads

__all__ = [
    "Camera",
    "CameraMatrices",
    "CliplessWarning",
    "Environment",
    "Frame",
    "Hits",
    "Light",
    "Material",
    "Mesh",
    "Object",
    "Options",
    "Part",
    "Scene",
    "Texture",
    "assert_golden",
    "interpolate",
    "load",
    "load_transforms",
    "rasterize",
    "render",
    "render_many",
    "save_transforms",
    "set_threads",
    "threads",
]
