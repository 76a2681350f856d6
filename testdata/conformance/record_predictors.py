#!/usr/bin/env python3
"""Train predictors on real Spark, save them, and record what the saved models answer.

    record_predictors.py LIST... [--only PATTERN] [--saved-by VERSION]

A LIST is the name of a module in predictors/, whose CASES are trained. They are written to
cases/LIST-VERSION.jsonl and the folder beside it. Needs pyspark and a JDK.
"""

from __future__ import annotations

import argparse
import importlib
import json
import re
import shutil
import sys
from pathlib import Path
from typing import Any

import record
from predictors import Case, Json
from pyspark.ml import Pipeline, classification, clustering, evaluation, feature, regression, tuning
from pyspark.ml.linalg import DenseMatrix
from pyspark.ml.recommendation import ALS
from pyspark.sql import SparkSession

CASES = Path(__file__).resolve().parent / "cases"
CLASSES = {"ALS": ALS, "Pipeline": Pipeline} | {
    name: getattr(module, name)
    for module in (classification, clustering, evaluation, feature, regression, tuning)
    for name in module.__all__
}


def build(spec: Any) -> Any:
    """The object for a spec, whose parameters may be specs themselves."""
    if isinstance(spec, list):
        return [build(item) for item in spec]
    if not isinstance(spec, dict):
        return spec
    if spec["type"] == "DenseMatrix":
        return DenseMatrix(*spec["arguments"])
    params = {key: build(value) for key, value in spec.items() if key not in ("type", "grid")}
    if "grid" in spec:
        estimator, ((name, values),) = params["estimator"], spec["grid"].items()
        tuned = estimator.getStages()[-1] if isinstance(estimator, Pipeline) else estimator
        params["estimatorParamMaps"] = [{tuned.getParam(name): value} for value in values]
    return CLASSES[spec["type"]]()._set(**params)


def answer(spark: SparkSession, case: Case, folder: Path) -> Json:
    stages = build(case.stages)
    estimator = stages[0] if len(stages) == 1 else Pipeline(stages=stages)
    model = estimator.fit(record.frame(spark, case.training()))
    for name, value in case.then.items():
        getattr(model, f"set{name[0].upper()}{name[1:]}")(value)
    model.write().overwrite().save(str(folder))
    try:
        result = type(model).load(str(folder)).transform(record.frame(spark, case.input()))
        expect: Json = {"columns": record.columns_of(result)}
    except Exception as error:  # py4j raises many unrelated classes
        print(f"{case.name}: {' '.join(str(error).split())[:400]}", file=sys.stderr)
        expect = {"error": type(error).__name__}
    prune(folder)
    # An error names the model, since its estimator is not a stage here.
    named = [{**case.stages[0], "type": type(model).__name__}] if len(stages) == 1 else case.stages
    return {
        "name": case.name, "spark": spark.version, "stages": named,
        "model": str(folder.relative_to(CASES)), "input": case.input(), "expect": expect,
    } | case.extra  # fmt: skip


def prune(folder: Path) -> None:
    """Drops the checksums and markers, which no reader needs."""
    for file in [*folder.rglob("*.crc"), *folder.rglob("_SUCCESS")]:
        file.unlink()


def record_list(spark: SparkSession, name: str, only: str) -> None:
    group = f"{name}-{spark.version.rpartition('.')[0]}"
    file = CASES / f"{group}.jsonl"
    earlier = file.read_text().splitlines() if file.exists() else []
    lines = {json.loads(line)["name"]: line for line in earlier}
    for case in importlib.import_module(f"predictors.{name}").CASES:
        if re.search(only, case.name) and spark.version >= case.since:
            folder = CASES / group / case.name.replace("/", "-")
            shutil.rmtree(folder, ignore_errors=True)
            recorded = answer(spark, case, folder)
            lines[case.name] = json.dumps(recorded, separators=(",", ":"), allow_nan=False)
            file.write_text("".join(f"{line}\n" for line in lines.values()))


def answer_again(spark: SparkSession, file: Path, only: str) -> None:
    """Replaces the answers for some models, each saved alone, with those of this Spark."""
    cases = [json.loads(line) for line in file.read_text().splitlines()]
    for case in cases:
        if re.search(only, case["name"]):
            model = CLASSES[case["stages"][0]["type"]].load(str(CASES / case["model"]))
            result = model.transform(record.frame(spark, case["input"]))
            case.update(spark=spark.version, expect={"columns": record.columns_of(result)})
    file.write_text("".join(json.dumps(case, separators=(",", ":")) + "\n" for case in cases))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lists", nargs="+")
    parser.add_argument("--only", default="", help="record only the cases whose names match")
    parser.add_argument("--saved-by", help="keep the models of this version, and only run them")
    args = parser.parse_args()
    spark = record.start()
    for name in args.lists:
        if args.saved_by:
            answer_again(spark, CASES / f"{name}-{args.saved_by}.jsonl", args.only)
        else:
            record_list(spark, name, args.only)


if __name__ == "__main__":
    main()
