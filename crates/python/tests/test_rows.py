"""A model as a function of one dict."""

import decimal
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pytest

import featherwork as fw

PENGUINS = Path(__file__).parents[3] / "testdata/penguins"
TABLE = pa.table(
    {"island": ["Dream", "Biscoe", "Dream"], "mass": [3.0, 5.0, None], "legs": [2, 2, 4]}
)
ROW = {"island": "Biscoe", "mass": None, "legs": 2}


def fitted(handle="error"):
    stages = [
        fw.StringIndexer(inputCol="island", outputCol="index", handleInvalid=handle),
        fw.StringIndexer(inputCol="legs", outputCol="legs_index"),
        fw.Imputer(inputCol="mass", outputCol="filled"),
        fw.OneHotEncoder(inputCol="index", outputCol="hot", dropLast=False),
        fw.VectorAssembler(inputCols=["hot", "filled"], outputCol="features"),
    ]
    return fw.Pipeline(stages).fit(TABLE)


@pytest.mark.parametrize("from_spark", [False, True])
def test_the_penguins_get_the_batchs_features_from_any_thread(from_spark, tmp_path):
    options = pyarrow.csv.ConvertOptions(strings_can_be_null=True)
    table = pyarrow.csv.read_csv(PENGUINS / "penguins.csv", convert_options=options)
    model = fw.Pipeline.from_spec((PENGUINS / "pipeline.json").read_text()).fit(table)
    if from_spark:
        # It then knows no types, so the integers that it imputes are doubles.
        table = table.cast(
            pa.schema(
                f.with_type(pa.float64()) if f.type == pa.int64() else f for f in table.schema
            )
        )
        model.export_spark(tmp_path / "spark")
        model = fw.PipelineModel.load(tmp_path / "spark")
    serve = model.row_function(columns=["features"])
    with ThreadPoolExecutor(4) as threads:
        rows = list(threads.map(serve, table.to_pylist()))
    expected = model.transform(table).to_numpy("features")
    assert [row["features"] for row in rows] == expected.tolist()


def test_with_no_columns_it_adds_all_that_the_stages_write():
    serve = fitted().row_function()
    made = {"index": 1.0, "legs_index": 0.0, "filled": 4.0, "hot": [0.0, 1.0]}
    assert serve(ROW | {"id": b"7"}) == ROW | {"id": b"7", "features": [0.0, 1.0, 4.0]} | made
    assert "legs_index" not in serve({"island": "Dream", "mass": 1})


def test_a_sparse_vector_can_stay_sparse_and_go_back_in():
    vector = fitted().row_function(["features"], sparse=True)(ROW)["features"]
    assert vector == {"size": 3, "indices": [1, 2], "values": [1.0, 4.0]}
    slicer = fw.PipelineModel([fw.VectorSlicer(inputCol="v", outputCol="s", indices=[2, 0])])
    for given in vector, [0, 1, 4], np.array([0, 1, 4.0]), (0.0, 1.0, 4.0):
        assert slicer.row_function(["s"])({"v": given}) == {"s": [4.0, 0.0]}


def test_a_missing_key_a_wrong_type_and_a_skipped_row():
    serve = fitted().row_function(["features"])
    assert serve({"ISLAND": "Dream", "mass": np.float32(2)}) == {"features": [1.0, 0.0, 2.0]}
    with pytest.raises(fw.MissingColumnError, match=r'Imputer \(stages\[2\]\), column "mass"'):
        serve({"island": "Dream"})
    for wrong in "heavy", object(), [1.0]:
        with pytest.raises(fw.WrongTypeError, match='"mass"'):
            serve(ROW | {"mass": wrong})
    with pytest.raises(fw.WrongTypeError, match="must be a dict"):
        serve(["Dream", 1.0])
    with pytest.raises(fw.MissingColumnError, match='nearest is "features"'):
        fitted().row_function(["feature"])
    assert fitted("skip").row_function(["features"])(ROW | {"island": "Mars"}) is None


def test_an_error_is_the_batchs():
    model, row = fitted(), ROW | {"island": "Mars"}
    with pytest.raises(fw.UnseenValueError) as of_batch:
        model.transform(pa.Table.from_pylist([row], TABLE.schema))
    with pytest.raises(fw.UnseenValueError) as of_row:
        model.row_function(["features"])(row)
    assert str(of_row.value) == str(of_batch.value)


def test_an_answer_does_not_depend_on_the_rows_before_it():
    serve = fitted().row_function(["legs_index", "filled"])
    values = [4, 4.0, np.int8(4), decimal.Decimal(4)]
    rows = [ROW | {"legs": legs, "mass": mass} for legs in values for mass in values]
    random.Random(1).shuffle(rows)
    assert all(serve(row) == {"legs_index": 1.0, "filled": 4.0} for row in rows)


def test_text_stages_and_members_fall_back_to_a_batch():
    table = pa.table({"post": [{"text": "A b"}, {"text": "b"}]})
    stages = [
        fw.Tokenizer(inputCol="post.text", outputCol="words"),
        fw.CountVectorizer(inputCol="words", outputCol="counts"),
    ]
    serve = fw.Pipeline(stages).fit(table).row_function(["words", "counts"])
    assert serve({"post": {"text": "B b c"}}) == {"words": ["b", "b", "c"], "counts": [2.0, 0.0]}
    assert serve({"post": {"text": None}}) == {"words": None, "counts": None}


def test_it_needs_no_other_package(tmp_path):
    fitted().save(tmp_path / "model.fw")
    program = f"""
import sys, featherwork
print(featherwork.PipelineModel.load(sys.argv[1]).row_function(["filled"])({ROW}))
assert not {{"pyarrow", "numpy"}} & set(sys.modules)"""
    command = [sys.executable, "-c", program, tmp_path / "model.fw"]
    assert subprocess.check_output(command, text=True) == "{'filled': 4.0}\n"


def test_the_plan_shows_what_is_fused_and_what_is_pruned():
    text = fitted().explain(["features"])
    assert "fused into one pass, which writes features" in text
    assert "pruned:\n  stages[1] StringIndexer: legs -> legs_index" in text
    assert "pruned" not in fitted().explain(data=TABLE)
