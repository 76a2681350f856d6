"""What PySpark's estimators, transformers and models have in common."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Generic, TypeVar, overload

from . import _pyspark
from .param import ParamMap, Params

M = TypeVar("M", bound="Transformer")


class Estimator(Params, Generic[M]):
    """Learns a model from a frame."""

    def _fit(self, dataset: Any) -> M:
        raise NotImplementedError

    def _meet_pyspark(self) -> None:
        if theirs := _pyspark.in_use("ml.base"):
            theirs.Estimator.register(Estimator)

    @overload
    def fit(self, dataset: Any, params: ParamMap | None = None) -> M: ...
    @overload
    def fit(self, dataset: Any, params: Sequence[ParamMap]) -> list[M]: ...
    def fit(self, dataset: Any, params: Any = None) -> M | list[M]:
        """The model, with ``params`` overriding the parameters. A list of them gives a list."""
        if isinstance(params, list | tuple):
            return [model for _, model in self.fitMultiple(dataset, params)]
        return _overridden(self, params)._fit(dataset)

    def fitMultiple(self, dataset: Any, paramMaps: Sequence[ParamMap]) -> Iterator[tuple[int, M]]:
        """Gives each param map's position with its model. Threads may share the iterator."""
        estimator = self.copy()
        # Unlike a generator, a `map` can be advanced by several threads at once.
        return map(lambda at: (at, estimator.fit(dataset, paramMaps[at])), range(len(paramMaps)))


class Transformer(Params):
    """Turns a frame into another."""

    def _transform(self, dataset: Any) -> Any:
        raise NotImplementedError

    def _meet_pyspark(self) -> None:
        if theirs := _pyspark.in_use("ml.base"):
            theirs.Transformer.register(Transformer)
            theirs.Model.register(Model)

    def transform(self, dataset: Any, params: ParamMap | None = None) -> Any:
        """A frame of the same kind with the new columns. ``params`` overrides the parameters."""
        return _overridden(self, params)._transform(dataset)


class Model(Transformer):
    """A transformer that an estimator has fitted."""


P = TypeVar("P", bound=Params)


def _overridden(stage: P, params: ParamMap | None) -> P:
    is_empty = params is None or isinstance(params, Mapping) and not params
    return stage if is_empty else stage.copy(params)
