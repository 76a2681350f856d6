"""Time a model through C, Polars and DuckDB, beside the same model called on a table.

    engines.py [--only REGEX] [--runs N] [--library target/release/libfeatherwork_capi.so]

Each contender computes the model's last column from data in its own memory. Each figure is a ratio
of the best times of runs that alternate.
"""

from __future__ import annotations

import argparse
import ctypes
import re
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import polars as pl
import pyarrow as pa

import featherwork as fw
import featherwork.duckdb
import featherwork.polars

Run = Callable[[], Any]

# An ArrowArrayStream is five pointers.
Stream = ctypes.c_void_p * 5


def tabular(rows: int) -> tuple[Any, fw.Pipeline]:
    """Three columns of labels and four of numbers with gaps, to one vector."""
    rng = np.random.default_rng(0)
    labels = {
        f"label{count}": pa.array([f"L{at}" for at in range(count)]).take(
            rng.integers(0, count, rows)
        )
        for count in (3, 16, 100)
    }
    numbers = {
        f"x{at}": pa.array(rng.normal(size=rows), mask=rng.random(rows) < 0.02) for at in range(4)
    }
    index, hot = ([f"{name}_{end}" for name in labels] for end in "ih")
    filled = [f"{name}_f" for name in numbers]
    stages: list[fw.Stage] = [
        fw.StringIndexer(inputCols=list(labels), outputCols=index),
        fw.OneHotEncoder(inputCols=index, outputCols=hot),
        fw.Imputer(inputCols=list(numbers), outputCols=filled),
        fw.VectorAssembler(inputCols=filled, outputCol="raw"),
        fw.StandardScaler(inputCol="raw", outputCol="scaled", withMean=True),
        fw.VectorAssembler(inputCols=[*hot, "scaled"], outputCol="features"),
    ]
    return pa.table(labels | numbers), fw.Pipeline(stages)


def dense(rows: int) -> tuple[Any, fw.Pipeline]:
    """Ten columns of numbers, assembled and scaled."""
    rng = np.random.default_rng(0)
    table = pa.table({f"x{at}": rng.normal(size=rows) for at in range(10)})
    assemble = fw.VectorAssembler(inputCols=table.column_names, outputCol="raw")
    return table, fw.Pipeline([assemble, fw.StandardScaler(inputCol="raw", outputCol="features")])


def text(rows: int) -> tuple[Any, fw.Pipeline]:
    """TF-IDF of texts of 40 words."""
    ranks = np.random.default_rng(0).zipf(1.3, (rows // 10, 40)) % 50_000
    words = [f"Word{rank}" for rank in range(50_000)]
    texts = [" ".join(map(words.__getitem__, row)) for row in ranks.tolist()]
    stages: list[fw.Stage] = [
        fw.Tokenizer(inputCol="text", outputCol="words"),
        fw.HashingTF(inputCol="words", outputCol="counts"),
        fw.IDF(inputCol="counts", outputCol="features"),
    ]
    return pa.table({"text": texts}), fw.Pipeline(stages)


def through_c(library: Any, model: fw.PipelineModel, table: Any) -> Run:
    handle = ctypes.c_void_p()
    with tempfile.TemporaryDirectory() as folder:
        model.save(path := Path(folder, "model.fw"))
        assert library.featherwork_model_load(bytes(path), ctypes.byref(handle)) == 0

    def run() -> Any:
        stream = Stream()
        table.to_reader()._export_to_c(ctypes.addressof(stream))
        assert library.featherwork_model_transform(handle, stream, stream) == 0
        return pa.RecordBatchReader._import_from_c(ctypes.addressof(stream)).read_all()

    return run


def contenders(table: Any, model: fw.PipelineModel, library: Any) -> dict[str, tuple[Run, Run]]:
    """Each way in, with the call on a table that does the same work."""
    frame, connection = pl.DataFrame(table), duckdb.connect()
    connection.from_arrow(table).create("rows")
    featherwork.duckdb.register(connection, "f", model, table.column_names, "features")
    query = f"SELECT count(f({', '.join(table.column_names)})) FROM rows"

    def last_column() -> Any:
        return model.transform(table, ["features"])

    def streaming() -> Any:
        return featherwork.polars.transform(model, frame.lazy(), ["features"]).collect(
            engine="streaming"
        )

    def relation() -> Any:
        batches = connection.table("rows").to_arrow_reader(122_880)
        return sum(len(batch) for batch in fw.Stream(model.transform(batches, ["features"])))

    runs = {
        "Polars expr": lambda: frame.select(featherwork.polars.expr(model, "features")),
        "Polars streaming": streaming,
        "DuckDB function": lambda: connection.sql(query).fetchall(),
        "DuckDB relation": relation,
    }
    pairs = {name: (run, last_column) for name, run in runs.items()}
    if library:
        return pairs | {"C": (through_c(library, model, table), lambda: model.transform(table))}
    return pairs


def best_times(runs: tuple[Run, ...], count: int) -> list[float]:
    """In milliseconds. The runs alternate, so that a slow spell of the machine falls on all."""
    times: list[list[float]] = [[] for _ in runs]
    for _ in range(count):
        for run, taken in zip(runs, times, strict=True):
            start = time.perf_counter()
            result = run()
            taken.append(1000 * (time.perf_counter() - start))
            del result
    return [min(taken) for taken in times]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--library", type=lambda path: ctypes.CDLL(path))
    args = parser.parse_args()
    print("| Job | Way in | Its ms | On a table, ms | Ratio |\n|---|---|--:|--:|--:|")
    for job in (job for job in (tabular, dense, text) if re.search(args.only, job.__name__)):
        table, pipeline = job(args.rows)
        for name, pair in contenders(table, pipeline.fit(table), args.library).items():
            door, plain = best_times(pair, args.runs)
            print(f"| {job.__name__} | {name} | {door:.0f} | {plain:.0f} | {door / plain:.2f} |")


if __name__ == "__main__":
    main()
