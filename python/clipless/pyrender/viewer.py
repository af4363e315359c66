"""pyrender's window, which is not supported."""

from typing import Any


class Viewer:
    """Raises NotImplementedError."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise NotImplementedError(
            "clipless.pyrender has no Viewer: draw with OffscreenRenderer, or export the model "
            "and look around it with the command `clipless view model.glb`"
        )
