"""PySpark's ``Params`` protocol."""

from __future__ import annotations

import uuid
from collections.abc import Mapping
from typing import Any, Generic, TypeAlias, TypeVar

from .._parameters import Parameterized
from ..errors import InvalidParameterError
from . import _pyspark

__all__ = ["Param", "ParamMap", "Params"]

T = TypeVar("T")
P = TypeVar("P", bound="Params")
ParamMap: TypeAlias = Mapping[Any, Any]


class Param(Generic[T]):
    """A parameter of one stage, as a key of a param map.

    Where PySpark is installed, stages give its own ``Param`` instead, as its tuners insist on.
    """

    def __init__(self, parent: Params, name: str, doc: str) -> None:
        self.parent, self.name, self.doc = parent.uid, name, doc

    @staticmethod
    def typeConverter(value: T) -> T:
        """The value as it is. The stage checks it when it is set."""
        return value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Param) and (self.parent, self.name) == (other.parent, other.name)

    def __hash__(self) -> int:
        return hash(str(self))

    def __str__(self) -> str:
        return f"{self.parent}__{self.name}"

    def __repr__(self) -> str:
        return f"Param(parent={self.parent!r}, name={self.name!r}, doc={self.doc!r})"


class _Attribute:
    """Makes a parameter an attribute of its class, and of each object with that object's uid."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, owner: Params | None, kind: type[Params]) -> Any:
        doc = " ".join(kind._parameters[self.name].doc.split())
        theirs = _pyspark.installed("ml.param")
        parent = theirs.Params._dummy() if theirs else Params()
        parent.uid = owner.uid if owner is not None else "undefined"
        if owner is not None:
            owner._meet_pyspark()
        return (theirs.Param if theirs else Param)(parent, self.name, doc)


class Params(Parameterized):
    """Has a ``uid``, and parameters that are attributes and can be overridden by a param map."""

    uid: str
    """Tells this object from others. Its copies and its models have the same."""

    def __init__(self) -> None:
        self.uid = f"{type(self).__name__}_{uuid.uuid4().hex[-12:]}"
        self._meet_pyspark()

    @classmethod
    def _expose_parameters(cls) -> None:
        for name in cls._parameters:
            setattr(cls, name, _Attribute(name))

    def _meet_pyspark(self) -> None:
        """Lets PySpark take this object for one of its own."""

    def _values(self) -> dict[str, Any]:
        return {}

    def _current(self) -> dict[str, Any]:
        """The parameters that the user has set."""
        return {name: self._parameters[name].from_json(v) for name, v in self._values().items()}

    def _defaults(self) -> dict[str, Any]:
        declared = (it for it in self._parameters.values() if it.default is not None)
        return {it.name: it.from_json(it.default) for it in declared}

    def _name(self, param: Param[Any] | str) -> str:
        name = param if isinstance(param, str) else _checked(param).name
        if not isinstance(param, str) and param.parent != self.uid:
            raise InvalidParameterError(f"{param!r} does not belong to {self.uid}")
        if name not in self._parameters:
            raise InvalidParameterError(f"{type(self).__name__} has no parameter {name!r}")
        return name

    @property
    def params(self) -> list[Param[Any]]:
        """Every parameter, in the order of their names."""
        return [self.getParam(name) for name in sorted(self._parameters)]

    def getParam(self, paramName: str) -> Param[Any]:
        """The parameter of this name."""
        return getattr(self, self._name(paramName))

    def hasParam(self, paramName: str) -> bool:
        """Whether there is a parameter of this name."""
        if not isinstance(paramName, str):
            raise TypeError(f"a parameter's name is text, not {paramName!r}")
        return paramName in self._parameters

    def isSet(self, param: Param[Any] | str) -> bool:
        """Whether the parameter has been given a value."""
        return self._name(param) in self._current()

    def hasDefault(self, param: Param[Any] | str) -> bool:
        """Whether the parameter has a default."""
        return self._name(param) in self._defaults()

    def isDefined(self, param: Param[Any] | str) -> bool:
        """Whether the parameter is set or has a default."""
        return self.isSet(param) or self.hasDefault(param)

    def getOrDefault(self, param: Param[Any] | str) -> Any:
        """The parameter's value, or else its default. With neither, it raises ``KeyError``."""
        name, current = self._name(param), self._current()
        if name in current:
            return current[name]
        if name not in (defaults := self._defaults()):
            raise KeyError(f"{name} of {self.uid} is not set, and has no default")
        return defaults[name]

    def set(self, param: Param[T] | str, value: T) -> None:
        """Sets a parameter."""
        self._change({self._name(param): value})

    def clear(self, param: Param[Any] | str) -> None:
        """Unsets a parameter."""
        self._change({self._name(param): None})

    def setParams(self: P, *positional: Any, **parameters: Any) -> P:
        """Sets parameters, which are given as keywords, and returns this object."""
        if positional:
            raise TypeError("Method setParams forces keyword arguments.")
        self._change(parameters)
        return self

    def explainParam(self, param: Param[Any] | str) -> str:
        """The parameter's name and meaning, with its default and its value."""
        name = self._name(param)
        sources = {"default": self._defaults(), "current": self._current()}
        values = [f"{label}: {known[name]}" for label, known in sources.items() if name in known]
        doc = " ".join(self._parameters[name].doc.split())
        return f"{name}: {doc} ({', '.join(values) or 'undefined'})"

    def explainParams(self) -> str:
        """A line of :meth:`explainParam` for each parameter."""
        return "\n".join(map(self.explainParam, sorted(self._parameters)))

    def extractParamMap(self, extra: ParamMap | None = None) -> dict[Any, Any]:
        """The defaults, overridden by what is set, and that by ``extra``."""
        values = self._defaults() | self._current()
        return {self.getParam(name): value for name, value in values.items()} | dict(extra or {})

    def copy(self: P, extra: ParamMap | None = None) -> P:
        """A copy with the same uid, and with those values of ``extra`` that are meant for it."""
        if not isinstance(extra, Mapping | None):
            raise TypeError(f"a param map is a dict, not a {type(extra).__name__}")
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        own = {p.name: value for p, value in (extra or {}).items() if self._owns(_checked(p))}
        if own:
            twin._change(own)
        return twin

    def _owns(self, param: Param[Any]) -> bool:
        return param.parent == self.uid and param.name in self._parameters


def _checked(param: Any) -> Param[Any]:
    if not (hasattr(param, "parent") and hasattr(param, "name")):
        raise TypeError(f"{param!r} is not a Param, such as stage.outputCol")
    return param
