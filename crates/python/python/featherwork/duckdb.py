"""Models as DuckDB functions, which take and give Arrow vectors. It needs pyarrow."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from . import _native
from ._data import Table
from ._engine import excerpt_of, written
from ._pipeline import PipelineModel
from ._stage import Transformer, names
from .errors import FeatherworkError, InvalidParameterError, MissingColumnError

__all__ = ["register"]

_SPARSE = 'STRUCT("index" INTEGER, "value" DOUBLE)[]'
_VECTOR_MEMBERS = ({"index", "value"}, {"type", "size", "indices", "values"})


def register(
    connection: Any,
    name: str,
    model: PipelineModel | Transformer,
    inputs: Sequence[str],
    output: str,
) -> None:
    """Makes a SQL function whose arguments are the model's columns ``inputs``, and whose result is
    its column ``output``.

    Arguments reach the model with the types that they have in the query, nulls included. A model
    that drops rows is refused.
    """
    excerpt, arguments = excerpt_of(model, [output]), names(inputs) or []
    excerpt.check_keeps_rows("Pass the relation to the model's transform, and query the result")
    if not written(excerpt):
        raise InvalidParameterError(f"the model does not write the column {output!r}")
    expected = pa.schema(Table._wrap(excerpt.inputs()))
    places = [_place(column, arguments, output) for column in expected.names]
    function, read = excerpt.function(), expected.names
    result_type = _result_type(excerpt, connection)

    def call(*chunk: Any) -> Any:
        columns = [chunk[place] for place in places]
        for at, column in enumerate(columns):
            # A bare NULL has no type.
            if pa.types.is_null(column.type):
                columns[at] = pa.chunked_array([pa.nulls(len(column), expected.field(at).type)])
        return pa.array(function.call(read, columns, result_type == _SPARSE))

    # DuckDB takes the number of arguments from the signature.
    kind = inspect.Parameter.POSITIONAL_ONLY
    parameters = [inspect.Parameter(f"a{at}", kind) for at in range(len(arguments))]
    vars(call)["__signature__"] = inspect.Signature(parameters)
    connection.create_function(
        name, call, None, connection.sqltype(result_type), type="arrow", null_handling="special"
    )


def _place(column: str, arguments: list[str], output: str) -> int:
    """As everywhere, an exact name comes before one in another letter case."""
    places = [at for at, name in enumerate(arguments) if name == column]
    places = places or [at for at, name in enumerate(arguments) if name.lower() == column.lower()]
    if len(places) != 1:
        error = MissingColumnError(
            f"{output!r} needs the column {column!r}, which must be once in the inputs {arguments}"
        )
        error.column = column
        raise error
    return places[0]


def _result_type(excerpt: _native.Excerpt, connection: Any) -> str:
    try:
        outputs = excerpt.function().outputs(Table._wrap(excerpt.inputs()))
    except FeatherworkError:
        # The model does not know its inputs well enough to say whether a vector is sparse.
        outputs = excerpt.kinds()
    (field,) = pa.schema(Table._wrap(outputs))
    # An Imputer's output follows the type of each argument, so only a double holds them all.
    is_ours = excerpt.model().stages()[-1].function() is None
    return _sql_type(field.type, is_ours, connection)


def _sql_type(data_type: Any, as_double: bool, connection: Any) -> str:
    """`connection` is asked for the types that only a custom stage gives."""
    is_list = hasattr(data_type, "value_field")
    item = data_type.value_type if is_list else data_type
    if pa.types.is_struct(item) and {field.name for field in item} in _VECTOR_MEMBERS:
        return _SPARSE
    if is_list:
        return f"{_sql_type(item, as_double, connection)}[]"
    if item in (pa.string(), pa.large_string(), pa.string_view()):
        return "VARCHAR"
    if as_double:
        return "DOUBLE"
    return str(connection.from_arrow(pa.table([pa.nulls(0, item)], ["column"])).types[0])
