"""Time `featherwork.spark.transform` beside Spark's own stages, on the same DataFrame in memory.

    cluster.py [--only REGEX] [--runs N] [--rows N]

Both run one model, which crosses as a Spark folder, and write its last column to the `noop` sink.
"""

from __future__ import annotations

import argparse
import os
import re
import sys
import tempfile
from functools import partial
from typing import Any

from engines import best_times, tabular, text
from pyspark import ml
from pyspark.ml.classification import RandomForestClassifier
from pyspark.sql import SparkSession

import featherwork as fw
import featherwork.spark


def exported(pipeline: fw.Pipeline, table: Any) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        pipeline.fit(table).export_spark(f"{folder}/model")
        return ml.PipelineModel.load(f"{folder}/model")


def imported(model: Any) -> fw.PipelineModel:
    with tempfile.TemporaryDirectory() as folder:
        model.save(f"{folder}/model")
        return fw.PipelineModel.load(f"{folder}/model")


def with_forest(features: Any, frame: Any) -> Any:
    labelled = features.transform(frame.limit(5000)).selectExpr(
        "features", "double(x0_f * x1_f + x2_f > rand(0)) AS label"
    )
    forest = RandomForestClassifier(numTrees=100, maxDepth=6, seed=0).fit(labelled)
    return ml.PipelineModel([*features.stages, forest])


def drain(transform: Any, frame: Any, columns: list[str]) -> None:
    transform(frame).select(columns).write.format("noop").mode("overwrite").save()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--rows", type=int, default=1_000_000)
    args = parser.parse_args()
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    settings = {
        "spark.driver.memory": "4g",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
    }
    spark = SparkSession.builder.master("local[*]").config(map=settings).getOrCreate()
    print("| Job | Ours, ms | Spark's own, ms | Ours over Spark's |\n|---|--:|--:|--:|")
    for name, job in {"tabular": tabular, "text": text, "forest": tabular}.items():
        if not re.search(args.only, name):
            continue
        table, pipeline = job(args.rows)
        frame = spark.createDataFrame(table).repartition(os.cpu_count()).localCheckpoint()
        theirs, output = exported(pipeline, table), "features"
        if name == "forest":
            theirs, output = with_forest(theirs, frame), "prediction"
        ours = partial(featherwork.spark.transform, imported(theirs), columns=[output])
        runs = tuple(partial(drain, run, frame, [output]) for run in (ours, theirs.transform))
        our_time, their_time = best_times(runs, args.runs)
        print(f"| {name} | {our_time:.0f} | {their_time:.0f} | {our_time / their_time:.2f} |")
    spark.stop()


if __name__ == "__main__":
    main()
