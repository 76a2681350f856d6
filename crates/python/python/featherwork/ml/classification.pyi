# Written by scripts/write_stubs.py. Do not edit.
# fmt: off
# ruff: noqa
# mypy: disable-error-code="assignment, misc, override"

from collections.abc import Sequence
from typing import Any

from typing_extensions import Self

from .. import stages
from . import _methods, _stage
from .param import Param

class LogisticRegressionModel(_methods.Classifies, _methods.GivesProbabilities, _methods.Predicts, _stage.Model, stages.LogisticRegressionModel):
    r"""What LogisticRegression has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column that it was trained to predict. It is not read."""
    predictionCol: Param[str]
    r"""The output column for the prediction."""
    rawPredictionCol: Param[str]
    r"""The output column for the raw score of each class."""
    probabilityCol: Param[str]
    r"""The output column for the probability of each class."""
    thresholds: Param[Sequence[float]]
    r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    def getThresholds(self) -> list[float]:
        r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    threshold: Param[float]
    r"""A binomial model predicts class 1 when its probability is greater than this. Changing it on a model unsets `thresholds`, and the other way round."""
    family: Param[str]
    r"""In training, `binomial`, `multinomial` or `auto`."""
    elasticNetParam: Param[float]
    r"""In training, the share of the penalty that was L1."""
    weightCol: Param[str]
    r"""In training, the column with the weight of each row."""
    def getWeightCol(self) -> str:
        r"""In training, the column with the weight of each row."""
    regParam: Param[float]
    r"""In training, the strength of the penalty."""
    standardization: Param[bool]
    r"""In training, whether the features were standardised."""
    fitIntercept: Param[bool]
    r"""In training, whether there was an intercept."""
    maxIter: Param[int]
    r"""In training, the most iterations."""
    tol: Param[float]
    r"""In training, the tolerance for convergence."""
    aggregationDepth: Param[int]
    r"""In training, the depth of Spark's aggregation."""
    maxBlockSizeInMB: Param[float]
    r"""In training, the memory for a block of rows."""
    @property
    def coefficientMatrix(self) -> Any:
        r"""A row of coefficients for each class, or one row if binomial."""
    @property
    def coefficients(self) -> Any:
        r"""The coefficient of each slot."""
    @property
    def interceptVector(self) -> Any:
        r"""The constant term of each row of `coefficientMatrix`."""

class LinearSVCModel(_methods.Classifies, _methods.Predicts, _stage.Model, stages.LinearSVCModel):
    r"""What LinearSVC has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column that it was trained to predict. It is not read."""
    predictionCol: Param[str]
    r"""The output column for the prediction."""
    rawPredictionCol: Param[str]
    r"""The output column for the margin of each class."""
    threshold: Param[float]
    r"""Class 1 is predicted when its margin is greater than this."""
    weightCol: Param[str]
    r"""In training, the column with the weight of each row."""
    def getWeightCol(self) -> str:
        r"""In training, the column with the weight of each row."""
    regParam: Param[float]
    r"""In training, the strength of the penalty."""
    standardization: Param[bool]
    r"""In training, whether the features were standardised."""
    fitIntercept: Param[bool]
    r"""In training, whether there was an intercept."""
    maxIter: Param[int]
    r"""In training, the most iterations."""
    tol: Param[float]
    r"""In training, the tolerance for convergence."""
    aggregationDepth: Param[int]
    r"""In training, the depth of Spark's aggregation."""
    maxBlockSizeInMB: Param[float]
    r"""In training, the memory for a block of rows."""
    @property
    def coefficients(self) -> Any:
        r"""The coefficient of each slot."""

class NaiveBayesModel(_methods.Classifies, _methods.GivesProbabilities, _methods.Predicts, _stage.Model, stages.NaiveBayesModel):
    r"""What NaiveBayes has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column that it was trained to predict. It is not read."""
    predictionCol: Param[str]
    r"""The output column for the prediction."""
    rawPredictionCol: Param[str]
    r"""The output column for the raw score of each class."""
    probabilityCol: Param[str]
    r"""The output column for the probability of each class."""
    thresholds: Param[Sequence[float]]
    r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    def getThresholds(self) -> list[float]:
        r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    modelType: Param[str]
    r"""The distribution of the features."""
    smoothing: Param[float]
    r"""In training, what was added to each count."""
    weightCol: Param[str]
    r"""In training, the column with the weight of each row."""
    def getWeightCol(self) -> str:
        r"""In training, the column with the weight of each row."""
    @property
    def pi(self) -> Any:
        r"""The logarithm of each class's prior."""
    @property
    def sigma(self) -> Any:
        r"""For a Gaussian model, the variance of each slot in each class."""
    @property
    def theta(self) -> Any:
        r"""For each class, the log probability of each slot, or its mean if Gaussian."""

