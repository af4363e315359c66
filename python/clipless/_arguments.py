"""Checks arguments, and converts them to what the native module takes.

Every error names the argument at fault. A few plain numbers are checked without NumPy, whose calls
are slow once a picture has pushed them out of the cache.
"""

import difflib
import os
import sys
import warnings
from collections.abc import Collection, Iterable
from types import FrameType
from typing import Any, TypeGuard, TypeVar

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

FilePath = str | os.PathLike[str]
#: The length of each axis. A letter stands for any length.
Shape = tuple[int | str, ...]
#: A 4x4 matrix, row by row.
Rows = list[list[float]]
T = TypeVar("T")

#: The most pixels along one side of a picture.
LONGEST_SIDE = 65536


class CliplessWarning(UserWarning):
    """A fault that did not stop the work, such as a missing texture or an empty picture."""


def warn(messages: Iterable[str]) -> None:
    """Warns at the line of the caller's program that entered this package."""
    for message in messages:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame and frame.f_code.co_filename.startswith(os.path.dirname(__file__) + os.sep):
            frame, level = frame.f_back, level + 1
        warnings.warn(message, CliplessWarning, stacklevel=level)


def numbers(name: str, value: ArrayLike, *shapes: Shape) -> NDArray[Any]:
    """An array of real numbers in its own dtype, with one of `shapes` if any are given."""
    try:
        array = np.asarray(value)
        if array.dtype.kind == "O":
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError, RuntimeError) as error:
        kind = ValueError if isinstance(error, ValueError) else TypeError
        raise kind(f"`{name}` is not an array of numbers: {error}") from None
    if array.dtype.kind not in "buif" or value is None:
        found = "None" if value is None else array.dtype
        raise TypeError(f"`{name}` must hold real numbers, not {found}")
    if array.shape == (0,) and shapes and shapes[0][1:] and isinstance(shapes[0][0], str):
        return array.reshape([0 if isinstance(length, str) else length for length in shapes[0]])
    if shapes and not any(_fits(array.shape, shape) for shape in shapes):
        wanted = " or ".join(str(shape).replace("'", "") for shape in shapes)
        raise ValueError(f"`{name}` has the shape {array.shape}; it must be {wanted}")
    return array


def _fits(found: tuple[int, ...], shape: Shape) -> bool:
    return len(found) == len(shape) and all(
        isinstance(wanted, str) or wanted == length for length, wanted in zip(found, shape)
    )


def packed(array: ArrayLike, dtype: DTypeLike) -> NDArray[Any]:
    """The array in C order, aligned and of that dtype. It is copied only if it has to be."""
    result = np.asarray(array, dtype, order="C")
    return result if result.flags.aligned else result.copy()


def refuse(name: str, array: NDArray[Any], is_bad: NDArray[np.bool_], rule: str) -> ValueError:
    """An error that points at the first bad element."""
    place = tuple(np.argwhere(is_bad)[0].tolist())
    return ValueError(f"`{name}{list(place) or ''}` is {array[place]}; it must be {rule}")


def floats(
    name: str, value: ArrayLike, *shapes: Shape, dtype: DTypeLike = np.float32
) -> NDArray[Any]:
    """A packed array of finite floats."""
    given = numbers(name, value, *shapes)
    if given.dtype == dtype:
        array = packed(given, dtype)
    else:
        with np.errstate(over="ignore"):
            array = packed(given, dtype)
    if not np.isfinite(array).all():
        raise refuse(name, given, ~np.isfinite(array), f"a finite {array.dtype}")
    return array


def indices(name: str, value: ArrayLike, shape: Shape, vertices: int) -> NDArray[np.uint32]:
    """A packed array of indices of vertices."""
    array = numbers(name, value, shape)
    if array.dtype.kind == "f" and (array != np.floor(array)).any():
        raise refuse(name, array, array != np.floor(array), "a whole number")
    if array.size and (array.min().item() < 0 or array.max().item() >= vertices):
        wide = array.astype(np.float64)
        rule = f"the index of one of the {vertices} vertices"
        raise refuse(name, array, (wide < 0) | (wide >= vertices), rule)
    return packed(array, np.uint32)


def is_plain(value: object, *lengths: int) -> TypeGuard[tuple[float, ...] | list[float]]:
    """Whether it is a tuple or a list of that many floats, which float32 can hold too."""
    if not (isinstance(value, (tuple, list)) and len(value) in lengths):
        return False
    return set(map(type, value)) == {float} and sum(map(abs, value)) < 1e38


def vector(name: str, value: ArrayLike, *lengths: int) -> tuple[float, ...]:
    """A few finite numbers."""
    if is_plain(value, *lengths):
        return tuple(value)
    shapes = ((length,) for length in lengths)
    return tuple(floats(name, value, *shapes, dtype=np.float64).tolist())


def position(name: str, value: ArrayLike) -> tuple[float, ...]:
    """A homogeneous position, whose w is 1 unless it is given."""
    return (*vector(name, value, 3, 4), 1.0)[:4]


def matrix(name: str, value: ArrayLike) -> Rows:
    """A finite 4x4 matrix."""
    rows: Rows = value.tolist() if type(value) is np.ndarray and value.shape == (4, 4) else []
    if not (rows and is_plain([*rows[0], *rows[1], *rows[2], *rows[3]], 16)):
        rows = floats(name, value, (4, 4), dtype=np.float64).tolist()
    return rows


def product(a: NDArray[Any], b: NDArray[Any]) -> NDArray[np.float64]:
    """The product of two matrices. `@` goes through BLAS, whose rounding depends on the CPU."""
    result: NDArray[np.float64] = (a[..., :, :, None] * b[..., None, :, :]).sum(axis=-2)
    return result


def number(name: str, value: Any) -> float:
    """One finite number."""
    if type(value) in (float, int) and abs(value) <= sys.float_info.max:
        return float(value)
    return float(floats(name, value, (), dtype=np.float64))


def integer(name: str, value: Any, least: int, most: int) -> int:
    """One whole number in a range."""
    found = number(name, value)
    if not (found.is_integer() and least <= found <= most):
        raise ValueError(f"`{name}` is {value}; it must be a whole number from {least} to {most}")
    return int(found)


def image_size(name: str, value: ArrayLike) -> tuple[int, int]:
    """A width and a height."""
    is_pair = isinstance(value, tuple) and len(value) == 2
    pair: Any = value if is_pair else numbers(name, value, (2,)).tolist()
    width, height = pair
    return integer(name, width, 1, LONGEST_SIDE), integer(name, height, 1, LONGEST_SIDE)


def instance(name: str, value: object, kind: type[T]) -> T:
    """The value, if it is of that class."""
    if not isinstance(value, kind):
        raise TypeError(f"`{name}` must be of type {kind.__name__}, not {type(value).__name__}")
    return value


def advice(word: object, known: Collection[str]) -> str:
    """What to say after a name that is not known."""
    close = difflib.get_close_matches(str(word), known, n=1)
    return f"did you mean {close[0]!r}?" if close else f"there are {', '.join(known) or 'none'}"
