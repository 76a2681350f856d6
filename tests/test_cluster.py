"""The Python package on a Spark cluster of two executor processes."""

import datetime
import os
import re
import sys

import numpy as np
import pyarrow as pa
import pytest
from pyspark import TaskContext
from pyspark.ml.classification import LogisticRegression
from pyspark.ml.feature import IndexToString
from pyspark.ml.linalg import DenseVector, SparseVector, VectorUDT
from pyspark.sql import SparkSession

import featherwork as fw
from featherwork import spark as cluster

ROWS = 600
PIPELINE = fw.Pipeline(
    [
        fw.StringIndexer(inputCol="kind", outputCol="label"),
        fw.QuantileDiscretizer(inputCol="x", outputCol="band", numBuckets=5),
        fw.CountVectorizer(inputCol="words", outputCol="counts"),
        fw.IDF(inputCol="counts", outputCol="weights"),
        fw.VectorAssembler(inputCols=["x", "y", "band", "weights"], outputCol="raw"),
        fw.StandardScaler(inputCol="raw", outputCol="scaled", withMean=True),
        fw.PCA(inputCol="scaled", outputCol="features", k=3),
        fw.DecisionTreeClassifier(maxDepth=3, predictionCol="guess", probabilityCol="chance"),
    ]
)


@pytest.fixture(scope="module")
def spark():
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    settings = {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.maxResultSize": "48m",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.sql.execution.arrow.maxRecordsPerBatch": 100,
        "spark.sql.shuffle.partitions": 2,
    }
    builder = SparkSession.builder.master("local-cluster[2,1,1024]")
    session = builder.config(map=settings).getOrCreate()
    session.sparkContext.setLogLevel("OFF")
    yield session
    session.stop()


@pytest.fixture(scope="module")
def table():
    rng = np.random.default_rng(0)
    kind = rng.choice(3, ROWS, p=[0.5, 0.3, 0.2])
    return pa.table(
        {
            "id": np.arange(ROWS),
            "kind": np.array(["a", "b", "c"])[kind],
            "x": rng.normal(3 * kind),
            "y": rng.normal(-2 * kind),
            "words": [[f"w{word + k}" for word in rng.integers(0, 6, 5)] for k in kind],
        }
    )


@pytest.fixture(scope="module")
def frame(spark, table):
    return spark.createDataFrame(table).repartition(3).cache()


def assert_same_output(model, expected, table):
    ours, theirs = model.transform(table), expected.transform(table)
    assert pa.schema(ours).equals(pa.schema(theirs), check_metadata=True)
    for field in list(pa.schema(ours))[table.num_columns :]:
        if pa.types.is_floating(field.type):
            pair = [pa.table(result)[field.name].to_numpy() for result in (ours, theirs)]
        else:
            pair = [result.to_numpy(field.name) for result in (ours, theirs)]
        np.testing.assert_allclose(*pair, rtol=1e-9, atol=1e-9, err_msg=field.name)


def test_a_fit_equals_the_local_one_though_a_task_fails(frame, table, tmp_path):
    def fail_once(batches):
        yield from batches
        task = TaskContext.get()
        if task.partitionId() == 1 and not (tmp_path / "failed").exists():
            (tmp_path / "failed").touch()
            raise RuntimeError("a task fails after its rows were counted")

    model = cluster.fit(PIPELINE, frame.mapInArrow(fail_once, frame.schema))
    assert (tmp_path / "failed").exists()
    assert model.stages[3].numDocs == ROWS
    assert_same_output(model, PIPELINE.fit(table), table)


def test_mllib_trains_on_the_output(frame, table):
    model = fw.Pipeline(PIPELINE.stages[:-1]).fit(table)
    result = cluster.transform(model, frame).cache()
    assert result.schema["features"].dataType == result.schema["counts"].dataType == VectorUDT()
    assert result.schema["label"].metadata["ml_attr"]["vals"] == ["a", "b", "c"]
    rows = IndexToString(inputCol="label", outputCol="back").transform(result).sort("id").collect()
    assert [row.back for row in rows] == table["kind"].to_pylist()
    assert isinstance(rows[0].counts, SparseVector)
    local = model.transform(table).to_numpy("features")
    np.testing.assert_allclose([row.features.toArray() for row in rows], local, atol=1e-12)
    assert LogisticRegression(maxIter=5).fit(result).summary.accuracy > 0.85