class FMClassificationModel(_methods.Classifies, _methods.GivesProbabilities, _methods.Predicts, _stage.Model, stages.FMClassificationModel):
    r"""What FMClassifier has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column that it was trained to predict. It is not read."""
    predictionCol: Param[str]
    r"""The output column for the prediction."""
    rawPredictionCol: Param[str]
    r"""The output column for the raw score of each class."""
    probabilityCol: Param[str]
    r"""The output column for the probability of each class."""
    thresholds: Param[Sequence[float]]
    r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    def getThresholds(self) -> list[float]:
        r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    factorSize: Param[int]
    r"""In training, the number of factors for each slot."""
    fitIntercept: Param[bool]
    r"""In training, whether there was an intercept."""
    fitLinear: Param[bool]
    r"""In training, whether there was a linear term."""
    weightCol: Param[str]
    r"""In training, the column with the weight of each row."""
    def getWeightCol(self) -> str:
        r"""In training, the column with the weight of each row."""
    regParam: Param[float]
    r"""In training, the strength of the penalty."""
    miniBatchFraction: Param[float]
    r"""In training, the share of the rows in each step."""
    initStd: Param[float]
    r"""In training, the standard deviation of the first factors."""
    maxIter: Param[int]
    r"""In training, the most iterations."""
    stepSize: Param[float]
    r"""In training, the size of a step."""
    tol: Param[float]
    r"""In training, the tolerance for convergence."""
    solver: Param[str]
    r"""In training, the optimiser."""
    seed: Param[int]
    r"""In training, the seed of the random numbers."""
    def getSeed(self) -> int:
        r"""In training, the seed of the random numbers."""
    @property
    def factors(self) -> Any:
        r"""The factors of each slot, for the pairwise terms."""
    @property
    def linear(self) -> Any:
        r"""The coefficient of each slot, for the linear term."""

class OneVsRestModel(_methods.Classifies, _methods.Predicts, _stage.Model, stages.OneVsRestModel):
    r"""What OneVsRest has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column that it was trained to predict. It is not read."""
    predictionCol: Param[str]
    r"""The output column for the prediction."""
    rawPredictionCol: Param[str]
    r"""The output column for the raw score of each class."""
    weightCol: Param[str]
    r"""In training, the column with the weight of each row."""
    def getWeightCol(self) -> str:
        r"""In training, the column with the weight of each row."""

class MultilayerPerceptronClassificationModel(_methods.Network, _methods.Classifies, _methods.GivesProbabilities, _methods.Predicts, _stage.Model, stages.MultilayerPerceptronClassificationModel):
    r"""What MultilayerPerceptronClassifier has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column that it was trained to predict. It is not read."""
    predictionCol: Param[str]
    r"""The output column for the prediction."""
    rawPredictionCol: Param[str]
    r"""The output column for the raw score of each class."""
    probabilityCol: Param[str]
    r"""The output column for the probability of each class."""
    thresholds: Param[Sequence[float]]
    r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    def getThresholds(self) -> list[float]:
        r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    layers: Param[Sequence[int]]
    r"""The size of each layer, from the input to the output."""
    def getLayers(self) -> list[int]:
        r"""The size of each layer, from the input to the output."""
    maxIter: Param[int]
    r"""In training, the most iterations."""
    tol: Param[float]
    r"""In training, the tolerance for convergence."""
    solver: Param[str]
    r"""In training, the optimiser."""
    stepSize: Param[float]
    r"""In training, the size of a step."""
    blockSize: Param[int]
    r"""In training, the rows of a block."""
    seed: Param[int]
    r"""In training, the seed of the random numbers."""
    def getSeed(self) -> int:
        r"""In training, the seed of the random numbers."""

