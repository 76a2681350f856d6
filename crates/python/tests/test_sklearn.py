import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse
from sklearn.compose import ColumnTransformer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MaxAbsScaler
from sklearn.utils import estimator_checks

import featherwork as fw
from featherwork.sklearn import FeatherworkTransformer


def test_a_pipeline_is_a_step_that_is_cloned_and_pickled(pipeline, penguins):
    frame = penguins.to_pandas()
    heavy = frame["body_mass_g"] > 4000
    steps = make_pipeline(FeatherworkTransformer(pipeline), LogisticRegression())
    assert cross_val_score(steps, frame, heavy, cv=3).mean() > 0.8
    fitted = pickle.loads(pickle.dumps(steps.fit(frame, heavy)))
    assert fitted.score(frame, heavy) > 0.9
    assert fitted[0].get_feature_names_out()[0] == "species=Adelie"


@pytest.mark.parametrize("layout", [np.asarray, sparse.csc_matrix])
def test_a_matrix_is_a_column_of_vectors(layout):
    matrix = layout([[1.0, 0.0], [-4.0, 2.0]])
    step = FeatherworkTransformer(fw.MaxAbsScaler(inputCol="input", outputCol="features"))
    ours, theirs = step.fit_transform(matrix), MaxAbsScaler().fit_transform(matrix)
    assert sparse.issparse(ours) == sparse.issparse(theirs)
    assert abs(ours - theirs).max() == 0


def test_a_stage_sees_the_labels():
    selector = fw.ChiSqSelector(numTopFeatures=1, featuresCol="input", outputCol="features")
    step = FeatherworkTransformer(selector, label_col="label")
    selected = step.fit_transform([[0, 0], [1, 0], [0, 1], [1, 1]], [0, 0, 1, 1])
    assert selected.tolist() == [[0], [0], [1], [1]]


def test_dropping_rows_is_refused(penguins):
    stage = fw.VectorAssembler(inputCols=["body_mass_g"], outputCol="features")
    with pytest.raises(ValueError, match="dropped rows"):
        FeatherworkTransformer(stage.setHandleInvalid("skip")).fit_transform(penguins)


def scaling(**options):
    return FeatherworkTransformer(
        fw.MaxAbsScaler(inputCol="input", outputCol="features"), **options
    )


def one_hot(column):
    indexer = fw.StringIndexer(inputCol=column, outputCol="i")
    return fw.Pipeline([indexer, fw.OneHotEncoder(inputCol="i", outputCol="features")])


@estimator_checks.parametrize_with_checks([scaling()])
def test_scikit_learns_own_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize(
    "check",
    [
        estimator_checks.check_dataframe_column_names_consistency,
        estimator_checks.check_transformer_get_feature_names_out,
        estimator_checks.check_transformer_get_feature_names_out_pandas,
        estimator_checks.check_set_output_transform,
        estimator_checks.check_set_output_transform_pandas,
        estimator_checks.check_set_output_transform_polars,
        estimator_checks.check_global_output_transform_pandas,
    ],
)
@pytest.mark.filterwarnings("ignore:X .* feature names")
def test_scikit_learns_checks_of_frames(check):
    check("FeatherworkTransformer", scaling())


def test_a_grid_search_sets_a_stages_parameter_on_a_copy():
    frame = pd.DataFrame({"x": np.arange(12.0)})
    pipeline = fw.Pipeline(
        [
            fw.Binarizer(inputCol="x", outputCol="unused"),
            fw.Binarizer(inputCol="x", outputCol="features"),
        ]
    )
    step, key = FeatherworkTransformer(pipeline), "pipeline__binarizer-2__threshold"
    grid = {f"featherworktransformer__{key}": [1.5, 5.5]}
    search = GridSearchCV(make_pipeline(step, LogisticRegression()), grid, cv=2)
    assert search.fit(frame, frame["x"] > 5).best_estimator_[0].get_params()[key] == 5.5
    step.set_params(**step.get_params()).set_params(**{key: 2})
    assert repr(step.pipeline.stages[0]) == repr(pipeline.stages[0])
    assert not pipeline.stages[1].isSet("threshold")
    with pytest.raises(ValueError, match="binarizer-1"):
        step.set_params(pipeline__pca__k=1)


def test_it_works_inside_a_column_transformer():
    frame = pd.DataFrame({"c": ["a", "b", "a"], "x": [1, -2, 4]}, index=[30, 10, 20])
    steps = [
        ("series", FeatherworkTransformer(one_hot("input")), "c"),
        ("frame", FeatherworkTransformer(one_hot("c")), ["c"]),
        ("matrix", scaling(), ["x"]),
    ]
    result = ColumnTransformer(steps).set_output(transform="pandas").fit_transform(frame)
    assert result.to_dict("split") == {
        "index": [30, 10, 20],
        "columns": ["series__input=a", "frame__c=a", "matrix__input[0]"],
        "data": [[1, 1, 0.25], [0, 0, -0.5], [1, 1, 1]],
    }


@pytest.mark.parametrize("make", [list, np.array, pd.Series, pl.Series, pa.array])
def test_texts_are_one_column(make):
    step = FeatherworkTransformer(one_hot("input"))
    assert step.fit_transform(make(["a", "b", "a"])).toarray().tolist() == [[1], [0], [1]]


def test_a_frames_columns_are_found_by_name_and_an_arrays_by_position():
    frame = pd.DataFrame({"c": ["a", "b", "a"], "y": [1, 0, 1]})
    step = FeatherworkTransformer(one_hot("c")).fit(frame)
    assert (step.n_features_in_, list(step.feature_names_in_)) == (2, ["c", "y"])
    assert step.transform(frame[["c"]]).toarray().tolist() == [[1], [0], [1]]
    with pytest.warns(UserWarning, match="feature names"):
        assert step.transform(frame.to_numpy()).toarray().tolist() == [[1], [0], [1]]
