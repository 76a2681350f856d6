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

class DecisionTreeClassificationModel(_methods.Classifies, _methods.GivesProbabilities, _methods.Predicts, _stage.Model, stages.DecisionTreeClassificationModel):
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