class DecisionTreeClassifier(_stage.Estimator[DecisionTreeClassificationModel], stages.DecisionTreeClassifier):
    r"""Learns a decision tree that predicts a class."""
    def __init__(self, *, featuresCol: str | None = ..., labelCol: str | None = ..., weightCol: str | None = ..., predictionCol: str | None = ..., probabilityCol: str | None = ..., rawPredictionCol: str | None = ..., leafCol: str | None = ..., impurity: str | None = ..., maxDepth: int | None = ..., maxBins: int | None = ..., minInstancesPerNode: int | None = ..., minWeightFractionPerNode: float | None = ..., minInfoGain: float | None = ..., pruneTree: bool | None = ..., thresholds: Sequence[float] | None = ..., maxMemoryInMB: int | None = ..., seed: int | None = ..., cacheNodeIds: bool | None = ..., checkpointInterval: int | None = ...) -> None: ...
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column of classes."""
    weightCol: Param[str]
    r"""A column with the weight of each row."""
    def getWeightCol(self) -> str:
        r"""A column with the weight of each row."""
    predictionCol: Param[str]
    r"""The output column for the predicted class."""
    probabilityCol: Param[str]
    r"""The output column for the probability of each class."""
    rawPredictionCol: Param[str]
    r"""The output column for the weight of each class."""
    leafCol: Param[str]
    r"""The output column for the number of the row's leaf, counting from the left."""
    impurity: Param[str]
    r"""What a split must lower."""
    maxDepth: Param[int]
    r"""The most splits on the way to a leaf, up to 30."""
    maxBins: Param[int]
    r"""The most bins for a feature: at least 2, and at least its number of categories."""
    minInstancesPerNode: Param[int]
    r"""The fewest rows on each side of a split."""
    minWeightFractionPerNode: Param[float]
    r"""The least share of all the weight on each side of a split, below 0.5."""
    minInfoGain: Param[float]
    r"""The least gain of a split."""
    pruneTree: Param[bool]
    r"""Whether two leaves of one split that predict the same class are joined."""
    thresholds: Param[Sequence[float]]
    r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    def getThresholds(self) -> list[float]:
        r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    maxMemoryInMB: Param[int]
    r"""The memory for each thread's histograms. With less, the data is read more often."""
    seed: Param[int]
    r"""Has no effect, since no rows are sampled."""
    cacheNodeIds: Param[bool]
    r"""Has no effect outside Spark."""
    checkpointInterval: Param[int]
    r"""Has no effect outside Spark."""

class DecisionTreeClassificationModel(_methods.Classifies, _methods.GivesProbabilities, _methods.FindsLeaves, _methods.Predicts, _stage.Model, stages.DecisionTreeClassificationModel):
    r"""What DecisionTreeClassifier has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column of classes."""
    weightCol: Param[str]
    r"""A column with the weight of each row."""
    def getWeightCol(self) -> str:
        r"""A column with the weight of each row."""
    predictionCol: Param[str]
    r"""The output column for the predicted class."""
    probabilityCol: Param[str]
    r"""The output column for the probability of each class."""
    rawPredictionCol: Param[str]
    r"""The output column for the weight of each class."""
    leafCol: Param[str]
    r"""The output column for the number of the row's leaf, counting from the left."""
    impurity: Param[str]
    r"""What a split must lower."""
    maxDepth: Param[int]
    r"""The most splits on the way to a leaf, up to 30."""
    maxBins: Param[int]
    r"""The most bins for a feature: at least 2, and at least its number of categories."""
    minInstancesPerNode: Param[int]
    r"""The fewest rows on each side of a split."""
    minWeightFractionPerNode: Param[float]
    r"""The least share of all the weight on each side of a split, below 0.5."""
    minInfoGain: Param[float]
    r"""The least gain of a split."""
    pruneTree: Param[bool]
    r"""Whether two leaves of one split that predict the same class are joined."""
    thresholds: Param[Sequence[float]]
    r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    def getThresholds(self) -> list[float]:
        r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    maxMemoryInMB: Param[int]
    r"""The memory for each thread's histograms. With less, the data is read more often."""
    seed: Param[int]
    r"""Has no effect, since no rows are sampled."""
    cacheNodeIds: Param[bool]
    r"""Has no effect outside Spark."""
    checkpointInterval: Param[int]
    r"""Has no effect outside Spark."""
    @property
    def featureImportances(self) -> Any:
        r"""The importance of each slot. They add up to 1."""

