"""Real Spark, whichever version is installed, loads our exports of predictors."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest

pyspark = pytest.importorskip("pyspark")

import check  # noqa: E402
import record  # noqa: E402
from pyspark.ml import PipelineModel  # noqa: E402

CASES = Path(check.__file__).parent / "cases"

# Those that Spark 3.5 saved would only repeat those of 4.3.
FILES = ["scoring-4.3", "linear-4.3", "spark2-2.4"]
# Unless ALL_EXPORTS is set, each kind of model runs once, and so does each special layout.
CHOSEN = "^scoring|lasso|bounds|threshold-after|no-linear|ALS-nan|OneVsRest-tree|2.4/(Mul|Naive)"
ANSWERED = [
    case
    for name in FILES
    for case in map(json.loads, (CASES / f"{name}.jsonl").read_bytes().splitlines())
    if "columns" in case["expect"]
    and (os.environ.get("ALL_EXPORTS") or re.search(CHOSEN, case["model"]))
]


@pytest.mark.parametrize("case", ANSWERED, ids=lambda case: case["model"])
def test_spark_gives_its_first_answers_again(spark, featherwork, case, tmp_path):
    if spark.version < "4" and case["name"] in ("OneVsRest/extreme", "OneVsRest/lasso"):
        pytest.skip("Spark 3 predicts another class for a NaN")
    featherwork("export", CASES / case["model"], "--spark", tmp_path / "exported")
    model = PipelineModel.load(str(tmp_path / "exported"))
    found = record.columns_of(model.transform(record.frame(spark, case["input"])))
    expected, tolerance = case["expect"]["columns"], case.get("tolerance", 1e-10)
    assert [column["name"] for column in found] == [column["name"] for column in expected]
    for ours, theirs in zip(found, expected, strict=True):
        # Row by row, since the tolerance follows the largest value.
        for pair in zip(ours["values"], theirs["values"], strict=True):
            if pair[0] != pair[1]:
                rows = ([value if theirs["type"] == "vector" else [value]] for value in pair)
                check.compare_vectors(*rows, None, "values", tolerance)


@pytest.mark.parametrize("codec", ["gzip", "deflate", "bzip2", "snappy", "lz4"])
def test_metadata_that_hadoop_compressed_loads(spark, featherwork, codec, tmp_path):
    saved, packed = CASES / "linear-4.3/LinearSVC-extreme", tmp_path / "packed"
    shutil.copytree(saved / "data", packed / "data")
    metadata = spark.read.text(str(saved / "metadata"))
    metadata.write.option("compression", codec).text(str(packed / "metadata"))
    featherwork("export", packed, "--spark", tmp_path / "exported")
    assert PipelineModel.load(str(tmp_path / "exported")).stages[0].getRegParam() == 0.1
