"""A model applied to a DataFrame, partition by partition."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import pyarrow as pa
from pyspark.ml.linalg import VectorUDT
from pyspark.sql.pandas.types import from_arrow_type
from pyspark.sql.types import StructField, StructType

from .. import _native
from .._data import Table
from .._pipeline import PipelineModel
from .._stage import Transformer, names
from ._frame import METADATA_KEY, Outline, arrow_schema, is_vector, select, task_cores, with_schema


def transform(
    model: PipelineModel | Transformer, df: Any, columns: Sequence[str] | None = None
) -> Any:
    """Adds the model's columns to a Spark DataFrame, lazily.

    Vectors are Spark's own and columns have their attributes, so MLlib's learners take the result
    as it is. With `columns`, only those are given, and only what they need is computed.
    """
    model = model if isinstance(model, PipelineModel) else PipelineModel([model])
    outline, wanted = Outline(df), names(columns)
    plan = _native.SparkPlan(model._native, outline.schema, outline.sample, wanted, 1)
    fields = pa.schema(Table._wrap(plan.empty()))
    schema = StructType([_spark_field(field, outline.schema, df.schema) for field in fields])
    stored = arrow_schema(schema, df.sparkSession)
    sent = df.sparkSession.sparkContext.broadcast(model)
    inputs = range(len(df.columns))

    def run(batches: Iterable[Any]) -> Iterator[Any]:
        native, cores = sent.value._native, task_cores()
        plan = _native.SparkPlan(native, outline.schema, outline.sample, wanted, cores)
        for batch in batches:
            result = plan.transform(outline.conform(batch, inputs))
            for transformed in pa.table(Table._wrap(result)).to_batches():
                yield with_schema(transformed, stored)

    return select(df, inputs).mapInArrow(run, schema)


def _spark_field(field: Any, arrow_input: Any, spark_input: StructType) -> StructField:
    """A column that passes through keeps its Spark type, which Arrow may not tell in full."""
    metadata = json.loads((field.metadata or {}).get(METADATA_KEY, "{}"))
    for at in arrow_input.get_all_field_indices(field.name):
        if arrow_input.field(at).type == field.type:
            original = spark_input[at]
            nullable = original.nullable or field.nullable
            return StructField(field.name, original.dataType, nullable, metadata)
    data_type = VectorUDT() if is_vector(field.type) else from_arrow_type(field.type)
    return StructField(field.name, data_type, True, metadata)