class RandomForestClassificationModel(_methods.Ensemble, _methods.Classifies, _methods.GivesProbabilities, _methods.FindsLeaves, _methods.Predicts, _stage.Model, stages.RandomForestClassificationModel):
    r"""What RandomForestClassifier has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column that it was trained to predict. It is not read."""
    predictionCol: Param[str]
    r"""The output column for the prediction."""
    rawPredictionCol: Param[str]
    r"""The output column for the raw score of each class."""
    probabilityCol: Param[str]
    r"""The output column for the probability of each class."""
    thresholds: Param[Sequence[float]]
    r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    def getThresholds(self) -> list[float]:
        r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    leafCol: Param[str]
    r"""The output column for the number of the row's leaf, counting from the left. With several trees it is a vector, with a slot for each."""
    numTrees: Param[int]
    r"""The number of trees."""
    featureSubsetStrategy: Param[str]
    r"""How many features each node chose from, in training."""
    subsamplingRate: Param[float]
    r"""The share of the rows that each tree was trained on."""
    bootstrap: Param[bool]
    r"""Whether those rows were drawn with replacement."""
    impurity: Param[str]
    r"""What a split had to lower, in training."""
    pruneTree: Param[bool]
    r"""Whether the training joined leaves of one split that predict the same class."""
    weightCol: Param[str]
    r"""The column of weights in training. It is not read."""
    def getWeightCol(self) -> str:
        r"""The column of weights in training. It is not read."""
    maxDepth: Param[int]
    r"""The most splits on the way to a leaf, in training."""
    maxBins: Param[int]
    r"""The most bins for a feature, in training."""
    minInstancesPerNode: Param[int]
    r"""The fewest rows on each side of a split, in training."""
    minWeightFractionPerNode: Param[float]
    r"""The least share of all the weight on each side of a split, in training."""
    minInfoGain: Param[float]
    r"""The least gain of a split, in training."""
    maxMemoryInMB: Param[int]
    r"""The memory for histograms, in training."""
    seed: Param[int]
    r"""The seed of the training."""
    def getSeed(self) -> int:
        r"""The seed of the training."""
    cacheNodeIds: Param[bool]
    r"""Whether the training cached each row's node."""
    checkpointInterval: Param[int]
    r"""The iterations between checkpoints, in training."""
    @property
    def featureImportances(self) -> Any:
        r"""The importance of each slot. They add up to 1."""

class GBTClassificationModel(_methods.Ensemble, _methods.Classifies, _methods.GivesProbabilities, _methods.FindsLeaves, _methods.Predicts, _stage.Model, stages.GBTClassificationModel):
    r"""What GBTClassifier has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column that it was trained to predict. It is not read."""
    predictionCol: Param[str]
    r"""The output column for the prediction."""
    rawPredictionCol: Param[str]
    r"""The output column for the raw score of each class."""
    probabilityCol: Param[str]
    r"""The output column for the probability of each class."""
    thresholds: Param[Sequence[float]]
    r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    def getThresholds(self) -> list[float]:
        r"""A number for each class. The class whose probability is greatest when divided by its number is predicted."""
    leafCol: Param[str]
    r"""The output column for the number of the row's leaf, counting from the left. With several trees it is a vector, with a slot for each."""
    lossType: Param[str]
    r"""The loss that the training lowered."""
    maxIter: Param[int]
    r"""The most trees, in training."""
    stepSize: Param[float]
    r"""The learning rate, in training."""
    impurity: Param[str]
    r"""What a split had to lower, in training."""
    featureSubsetStrategy: Param[str]
    r"""How many features each node chose from, in training."""
    subsamplingRate: Param[float]
    r"""The share of the rows that each tree was trained on."""
    validationIndicatorCol: Param[str]
    r"""The column that marked the rows for early stopping. It is not read."""
    def getValidationIndicatorCol(self) -> str:
        r"""The column that marked the rows for early stopping. It is not read."""
    validationTol: Param[float]
    r"""The least improvement on those rows with which the training went on."""
    weightCol: Param[str]
    r"""The column of weights in training. It is not read."""
    def getWeightCol(self) -> str:
        r"""The column of weights in training. It is not read."""
    maxDepth: Param[int]
    r"""The most splits on the way to a leaf, in training."""
    maxBins: Param[int]
    r"""The most bins for a feature, in training."""
    minInstancesPerNode: Param[int]
    r"""The fewest rows on each side of a split, in training."""
    minWeightFractionPerNode: Param[float]
    r"""The least share of all the weight on each side of a split, in training."""
    minInfoGain: Param[float]
    r"""The least gain of a split, in training."""
    maxMemoryInMB: Param[int]
    r"""The memory for histograms, in training."""
    seed: Param[int]
    r"""The seed of the training."""
    def getSeed(self) -> int:
        r"""The seed of the training."""
    cacheNodeIds: Param[bool]
    r"""Whether the training cached each row's node."""
    checkpointInterval: Param[int]
    r"""The iterations between checkpoints, in training."""
    @property
    def featureImportances(self) -> Any:
        r"""The importance of each slot. They add up to 1."""
