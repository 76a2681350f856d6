"""A user's own function as a stage."""

import pickle

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest

import featherwork as fw

PRICES = pa.table({"price": [10.0, None, 1000.0], "count": [1, 2, 4]})


def log10(prices):
    return pc.log10(prices)


def logged(function=log10, **options):
    stage = fw.CustomStage(function, inputCol="price", outputCol="log", **options)
    return fw.Pipeline([stage, fw.Imputer(inputCol="log", outputCol="filled")])


def column(result, name):
    return pa.table(result)[name].to_pylist()


def test_later_stages_are_fitted_on_its_output():
    model = logged().fit(PRICES)
    assert column(model.transform(PRICES), "filled") == [1, 2, 3]
    assert repr(model.stages[0]) == "CustomStage(log10, inputCol='price', outputCol='log')"


def test_it_streams_on_many_threads():
    batches = [pa.record_batch({"price": np.full(5000, 10.0**at)}) for at in range(20)]
    stream = logged().fit(iter(batches)).transform(iter(batches))
    assert isinstance(stream, fw.Stream)
    assert column(stream, "filled") == pytest.approx(np.repeat(range(20), 5000))


def test_it_is_not_called_if_nothing_needs_it():
    def never(prices):
        raise AssertionError

    stages = [
        fw.CustomStage(never, inputCol="price", outputCol="log", outputType=pa.float64()),
        fw.Imputer(inputCol="price", outputCol="filled"),
    ]
    result = fw.Pipeline(stages).fit(PRICES).transform(PRICES, columns=["filled"])
    assert column(result, "filled") == [10, 505, 1000]


def test_it_may_have_several_columns_and_give_vectors():
    def both(prices, counts):
        return pc.multiply(prices, counts), np.outer(counts, [1, -2])

    stages = [
        fw.CustomStage(both, inputCols=["price", "count"], outputCols=["total", "v"]),
        fw.MaxAbsScaler(inputCol="v", outputCol="scaled"),
    ]
    result = fw.Pipeline(stages).fit(PRICES).transform(PRICES)
    assert column(result, "total") == [10, None, 4000]
    assert result.to_numpy("scaled").tolist() == [[0.25, -0.25], [0.5, -0.5], [1, -1]]


def test_a_list_needs_its_type():
    def names(counts):
        return [f"n{count}" for count in counts.to_pylist()]

    with pytest.raises(fw.WrongTypeError, match="outputType"):
        fw.CustomStage(names, inputCol="count", outputCol="n").transform(PRICES)
    stage = fw.CustomStage(names, inputCol="count", outputCol="n", outputType=pa.string())
    assert column(stage.setOutputCol("m").transform(PRICES), "m") == ["n1", "n2", "n4"]


def test_its_exception_comes_through():
    pipeline = logged(lambda prices: 1 / 0, outputType=pa.float64())
    alone = pipeline.stages[0]
    for run in (
        pipeline.fit,
        alone.transform,
        lambda data: list(alone.transform(data.to_reader())),
    ):
        with pytest.raises(ZeroDivisionError):
            run(PRICES)


@pytest.mark.parametrize(
    ("function", "error"),
    [
        (lambda prices: prices[1:], fw.SizeMismatchError),
        (lambda prices: None, fw.WrongTypeError),
        (lambda prices: pa.array(["a"] * len(prices)), fw.WrongTypeError),
    ],
)
def test_a_bad_result_is_refused(function, error):
    with pytest.raises(error, match="mine"):
        logged(function, outputType=pa.float64(), name="mine").fit(PRICES)


def test_saving_is_refused_by_its_name(tmp_path):
    model = logged().fit(PRICES)
    for save in (model.save, model.export_spark, lambda path: logged().to_spec()):
        with pytest.raises(fw.UnsupportedError, match="log10"):
            save(tmp_path / "model")
    assert not list(tmp_path.iterdir())


def test_a_model_is_pickled_if_its_function_can_be():
    model = pickle.loads(pickle.dumps(logged(pc.log10).fit(PRICES)))
    assert column(model.transform(PRICES), "filled") == [1, 2, 3]
    assert model.slot_names("filled") == ["filled"]
