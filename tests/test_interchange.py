"""Models and Parquet between the command and real Spark, whichever version is installed."""

import json
from pathlib import Path

import pyarrow as pa
import pytest

pyspark = pytest.importorskip("pyspark")

import check  # noqa: E402
import record  # noqa: E402
from pyspark.ml import Pipeline, PipelineModel, classification, feature  # noqa: E402
from pyspark.ml.linalg import DenseVector, SparseVector, VectorUDT  # noqa: E402

CASES = Path(check.__file__).parent / "cases"


def read_cases(name):
    return [json.loads(line) for line in (CASES / f"{name}.jsonl").read_bytes().splitlines()]


def named(name):
    return next(case for case in read_cases(name.split("/")[0]) if case["name"] == name)


# The pipelines that Spark saved for the other direction have every stage between them.
EVERY_STAGE = read_cases("saved-by-spark-4.3")
LEGACY_HASH = next(c for c in read_cases("HashingTF") if c["stages"][-1].get("legacyHash"))
NEW_IN_SPARK_4 = {"TargetEncoder"}


def fit(featherwork, case, folder):
    (folder / "spec.json").write_text(json.dumps({"stages": case["stages"]}))
    training = check.write(case["fit"], folder / "fit.arrow", varied=False)
    featherwork("fit", training, "--pipeline", folder / "spec.json", "--model", folder / "m.fw")
    return folder / "m.fw"


def assert_gives(featherwork, data, model, spark_result, case):
    out = data.parent / "out.arrow"
    featherwork("transform", data, "--model", model, "--output", out)
    table = pa.ipc.open_file(pa.py_buffer(out.read_bytes())).read_all()
    columns = record.columns_of(spark_result)
    assert table.column_names == [column["name"] for column in columns]
    # Both ran one model, so nothing is compared loosely.
    for column in columns:
        check.compare_column(table, column, case | {"loose": {}, "spark": pyspark.__version__})


def test_the_exports_cover_every_stage():
    reference = (CASES.parents[2] / "docs/stages.md").read_text(encoding="utf-8")
    stages = {line[3:] for line in reference.splitlines() if line.startswith("## ")}
    assert stages <= {stage["type"] for case in EVERY_STAGE for stage in case["stages"]}


@pytest.mark.parametrize("case", [*EVERY_STAGE, LEGACY_HASH], ids=lambda case: case["name"])
def test_spark_runs_an_export_to_the_same_result(spark, featherwork, case, tmp_path):
    if spark.version < "4" and any(stage["type"] in NEW_IN_SPARK_4 for stage in case["stages"]):
        pytest.skip("Spark 3 does not have the stage")
    model = fit(featherwork, case, tmp_path)
    featherwork("export", model, "--spark", tmp_path / "exported")
    rows = case.get("input", case["fit"])
    result = PipelineModel.load(str(tmp_path / "exported")).transform(record.frame(spark, rows))
    data = check.write(rows, tmp_path / "input.arrow", varied=False)
    assert_gives(featherwork, data, model, result, case)


def test_an_export_spells_out_the_labels_of_a_prediction(spark, featherwork, tmp_path):
    rows = [
        {"name": "kind", "type": "string", "values": ["a", "b", "b"]},
        {"name": "features", "type": "vector", "values": [[0], [1], [2]]},
    ]
    stages = [
        {"type": "StringIndexer", "inputCol": "kind", "outputCol": "label"},
        {"type": "DecisionTreeClassifier"},
        {"type": "IndexToString", "inputCol": "prediction", "outputCol": "guess"},
    ]
    model = fit(featherwork, {"stages": stages, "fit": rows}, tmp_path)
    featherwork("export", model, "--spark", tmp_path / "exported")
    result = PipelineModel.load(str(tmp_path / "exported")).transform(record.frame(spark, rows))
    assert [row.guess for row in result.collect()] == ["a", "b", "b"]


def test_nested_and_unfitted_pipelines_load(spark, featherwork, tmp_path):
    case = named("pipeline/penguins")
    stages = [record.build(stage) for stage in case["stages"]]
    nested = Pipeline(stages=[Pipeline(stages=stages[:3]), *stages[3:]])
    frame = record.frame(spark, case["fit"])
    data = check.write(case["fit"], tmp_path / "input.arrow", varied=False)
    nested.save(str(tmp_path / "unfitted"))
    featherwork("fit", data, "--pipeline", tmp_path / "unfitted", "--model", tmp_path / "m.fw")

    fitted = nested.fit(frame)
    assert_gives(featherwork, data, tmp_path / "m.fw", fitted.transform(frame), case)
    predictor = classification.LogisticRegression(labelCol="bin", maxIter=1)
    PipelineModel([fitted, predictor.fit(fitted.transform(frame))]).save(str(tmp_path / "fitted"))
    featherwork("export", tmp_path / "fitted", "--leading", "--spark", tmp_path / "leading")
    assert_gives(featherwork, data, tmp_path / "leading", fitted.transform(frame), case)


