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

class KMeansModel(_methods.Centers, _methods.Predicts, _stage.Model, stages.KMeansModel):
    r"""What KMeans has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    predictionCol: Param[str]
    r"""The output column for the number of the row's cluster."""
    distanceMeasure: Param[str]
    r"""How far a vector is from a centre."""
    k: Param[int]
    r"""The number of clusters that was asked for. The model may have fewer."""
    maxIter: Param[int]
    r"""The most iterations, in training."""
    tol: Param[float]
    r"""The movement of the centres below which the training stopped."""
    initMode: Param[str]
    r"""How the training chose its first centres."""
    initSteps: Param[int]
    r"""The rounds of that choice."""
    solver: Param[str]
    r"""Whether the training worked on rows or on blocks."""
    maxBlockSizeInMB: Param[float]
    r"""The size of those blocks."""
    intermediateStorageLevel: Param[str]
    r"""Where the training kept its data."""
    weightCol: Param[str]
    r"""The column of weights in training. It is not read."""
    def getWeightCol(self) -> str:
        r"""The column of weights in training. It is not read."""
    seed: Param[int]
    r"""The seed of the training."""
    def getSeed(self) -> int:
        r"""The seed of the training."""

class BisectingKMeansModel(_methods.Centers, _methods.Predicts, _stage.Model, stages.BisectingKMeansModel):
    r"""What BisectingKMeans has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    predictionCol: Param[str]
    r"""The output column for the number of the row's cluster."""
    distanceMeasure: Param[str]
    r"""How far a vector is from a centre."""
    k: Param[int]
    r"""The number of clusters that was asked for. The model may have fewer."""
    maxIter: Param[int]
    r"""The most iterations for each division, in training."""
    minDivisibleClusterSize: Param[float]
    r"""The fewest rows of a cluster that the training divided, or below 1 their share."""
    weightCol: Param[str]
    r"""The column of weights in training. It is not read."""
    def getWeightCol(self) -> str:
        r"""The column of weights in training. It is not read."""
    seed: Param[int]
    r"""The seed of the training."""
    def getSeed(self) -> int:
        r"""The seed of the training."""

class GaussianMixtureModel(_methods.Mixture, _methods.GivesProbabilities, _methods.Predicts, _stage.Model, stages.GaussianMixtureModel):
    r"""What GaussianMixture has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    predictionCol: Param[str]
    r"""The output column for the number of the row's cluster."""
    probabilityCol: Param[str]
    r"""The output column for the probability of each Gaussian."""
    k: Param[int]
    r"""The number of Gaussians that was asked for."""
    maxIter: Param[int]
    r"""The most iterations, in training."""
    tol: Param[float]
    r"""The change in log-likelihood below which the training stopped."""
    aggregationDepth: Param[int]
    r"""The depth of the tree in which the training added up its partitions."""
    weightCol: Param[str]
    r"""The column of weights in training. It is not read."""
    def getWeightCol(self) -> str:
        r"""The column of weights in training. It is not read."""
    seed: Param[int]
    r"""The seed of the training."""
    def getSeed(self) -> int:
        r"""The seed of the training."""
