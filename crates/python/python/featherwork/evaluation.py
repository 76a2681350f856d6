"""Holding out rows, and scoring a classifier on them."""

from __future__ import annotations

import random
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _native
from ._data import Data, Table, as_table
from ._parameters import REGISTRY, Parameterized, to_json

if TYPE_CHECKING:
    from .stages import _EvaluatorParameters
else:
    _EvaluatorParameters = Parameterized


class MulticlassClassificationEvaluator(_EvaluatorParameters):
    def __init__(self, **parameters: Any) -> None:
        self._set: dict[str, Any] = {}
        self._change(parameters)

    def _values(self) -> dict[str, Any]:
        return self._set

    def _change(self, changes: dict[str, Any]) -> None:
        values = {name: value for name, value in (self._set | changes).items() if value is not None}
        _native.evaluate(to_json(values), None)
        self._set = values

    def evaluate(self, dataset: Data) -> Any:
        """The metric on some data."""
        return _native.evaluate(to_json(self._set), as_table(dataset))


MulticlassClassificationEvaluator._declare(
    "Scores a column of predictions against one of labels.", REGISTRY["evaluator"], constructed=True
)


def random_split(data: Data, weights: Sequence[float], seed: int | None = None) -> list[Table]:
    """Deals the rows at random into a table for each weight, in proportion to them."""
    seed = random.getrandbits(63) if seed is None else seed
    return [Table._wrap(part) for part in _native.random_split(as_table(data), list(weights), seed)]
