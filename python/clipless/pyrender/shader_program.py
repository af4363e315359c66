"""pyrender's GLSL programs, which are not supported."""

from typing import Any

NO_GLSL = (
    "clipless.pyrender has no OpenGL, and cannot run GLSL: get normals and ids from "
    "clipless.render(passes=...), or shade in NumPy with clipless.rasterize and clipless.interpolate"
)


class ShaderProgram:
    """Raises NotImplementedError."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise NotImplementedError(NO_GLSL)


class ShaderProgramCache(ShaderProgram):
    """Raises NotImplementedError."""
