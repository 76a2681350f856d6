"""The Python package in a classic session and over Spark Connect, on whichever PySpark is there."""

import os
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from unittest.mock import patch

import numpy as np
import pyspark
import pytest
from pyspark.find_spark_home import _find_spark_home
from pyspark.ml.linalg import DenseVector, SparseVector, VectorUDT
from pyspark.sql import SparkSession
from pyspark.sql.pandas.types import from_arrow_schema

import featherwork as fw
from featherwork import spark as cluster

SETTINGS = {
    "spark.driver.host": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "OFF",
    "spark.sql.execution.arrow.maxRecordsPerBatch": "100",
    "spark.sql.shuffle.partitions": "2",
}


@contextmanager
def connect_server(folder):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    binding = {"spark.connect.grpc.binding.address": "127.0.0.1"}
    binding["spark.connect.grpc.binding.port"] = port
    command = [f"{_find_spark_home()}/bin/spark-submit", "--master", "local[1]"]
    for key, value in (SETTINGS | binding).items():
        command += ["--conf", f"{key}={value}"]
    command += ["--class", "org.apache.spark.sql.connect.service.SparkConnectServer"]
    with open(folder / "log", "w") as log:
        server = subprocess.Popen(
            [*command, "spark-internal"], cwd=folder, stdout=log, stderr=subprocess.STDOUT
        )
    try:
        while not is_listening(port):
            assert server.poll() is None, (folder / "log").read_text()
            time.sleep(0.2)
        yield f"sc://127.0.0.1:{port}"
    finally:
        server.terminate()
        server.wait()


def is_listening(port):
    with socket.socket() as client:
        return client.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module", params=["connect", "classic"])
def spark(request, tmp_path_factory):
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    if request.param == "classic":
        session = SparkSession.Builder().master("local[1]").config(map=SETTINGS).getOrCreate()
        yield session
        session.stop()
        return
    if pyspark.__version__ < "4":
        pytest.skip("PySpark 3 comes without the Connect server")
    # PySpark notes in the environment that it is remote, and leaves the note there.
    with patch.dict(os.environ), connect_server(tmp_path_factory.mktemp("connect")) as address:
        session = SparkSession.Builder().remote(address).getOrCreate()
        assert not hasattr(session, "_jsc")
        yield session
        session.stop()


def test_a_fit_and_a_transform_give_the_tables_features(spark, penguins, penguins_spec):
    rows = [tuple(row.values()) for row in penguins.to_pylist()]
    frame = spark.createDataFrame(rows, from_arrow_schema(penguins.schema))
    pipeline = fw.Pipeline.from_spec(penguins_spec)
    expected = pipeline.fit(penguins).transform(penguins).to_numpy("features")

    model = cluster.fit(pipeline, frame.repartition(2))
    result = cluster.transform(model, frame)
    assert result.schema[: len(frame.columns)] == frame.schema
    assert result.schema["features"].dataType == VectorUDT()
    assert result.schema["island_i"].metadata["ml_attr"]["vals"][0] == "Biscoe"
    features = [row.features.toArray() for row in result.collect()]
    np.testing.assert_allclose(features, expected, rtol=1e-12, atol=1e-12)


def test_vectors_and_attributes_are_read_and_rows_are_dropped(spark):
    vectors = [None, DenseVector([4, 0]), SparseVector(2, [1], [2]), DenseVector([1, 1])]
    rows = list(zip([0.0, 1.0, 0.0, np.nan], ["a B", "c", None, "d"], vectors, strict=True))
    frame = spark.createDataFrame(rows, ["code", "a.b", "v"])
    frame = frame.withMetadata("code", {"ml_attr": {"type": "nominal", "vals": ["no", "yes"]}})
    stages = [
        fw.Bucketizer(inputCol="code", outputCol="b", splits=[0, 1, 2], handleInvalid="skip"),
        fw.IndexToString(inputCol="code", outputCol="name"),
        fw.Tokenizer(inputCol="a.b", outputCol="words"),
        fw.Normalizer(inputCol="v", outputCol="unit"),
    ]
    result = cluster.transform(fw.PipelineModel(stages), frame, ["name", "v", "words", "unit"])
    assert [tuple(row) for row in result.collect()] == [
        ("no", None, ["a", "b"], None),
        ("yes", vectors[1], ["c"], SparseVector(2, [0, 1], [1, 0])),
        ("no", vectors[2], None, SparseVector(2, [1], [1])),
    ]


def test_a_column_that_is_not_read_is_not_converted(spark):
    # PySpark has no Arrow type for an interval of months.
    frame = spark.range(3).selectExpr("id * 1D AS x", "INTERVAL 14 MONTHS AS span")
    same = fw.CustomStage(lambda x: x, inputCol="x", outputCol="z")
    model = cluster.fit(fw.Pipeline([same, fw.Imputer(inputCol="z", outputCol="y")]), frame)
    assert [row.y for row in cluster.transform(model, frame, ["y"]).collect()] == [0, 1, 2]
    if spark.version >= "4.1":
        result = cluster.transform(model, frame).selectExpr("y", "int(span)")
        assert tuple(result.first()) == (0, 14)


def test_bad_data_is_a_typed_error_on_the_driver(spark):
    with pytest.raises(fw.InvalidValueError, match="in partition 1"):
        cluster.fit(fw.OneHotEncoder(inputCol="x"), spark.range(0, 4, 1, 2).selectExpr("1 - id x"))


def test_the_manuals_example_runs(spark, root):
    page = (root / "docs/cluster.md").read_text()
    exec(re.findall(r"```python\n(.*?)```", page, re.DOTALL)[0], {"spark": spark})