def test_every_other_estimator_equals_its_local_fit(spark, table):
    numbers = {"inputCol": "v"}
    labelled = {"featuresCol": "whole", "labelCol": "label"}
    first = fw.Pipeline(
        [
            fw.StringIndexer(inputCol="kind", outputCol="label"),
            fw.Binarizer(inputCols=["x", "y"], outputCols=["bx", "by"], thresholds=[1, -1]),
            fw.VectorAssembler(inputCols=["x", "y"], outputCol="v"),
            fw.VectorAssembler(inputCols=["bx", "by", "label"], outputCol="whole"),
        ]
    ).fit(table)
    selector = fw.UnivariateFeatureSelector(featuresCol="v", labelCol="label")
    pipeline = fw.Pipeline(
        [
            fw.OneHotEncoder(inputCol="id"),
            fw.Imputer(inputCol="x", strategy="median"),
            fw.TargetEncoder(inputCol="label", labelCol="bx"),
            fw.VectorIndexer(inputCol="whole"),
            fw.MinMaxScaler(**numbers),
            fw.MaxAbsScaler(**numbers),
            fw.RobustScaler(**numbers),
            fw.BucketedRandomProjectionLSH(**numbers, bucketLength=1),
            fw.MinHashLSH(**numbers),
            fw.ChiSqSelector(**labelled, numTopFeatures=1),
            fw.VarianceThresholdSelector(featuresCol="v", varianceThreshold=4),
            selector.setFeatureType("continuous").setLabelType("categorical"),
            fw.RFormula(formula="y ~ kind:x", labelCol="target"),
        ]
    )
    prepared = cluster.transform(first, spark.createDataFrame(table).repartition(2))
    local = pa.table(first.transform(table))
    assert_same_output(cluster.fit(pipeline, prepared), pipeline.fit(local), local)


def test_word2vec_learns_from_all_partitions(spark):
    sentences = [(["cat", "dog"] * 5,), (["sun", "moon"] * 5,)] * 100
    stage = fw.Word2Vec(inputCol="w", vectorSize=8, maxIter=2)
    model = cluster.fit(stage, spark.createDataFrame(sentences, ["w"])).stages[0]
    assert model.findSynonymsArray("cat", 1)[0][0] == "dog"


def test_many_partitions_merge_in_a_tree(spark):
    model = cluster.fit(fw.Imputer(inputCol="id"), spark.range(0, 15, numPartitions=18))
    assert model.stages[0].surrogates == {"id": 7}


def test_an_exact_median_of_many_rows_fits_in_the_drivers_limit(spark):
    rows, names = 2_000_000, [f"x{at}" for at in range(20)]
    steps = {name: 7919 * (at + 1) ** 3 for at, name in enumerate(names)}
    frame = spark.range(0, rows, numPartitions=16).selectExpr(
        *(f"double(id * {step} % 1000000007) AS {name}" for name, step in steps.items())
    )
    stage = fw.Imputer(inputCols=names, outputCols=[f"{n}_f" for n in names], strategy="median")
    setting = "spark.sql.execution.arrow.maxRecordsPerBatch"
    small_batches = spark.conf.get(setting)
    spark.conf.set(setting, 10_000)
    try:
        medians = cluster.fit(stage, frame).stages[0].surrogates
    finally:
        spark.conf.set(setting, small_batches)
    # Of two values in the middle, Spark takes the lower.
    assert medians == {
        name: np.quantile(np.arange(rows) * step % 1000000007, 0.5, method="lower")
        for name, step in steps.items()
    }


def test_the_driver_gets_one_state_however_many_partitions_there_are(spark):
    """Each partition's state has all the labels, which is 120 MB between them."""
    frame = spark.range(0, 20 * 3000, numPartitions=20)
    # Hashes, which Spark cannot compress much.
    pieces = (f"sha2(string(id % 3000 * 16 + {at}), 512)" for at in range(16))
    labels = frame.selectExpr(f"concat({', '.join(pieces)}) AS c")
    model = cluster.fit(fw.StringIndexer(inputCol="c"), labels)
    assert len(model.stages[0].labelsArray[0]) == 3000


def test_other_columns_and_null_vectors_pass_through(spark):
    when = datetime.datetime(2024, 5, 6, 7, 8)
    vectors = [None, DenseVector([3, 4]), SparseVector(2, [1], [2])]
    rows = [(at, when, {"k": [1]}, vector, [1.0, 0.0]) for at, vector in enumerate(vectors)]
    frame = spark.createDataFrame(rows, ["a.b", "when", "map", "v", "list"])
    stages = [fw.Normalizer(inputCol="v", outputCol="n"), fw.DCT(inputCol="list", outputCol="d")]
    result = cluster.transform(fw.PipelineModel(stages), frame)
    assert result.schema[:5] == frame.schema
    assert [tuple(row[:5]) for row in result.collect()] == rows
    unit = [row.n and row.n.toArray().tolist() for row in result.collect()]
    assert unit == [None, pytest.approx([0.6, 0.8]), [0, 1]]


def test_bad_data_is_a_typed_error_on_the_driver(frame):
    with pytest.raises(fw.MissingColumnError, match="kind"):
        cluster.fit(fw.StringIndexer(inputCol="knd"), frame)
    with pytest.raises(fw.InvalidValueError, match="in partition 0"):
        cluster.fit(fw.OneHotEncoder(inputCol="x"), frame)


def test_the_manuals_example_runs(spark, root, monkeypatch):
    monkeypatch.chdir(root)
    examples = re.findall(r"```python\n(.*?)```", (root / "docs/cluster.md").read_text(), re.DOTALL)
    assert examples
    exec("\n".join(examples), {"spark": spark})
