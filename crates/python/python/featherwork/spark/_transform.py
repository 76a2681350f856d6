"""A model applied to a DataFrame, partition by partition."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy
import pyarrow as pa
from pyspark.ml.linalg import VectorUDT
from pyspark.sql import functions as F
from pyspark.sql.pandas.types import from_arrow_type
from pyspark.sql.types import ArrayType, StructField, StructType

from .. import _native
from .._data import Table
from .._engine import excerpt_of, written
from .._pipeline import PipelineModel
from .._stage import Transformer
from ._frame import (
    METADATA_KEY,
    Outline,
    arrow_schema,
    is_vector,
    numbered,
    select,
    send,
    task_cores,
)

# A column that passes through the stages, to show which rows they keep.
ROW_NUMBER = pa.field("__featherwork_row", pa.int64(), nullable=False)


def transform(
    model: PipelineModel | Transformer, df: Any, columns: Sequence[str] | None = None
) -> Any:
    """Adds the model's columns to a Spark DataFrame, lazily.

    Vectors are Spark's own and columns have their attributes, so MLlib's learners take the result
    as it is. With `columns`, only those are given, and only what they need is computed.
    """
    session, given = df.sparkSession, df.schema
    schema = arrow_schema(given, session, stand_in=True)
    excerpt = excerpt_of(model, columns, schema)
    read = excerpt.input_places()
    outline = Outline(select(df, read), pa.schema([*map(schema.field, read), ROW_NUMBER]))
    positions, outputs = excerpt.positions(), [*written(excerpt), ROW_NUMBER.name]
    plan = _native.SparkPlan(excerpt.model(), positions, outline.schema, outline.sample, outputs, 1)
    planned = list(pa.schema(Table._wrap(plan.empty())))[:-1]
    new = StructType([_spark_field(f"new{at}", field) for at, field in enumerate(planned)])
    sent = send(session, PipelineModel._wrap(excerpt.model()))
    job = Job(sent, positions, outline, outputs, arrow_schema(new, session))

    places = [place for _, place in excerpt.columns()]
    if not positions:
        result = numbered(df)
    elif read and _has_arrow_functions(session):
        result = _through_function(job, df, read, new, excerpt.keeps_rows())
    else:
        passing = sorted({place for place in places if place is not None})
        result = _through_map(job, df, read, passing, new)
    fields = iter(new.names)
    chosen = result.select(*(next(fields) if at is None else f"c{at}" for at in places))
    return chosen.toDF(*(name for name, _ in excerpt.columns()))


@dataclass
class Job:
    """All that an executor needs to compute the new columns."""

    model: Any
    positions: list[int]
    outline: Outline
    outputs: list[str]
    stored: Any

    @cached_property
    def plan(self) -> _native.SparkPlan:
        native, outline = self.model.value._native, self.outline
        return _native.SparkPlan(
            native, self.positions, outline.schema, outline.sample, self.outputs, task_cores()
        )

    def run(self, columns: Sequence[Any], rows: int) -> tuple[list[Any], Any]:
        """The new columns, and the numbers of the rows that are left."""
        numbers = pa.array(numpy.arange(rows, dtype=numpy.int64))
        batch = pa.RecordBatch.from_arrays([*columns, numbers], schema=self.outline.schema)
        result = pa.RecordBatchReader.from_stream(Table._wrap(self.plan.transform(batch)))
        *new, kept = result.read_next_batch().columns
        return [array.cast(to) for array, to in zip(new, self.stored.types, strict=True)], kept


def _has_arrow_functions(session: Any) -> bool:
    """With Spark Connect, the client and the server may differ."""
    major, minor = map(int, session.version.split(".")[:2])
    return hasattr(F, "arrow_udf") and (major, minor) >= (4, 1)


def _through_function(job: Job, df: Any, read: list[int], new: StructType, keeps_rows: bool) -> Any:
    """Only the function's arguments leave the JVM. A row that is dropped gets a null."""
    members = [*job.stored, pa.field("kept", pa.bool_())]

    def featherwork(*columns: pa.Array) -> pa.Array:
        rows = len(columns[0])
        arrays, kept = job.run(columns, rows)
        places = numpy.full(rows, -1)
        places[kept.to_numpy()] = numpy.arange(len(kept))
        if len(kept) < rows:
            arrays = [array.take(pa.array(places, mask=places < 0)) for array in arrays]
        return pa.StructArray.from_arrays([*arrays, pa.array(places >= 0)], fields=members)

    returned = StructType([*new]).add("kept", "boolean")
    # Spark would otherwise copy the call into later filters, and move those ahead of joins.
    function = F.arrow_udf(featherwork, returned).asNondeterministic()
    frame = numbered(df).withColumn("new", function(*(f"c{place}" for place in read)))
    frame = frame if keeps_rows else frame.where("new.kept")
    unpacked = (F.col(f"new.{f.name}").alias(f.name, metadata=f.metadata) for f in new)
    return frame.select("*", *unpacked)


def _through_map(job: Job, df: Any, read: list[int], passing: list[int], new: StructType) -> Any:
    """Whole rows are replaced, so the columns that pass through must cross to Python too."""
    given = numbered(df).schema
    schema = StructType([*(given[place] for place in passing), *new])
    stored = arrow_schema(schema, df.sparkSession)

    def featherwork(batches: Iterable[Any]) -> Iterator[Any]:
        for batch in batches:
            arrays, kept = job.run([batch.column(f"c{place}") for place in read], batch.num_rows)
            old = batch.select([f"c{place}" for place in passing])
            old = old if len(kept) == batch.num_rows else old.take(kept)
            yield pa.RecordBatch.from_arrays([*old.columns, *arrays], schema=stored)

    return select(df, sorted({*read, *passing})).mapInArrow(featherwork, schema)


def _spark_field(name: str, field: Any) -> StructField:
    metadata = json.loads((field.metadata or {}).get(METADATA_KEY, "{}"))
    return StructField(name, _spark_type(field.type), True, metadata)


def _spark_type(data_type: Any) -> Any:
    """PySpark 3.5 does not know Arrow's large types."""
    if is_vector(data_type):
        return VectorUDT()
    if pa.types.is_list(data_type) or pa.types.is_large_list(data_type):
        return ArrayType(_spark_type(data_type.value_type))
    return from_arrow_type(pa.string() if pa.types.is_large_string(data_type) else data_type)
