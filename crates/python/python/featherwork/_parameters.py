"""Parameters under PySpark's names: their JSON form, getters and setters."""

from __future__ import annotations

import inspect
import json
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from . import _native
from .errors import InvalidParameterError

REGISTRY: dict[str, Any] = json.loads(_native.stage_types())
P = TypeVar("P", bound="Parameterized")


@dataclass(frozen=True)
class Parameter:
    name: str
    annotation: str
    default: Any
    doc: str

    def from_json(self, value: Any) -> Any:
        """JSON has no infinities, so a spec spells them as text."""
        if isinstance(value, list):
            return [self.from_json(item) for item in value]
        return float(value) if "float" in self.annotation and value is not None else value

    def explain(self) -> str:
        default = "" if self.default is None else f" (default: {self.from_json(self.default)!r})"
        return f"{self.name}: {' '.join(self.doc.split())}{default}"


def to_json(value: Any) -> str:
    return json.dumps(_plain(value))


def _plain(value: Any, depth: int = 0) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    if value is None or isinstance(value, str | int | float):
        return value
    if depth > 16:
        raise InvalidParameterError("a parameter is nested too deeply")
    if isinstance(value, Mapping):
        return {str(key): _plain(item, depth + 1) for key, item in value.items()}
    # Spark's vectors, and NumPy's arrays and scalars.
    for conversion in ("toArray", "tolist"):
        if hasattr(value, conversion):
            return _plain(getattr(value, conversion)(), depth + 1)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [_plain(item, depth + 1) for item in value]
    raise InvalidParameterError(f"a parameter cannot be a {type(value).__name__}: {value!r}")


class Parameterized:
    """Has ``getName`` and ``setName`` for each parameter ``name``, as in PySpark."""

    _parameters: ClassVar[dict[str, Parameter]] = {}

    def _values(self) -> dict[str, Any]:
        """The parameters that are set, as a spec has them."""
        raise NotImplementedError

    def _change(self, changes: dict[str, Any]) -> None:
        raise NotImplementedError

    @classmethod
    def _declare(cls, doc: str, parameters: list[dict[str, Any]], constructed: bool) -> None:
        cls._parameters = {info["name"]: Parameter(**info) for info in parameters}
        lines = (f"- {parameter.explain()}" for parameter in cls._parameters.values())
        cls.__doc__ = "\n".join([doc, "", "Parameters:", "", *lines])
        for parameter in cls._parameters.values():
            for method in _accessors(parameter):
                if not hasattr(cls, method.__name__):
                    setattr(cls, method.__name__, method)
        if constructed:
            keywords = [
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None)
                for name in cls._parameters
            ]
            cls.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]

    def getOrDefault(self, name: str) -> Any:
        """The value of a parameter, or else its default, or else ``None``."""
        if name not in self._parameters:
            raise InvalidParameterError(f"{type(self).__name__} has no parameter {name!r}")
        parameter = self._parameters[name]
        return parameter.from_json(self._values().get(name, parameter.default))

    def isSet(self, name: str) -> bool:
        """Whether a parameter has been given a value."""
        return name in self._values()

    def setParams(self: P, **parameters: Any) -> P:
        """Sets parameters, or unsets those that are ``None``, and returns this object."""
        self._change(parameters)
        return self

    def explainParams(self) -> str:
        """A line for each parameter, with its meaning and its default."""
        return "\n".join(parameter.explain() for parameter in self._parameters.values())

    def __repr__(self) -> str:
        shown = (f"{name}={_short(self.getOrDefault(name))}" for name in self._values())
        return f"{type(self).__name__}({', '.join(shown)})"


def _short(value: Any) -> str:
    if isinstance(value, list) and len(value) > 8:
        return f"{repr(value[:8])[:-1]}, ... {len(value)} in all]"
    return repr(value)


def _accessors(parameter: Parameter) -> list[Callable[..., Any]]:
    name = parameter.name

    def getter(self: Parameterized) -> Any:
        return self.getOrDefault(name)

    def setter(self: Parameterized, value: Any) -> Any:
        return self.setParams(**{name: value})

    for verb, method in (("get", getter), ("set", setter)):
        method.__name__ = method.__qualname__ = f"{verb}{name[0].upper()}{name[1:]}"
        method.__doc__ = f"{verb.capitalize()}s {parameter.explain()}"
    return [getter, setter]