def test_spark_reads_our_parquet_as_vectors_with_attributes(spark, featherwork, tmp_path):
    case = named("pipeline/penguins")
    model, out = fit(featherwork, case, tmp_path), tmp_path / "out.parquet"
    data = check.write(case["input"], tmp_path / "input.arrow", varied=False)
    featherwork("transform", data, "--model", model, "--output", out, "--vectors", "spark")
    frame = spark.read.parquet(str(out))
    assert frame.schema["features"].dataType == VectorUDT()
    for ours, theirs in zip(record.columns_of(frame), case["expect"]["columns"], strict=True):
        assert (ours["name"], ours["type"]) == (theirs["name"], theirs["type"])
        check.compare_attributes(ours.get("ml_attr", {}), theirs.get("ml_attr", {}))
        if ours["type"] == "vector":
            check.compare_vectors(ours["values"], theirs["values"], None, "values", 1e-10)
            assert list(map(type, ours["values"])) == list(map(type, theirs["values"]))


def test_we_read_sparks_partitioned_parquet_with_attributes(spark, featherwork, tmp_path):
    rows = [
        (1, "b", 2023, DenseVector([3.0, 4.0])),
        (2, "a", 2024, SparseVector(2, [1], [2.0])),
        (3, "b", 2024, DenseVector([0.0, 1.0])),
    ]
    frame = spark.createDataFrame(rows, ["id", "kind", "year", "v"])
    frame = feature.StringIndexer(inputCol="kind", outputCol="i").fit(frame).transform(frame)
    frame.coalesce(1).write.partitionBy("year").parquet(str(tmp_path / "parts"))
    stages = [
        {"type": "IndexToString", "inputCol": "i", "outputCol": "label"},
        {"type": "Normalizer", "inputCol": "v", "outputCol": "unit"},
        {"type": "VectorAssembler", "inputCols": ["year", "i", "unit"], "outputCol": "features"},
    ]
    (tmp_path / "spec.json").write_text(json.dumps({"stages": stages}))
    model = tmp_path / "m.fw"
    featherwork("fit", tmp_path / "parts", "--pipeline", tmp_path / "spec.json", "--model", model)
    frame = spark.read.parquet(str(tmp_path / "parts"))
    result = PipelineModel([record.build(stage) for stage in stages]).transform(frame)
    assert_gives(featherwork, tmp_path / "parts", model, result.orderBy("id"), {})


INDEXER = {"type": "StringIndexer", "inputCol": "shop", "outputCol": "i", "handleInvalid": "keep"}
ONE_HOT = {"type": "OneHotEncoder", "inputCol": "i", "outputCol": "v"}
WORDS = {"type": "Tokenizer", "inputCol": "shop", "outputCol": "words"}
TERMS = {"type": "CountVectorizer", "inputCol": "words", "outputCol": "v"}
FORMULA = {"type": "RFormula", "formula": "~ shop", "featuresCol": "v", "handleInvalid": "keep"}


@pytest.mark.parametrize(
    ("stages", "keeps_indices", "slots_of_abcd"),
    [
        ([INDEXER | {"minCount": 3}, ONE_HOT], False, [[], [], [1], [0]]),
        ([INDEXER | {"maxLabels": 3}, ONE_HOT], False, [[], [2], [1], [0]]),
        ([INDEXER, ONE_HOT], True, [[0], [1], [3], [2]]),
        ([WORDS, TERMS], True, [[0], [1], [3], [2]]),
        ([FORMULA], True, [[0], [1], [3], [2]]),
    ],
    ids=["minCount", "maxLabels", "kept labels", "kept terms", "kept formula"],
)
def test_spark_runs_an_export_with_pooled_or_kept_labels(
    spark, featherwork, stages, keeps_indices, slots_of_abcd, tmp_path
):
    def shops(letters):
        return [{"name": "shop", "type": "string", "values": list(letters)}]

    old = fit(featherwork, {"stages": stages, "fit": shops("aaaabbb")}, tmp_path)
    model, options = tmp_path / "new.fw", ["--keep-indices", old] if keeps_indices else []
    training = check.write(shops("abbcccdddd"), tmp_path / "later.arrow", varied=False)
    featherwork("fit", training, "--pipeline", tmp_path / "spec.json", "--model", model, *options)
    featherwork("export", model, "--spark", tmp_path / "exported")
    rows = shops("abcd")
    result = PipelineModel.load(str(tmp_path / "exported")).transform(record.frame(spark, rows))
    assert [row.v.toArray().nonzero()[0].tolist() for row in result.collect()] == slots_of_abcd
    data = check.write(rows, tmp_path / "input.arrow", varied=False)
    assert_gives(featherwork, data, model, result, {"stages": stages})
