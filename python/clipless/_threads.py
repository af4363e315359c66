"""How many threads work, and how a batch is cut up for them."""

from collections.abc import Iterator

from . import _native
from ._arguments import integer


def threads() -> int:
    """The number of threads that draw."""
    return _native.threads()


def set_threads(count: int | None) -> None:
    """Sets the number of threads that draw in this process. The pixels stay the same.

    With None, the default, there are `RAYON_NUM_THREADS` of them, or else one a core.
    """
    _native.set_threads(0 if count is None else integer("count", count, 1, 1024))


def rounds(count: int) -> Iterator[slice]:
    """Cuts a batch into rounds that keep every thread busy. Ctrl-C is noticed between them."""
    step = 2 * threads()
    return (slice(start, start + step) for start in range(0, count, step))
