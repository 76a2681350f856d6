"""What the modules for Polars, DuckDB and Spark share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from . import _native
from ._pipeline import PipelineModel
from ._stage import Transformer, names


def excerpt_of(
    model: PipelineModel | Transformer, columns: Sequence[str] | None, schema: Any = None
) -> _native.Excerpt:
    """The part of `model` that `columns` need, for input with this Arrow schema, or any input."""
    native = model._native if isinstance(model, PipelineModel) else model._as_model()
    return _native.Excerpt(native, names(columns), schema)


def written(excerpt: _native.Excerpt) -> list[str]:
    """The names of the columns that come from a stage, and not from the input."""
    return [name for name, place in excerpt.columns() if place is None]
