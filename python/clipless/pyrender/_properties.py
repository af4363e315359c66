"""Attributes that check and convert what they are set to."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

T = TypeVar("T")


class Checked(Generic[T]):
    """An attribute that keeps `convert(owner, value)`, under its name after an underscore."""

    def __init__(self, convert: Callable[[Any, Any], T]) -> None:
        self._convert = convert

    def __set_name__(self, owner: type, name: str) -> None:
        self._name, self._slot = name, f"_{name}"

    def __get__(self, instance: object, owner: type | None = None) -> T:
        value: T = self if instance is None else getattr(instance, self._slot)  # type: ignore[assignment]
        return value

    def __set__(self, instance: object, value: Any) -> None:
        try:
            setattr(instance, self._slot, self._convert(instance, value))
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"`{self._name}`: {error}") from None


def real(rule: str = "", holds: Callable[[Any, float], bool] = lambda *_: True) -> Checked[float]:
    """A float for which `holds(owner, value)`, as `rule` says in words."""

    def convert(owner: object, value: Any) -> float:
        if not holds(owner, float(value)):
            raise ValueError(f"it must be {rule}, not {value}")
        return float(value)

    return Checked(convert)


def positive() -> Checked[float]:
    """A float above 0."""
    return real("above 0", lambda _, value: value > 0)


def fraction() -> Checked[float]:
    """A float from 0 to 1."""
    return real("from 0 to 1", lambda _, value: 0 <= value <= 1)


def of_type(kind: type[T]) -> Checked[T]:
    """An instance of a class."""

    def convert(_: object, value: object) -> T:
        if not isinstance(value, kind):
            raise TypeError(f"it must be of type {kind.__name__}, not {type(value).__name__}")
        return value

    return Checked(convert)


def optional(checked: Checked[T]) -> Checked[T | None]:
    """The same, or None."""
    return Checked(lambda owner, value: None if value is None else checked._convert(owner, value))


def or_default(checked: Checked[T], default: Callable[[], object]) -> Checked[T]:
    """The same, where None stands for `default()`."""
    return Checked(lambda owner, x: checked._convert(owner, default() if x is None else x))


class Named:
    """Something with an optional name."""

    name = optional(Checked(lambda _, value: str(value)))


class Bounded:
    """Something with a box around it."""

    @property
    def bounds(self) -> NDArray[Any]:
        """The lowest and the highest corner, as 2 x 3."""
        raise NotImplementedError

    @property
    def centroid(self) -> NDArray[Any]:
        """The middle of the box."""
        return np.asarray(self.bounds.mean(axis=0))

    @property
    def extents(self) -> NDArray[Any]:
        """The lengths of the box's sides."""
        return np.asarray(np.ptp(self.bounds, axis=0))

    @property
    def scale(self) -> float:
        """The length of the box's diagonal."""
        return float(np.linalg.norm(self.extents))


def box_around(points: list[NDArray[Any]]) -> NDArray[Any]:
    """The bounds of some arrays of points, or zeros if there are no points."""
    every = np.concatenate([np.zeros((0, 3)), *points])
    return np.array([every.min(axis=0), every.max(axis=0)]) if len(every) else np.zeros((2, 3))
