"""The models that Spark has trained, through `featherwork.ml`."""

import json

import numpy as np
import pyarrow as pa
import pytest
from pyspark.ml.linalg import DenseMatrix, DenseVector

import featherwork as fw
from featherwork import ml
from featherwork.ml import classification, clustering, recommendation, regression, tuning

ROWS = pa.table({"plan": ["a"], "town": ["t3"], "age": [35.0], "spend": [4.49], "calls": [5.0]})


@pytest.fixture(scope="module")
def folders(root):
    return root / "testdata/conformance/cases/scoring-4.3"


def predictor(folders, name):
    return ml.PipelineModel.load(folders / name).stages[-1]


def test_each_model_is_in_pysparks_module_and_saves_alone(folders, tmp_path):
    seen = set()
    for folder in folders.glob("*/stages/*"):
        saved = json.loads(next(folder.glob("metadata/part-*")).read_text())
        package, name = saved["class"].split(".")[-2:]
        if package not in ("feature", "tuning"):
            kind = getattr(getattr(ml, package), name)
            model = kind.load(folder)
            model.write().overwrite().save(tmp_path / "model")
            again = kind.load(tmp_path / "model")
            assert (again.uid, str(again)) == (saved["uid"], str(model))
            seen.add(name)
    modules = classification, clustering, recommendation, regression
    assert seen == {name for it in modules for name in it.__all__ if name.endswith("Model")}


def test_one_vector_gets_the_scores_of_its_row(folders):
    model = ml.PipelineModel.load(folders / "LogisticRegression-binary")
    scored, classifier = model.transform(ROWS), model.stages[-1]
    (vector,), (row,) = fw.Table(scored).to_numpy("features"), scored.to_pylist()
    assert classifier.predict(DenseVector(vector)) == row["prediction"]
    assert classifier.predictProbability(vector) == DenseVector(row["probability"])
    margin = classifier.coefficients.dot(vector) + classifier.intercept
    assert classifier.predictRaw(vector)[1] == pytest.approx(margin)
    assert isinstance(classifier.coefficientMatrix, DenseMatrix) and not classifier.hasSummary


def test_the_two_thresholds_follow_from_each_other(folders):
    classifier = predictor(folders, "LogisticRegression-binary")
    assert classifier.setThresholds([0.2, 0.6]).getThreshold() == pytest.approx(0.75)
    assert classifier.setThreshold(0.25).getThresholds() == [0.75, 0.25]


def test_what_was_learned_has_pysparks_form(folders):
    kmeans = predictor(folders, "KMeans-euclidean")
    assert [kmeans.predict(center) for center in kmeans.clusterCenters()] == [*range(kmeans.getK())]
    forest = predictor(folders, "RandomForestRegressor-nominal")
    assert len(forest.predictLeaf(np.zeros(forest.numFeatures))) == forest.getNumTrees
    isotonic = predictor(folders, "IsotonicRegression-slot")
    assert isotonic.predict(isotonic.boundaries[0]) == isotonic.predictions[0]
    assert isinstance(predictor(folders, "GaussianMixture-full").gaussians[0].cov, DenseMatrix)
    first = predictor(folders, "OneVsRest-logistic").models[0]
    assert isinstance(first, classification.LogisticRegressionModel)


def test_a_tuned_model_has_its_best_model_and_its_metrics(folders, tmp_path):
    folder = folders / "CrossValidator-around-a-pipeline"
    tuned = tuning.CrossValidatorModel.load(folder)
    assert len(tuned.avgMetrics) > 1 and isinstance(tuned.bestModel, ml.PipelineModel)
    assert str(ml.PipelineModel.load(folder)) == str(fw.PipelineModel.load(folder))
    with pytest.raises(fw.UnsupportedError, match="bestModel"):
        tuned.save(tmp_path / "tuned")

    model = ml.PipelineModel.load(folders / "TrainValidationSplit-inside-a-pipeline")
    assert len(model.stages[-1].validationMetrics) > 1
    model.save(tmp_path / "model")
    assert type(predictor(tmp_path, "model")) is type(model.stages[-1].bestModel)
