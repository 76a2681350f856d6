"""What is special about pandas' frames."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from pyspark.ml.linalg import Vectors

import featherwork as fw

GAPS = pd.DataFrame({"x": [1.0, np.nan, 3.0, 5.0]})


def outputs(stage, data):
    return pa.table(fw.Pipeline([stage]).fit(data).transform(data))["y"].to_numpy()


@pytest.mark.parametrize("dtype", ["float64", "float32", "Sparse[float]"])
@pytest.mark.parametrize(
    ("stage", "expected"),
    [
        (fw.Bucketizer(splits=[0, 2, 9], handleInvalid="keep"), [0, 2, 1, 1]),
        (fw.QuantileDiscretizer(numBuckets=2, handleInvalid="keep"), [0, 2, 1, 1]),
        (fw.Imputer(missingValue=1), [4, np.nan, 3, 5]),
        (fw.Imputer(), [1, 3, 3, 5]),
        (fw.StringIndexer(handleInvalid="keep"), [0, 3, 1, 2]),
    ],
    ids=repr,
)
def test_nan_is_nan_where_a_stage_has_a_rule_and_else_missing(stage, expected, dtype):
    stage.setParams(inputCol="x", outputCol="y")
    np.testing.assert_array_equal(outputs(stage, GAPS.astype(dtype)), expected)


def test_a_nan_is_refused_by_a_bucketizer_and_a_null_is_not():
    stage = fw.Bucketizer(inputCol="x", outputCol="y", splits=[0, 2, 9])
    with pytest.raises(fw.InvalidValueError, match="row 1"):
        stage.transform(GAPS)
    assert pa.table(stage.transform(GAPS.astype("Float64")))["y"].to_pylist() == [0, None, 1, 1]


@pytest.mark.parametrize("cell", [list, np.array, Vectors.dense])
def test_a_nan_in_a_vector_is_a_number(cell):
    frame = pd.DataFrame({"v": [cell([0.0, np.nan]), cell([2.0, 1.0]), cell([4.0, 3.0])]})
    result = fw.MinMaxScaler(inputCol="v", outputCol="y").fit(frame).transform(frame)
    np.testing.assert_array_equal(result.to_numpy("y"), [[0, np.nan], [0.5, 0], [1, 1]])


def test_sparse_and_dense_cells_may_be_mixed():
    cells = [Vectors.sparse(3, [2], [5.0]), None, Vectors.dense([1.0, 0.0, 2.0])]
    back = fw.Table(pd.DataFrame({"v": cells})).to_pandas()["v"].tolist()
    assert back == [fw.SparseVector(3, [2], [5]), None, fw.SparseVector(3, [0, 2], [1, 2])]


@pytest.mark.parametrize(
    ("index", "columns"),
    [
        (pd.RangeIndex(2, name="id"), {"id": [0, 1]}),
        (pd.Index(["b", "a"], name="id"), {"id": ["b", "a"]}),
        (pd.MultiIndex.from_tuples([(5, 1), (6, 2)], names=[None, "id"]), {"id": [1, 2]}),
        (pd.Index([7, 8], name="x"), {}),
        (pd.Index([9, 4]), {}),
    ],
)
def test_a_named_index_is_a_column(index, columns):
    frame = pd.DataFrame({"x": [7, 8]}, index=index)
    assert pa.table(fw.Table(frame)).to_pydict() == {"x": [7, 8], **columns}


@pytest.mark.parametrize(
    "convert",
    [
        lambda frame: frame,
        pa.Table.from_pandas,
        pa.RecordBatch.from_pandas,
        lambda frame: pa.Table.from_pandas(frame).to_reader(),
    ],
)
def test_pandas_metadata_is_not_passed_on(convert):
    frame = GAPS.set_axis(pd.Index([4, 3, 2, 1], name="id"))
    stage = fw.VectorAssembler(inputCols=["x"], outputCol="v", handleInvalid="skip")
    result = pa.table(stage.transform(convert(frame)))
    assert result.schema.pandas_metadata is None
    assert result.to_pandas()["id"].tolist() == [4, 2, 1]


def test_a_column_of_mixed_values_is_named():
    with pytest.raises(fw.WrongTypeError, match="'odd'"):
        fw.Table(pd.DataFrame({"odd": [1, "a"]}))
