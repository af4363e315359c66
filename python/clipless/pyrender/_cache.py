"""What a renderer keeps from one frame to the next."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")
_Entries = dict[Hashable, tuple[object, Any]]


class Cache:
    """What has been built for this frame and for the last. Anything older is dropped."""

    def __init__(self, last: _Entries | None = None) -> None:
        self._last = last or {}
        self._now: _Entries = {}

    def next_frame(self) -> Cache:
        """The cache for the frame after this one."""
        return Cache(self._now)

    def get(self, key: Hashable, sources: tuple[object, ...], build: Callable[[], T]) -> T:
        """What `build` made, or makes, for an equal `key` and the very same `sources`."""
        # The entry keeps its sources alive, so that no other object can take one's id.
        key = key, *map(id, sources)
        entry = self._now.get(key) or self._last.get(key) or (sources, build())
        self._now[key] = entry
        value: T = entry[1]
        return value
