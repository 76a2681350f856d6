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

class StringIndexer(_stage.Estimator[StringIndexerModel], stages.StringIndexer):
    r"""Gives each distinct label an index, from 0."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., inputCols: Sequence[str] | None = ..., outputCols: Sequence[str] | None = ..., handleInvalid: str | None = ..., stringOrderType: str | None = ..., minCount: int | None = ..., maxLabels: int | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    handleInvalid: Param[str]
    r"""What to do with a null or an unseen label. To keep it gives it the next index."""
    stringOrderType: Param[str]
    r"""The order of the labels. Equal frequencies go alphabetically."""
    minCount: Param[int]
    r"""Leaves out the labels that occur fewer times than this. They then count as unseen, so `handleInvalid` `keep` pools them in the last index. Spark does not have it."""
    def getMinCount(self) -> int:
        r"""Leaves out the labels that occur fewer times than this. They then count as unseen, so `handleInvalid` `keep` pools them in the last index. Spark does not have it."""
    maxLabels: Param[int]
    r"""Leaves out all but this many of the most frequent labels, with ties going by the alphabet. Spark does not have it."""
    def getMaxLabels(self) -> int:
        r"""Leaves out all but this many of the most frequent labels, with ties going by the alphabet. Spark does not have it."""

class StringIndexerModel(_stage.Model, stages.StringIndexerModel):
    r"""What StringIndexer has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    handleInvalid: Param[str]
    r"""What to do with a null or an unseen label. To keep it gives it the next index."""
    stringOrderType: Param[str]
    r"""The order of the labels. Equal frequencies go alphabetically."""
    minCount: Param[int]
    r"""Leaves out the labels that occur fewer times than this. They then count as unseen, so `handleInvalid` `keep` pools them in the last index. Spark does not have it."""
    def getMinCount(self) -> int:
        r"""Leaves out the labels that occur fewer times than this. They then count as unseen, so `handleInvalid` `keep` pools them in the last index. Spark does not have it."""
    maxLabels: Param[int]
    r"""Leaves out all but this many of the most frequent labels, with ties going by the alphabet. Spark does not have it."""
    def getMaxLabels(self) -> int:
        r"""Leaves out all but this many of the most frequent labels, with ties going by the alphabet. Spark does not have it."""

class IndexToString(_stage.Transformer, stages.IndexToString):
    r"""Turns indices back into their labels."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., labels: Sequence[str] | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    labels: Param[Sequence[str]]
    r"""The labels. Without them, those in the input's attribute are used."""
    def getLabels(self) -> list[str]:
        r"""The labels. Without them, those in the input's attribute are used."""

class OneHotEncoder(_stage.Estimator[OneHotEncoderModel], stages.OneHotEncoder):
    r"""Turns a category's index into a vector with a one in that slot."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., inputCols: Sequence[str] | None = ..., outputCols: Sequence[str] | None = ..., dropLast: bool | None = ..., handleInvalid: str | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    dropLast: Param[bool]
    r"""Whether the last category is all zeros, with no slot of its own."""
    handleInvalid: Param[str]
    r"""What to do with an index outside the categories. To keep it makes it one more category. It cannot be skipped."""

class OneHotEncoderModel(_stage.Model, stages.OneHotEncoderModel):
    r"""What OneHotEncoder has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    dropLast: Param[bool]
    r"""Whether the last category is all zeros, with no slot of its own."""
    handleInvalid: Param[str]
    r"""What to do with an index outside the categories. To keep it makes it one more category. It cannot be skipped."""

class VectorIndexer(_stage.Estimator[VectorIndexerModel], stages.VectorIndexer):
    r"""Finds the slots of a vector that take few distinct values, and indexes those values."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., maxCategories: int | None = ..., handleInvalid: str | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    maxCategories: Param[int]
    r"""The most distinct values that a categorical slot may have. At least 2."""
    handleInvalid: Param[str]
    r"""What to do with an unseen value. To keep it gives it the slot's next index."""

class VectorIndexerModel(_stage.Model, stages.VectorIndexerModel):
    r"""What VectorIndexer has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    maxCategories: Param[int]
    r"""The most distinct values that a categorical slot may have. At least 2."""
    handleInvalid: Param[str]
    r"""What to do with an unseen value. To keep it gives it the slot's next index."""

class TargetEncoder(_stage.Estimator[TargetEncoderModel], stages.TargetEncoder):
    r"""Replaces a category with the mean label of its rows."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., inputCols: Sequence[str] | None = ..., outputCols: Sequence[str] | None = ..., labelCol: str | None = ..., targetType: str | None = ..., smoothing: float | None = ..., handleInvalid: str | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column. If it is not set, it is the input's name and `_indexed`."""
    def getOutputCol(self) -> str:
        r"""The output column. If it is not set, it is the input's name and `_indexed`."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    labelCol: Param[str]
    r"""The column of labels."""
    targetType: Param[str]
    r"""Whether the label is 0 or 1, or any number."""
    smoothing: Param[float]
    r"""How far a category is drawn towards the mean of all rows: as if it had this many more rows with that mean."""
    handleInvalid: Param[str]
    r"""What to do with a category that was not seen. To keep it gives it the mean of all rows. It cannot be skipped."""

class TargetEncoderModel(_stage.Model, stages.TargetEncoderModel):
    r"""What TargetEncoder has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column. If it is not set, it is the input's name and `_indexed`."""
    def getOutputCol(self) -> str:
        r"""The output column. If it is not set, it is the input's name and `_indexed`."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    labelCol: Param[str]
    r"""The column of labels."""
    targetType: Param[str]
    r"""Whether the label is 0 or 1, or any number."""
    smoothing: Param[float]
    r"""How far a category is drawn towards the mean of all rows: as if it had this many more rows with that mean."""
    handleInvalid: Param[str]
    r"""What to do with a category that was not seen. To keep it gives it the mean of all rows. It cannot be skipped."""

class Binarizer(_stage.Transformer, stages.Binarizer):
    r"""Gives one for a number above a threshold, and zero for any other."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., inputCols: Sequence[str] | None = ..., outputCols: Sequence[str] | None = ..., threshold: float | None = ..., thresholds: Sequence[float] | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    threshold: Param[float]
    r"""The threshold, for every column."""
    thresholds: Param[Sequence[float]]
    r"""A threshold for each of `inputCols`, in place of `threshold`."""
    def getThresholds(self) -> list[float]:
        r"""A threshold for each of `inputCols`, in place of `threshold`."""

class Bucketizer(_stage.Transformer, stages.Bucketizer):
    r"""Gives the index of the bucket that a number falls in."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., inputCols: Sequence[str] | None = ..., outputCols: Sequence[str] | None = ..., splits: Sequence[float] | None = ..., splitsArray: Sequence[Sequence[float]] | None = ..., handleInvalid: str | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    splits: Param[Sequence[float]]
    r"""Three or more ascending bounds. A bucket includes its lower bound, and the last one its upper bound too."""
    def getSplits(self) -> list[float]:
        r"""Three or more ascending bounds. A bucket includes its lower bound, and the last one its upper bound too."""
    splitsArray: Param[Sequence[Sequence[float]]]
    r"""The splits of each of `inputCols`, in place of `splits`."""
    def getSplitsArray(self) -> list[list[float]]:
        r"""The splits of each of `inputCols`, in place of `splits`."""
    handleInvalid: Param[str]
    r"""What to do with NaN. To keep it gives it the next index. To skip it drops nulls too."""

class QuantileDiscretizer(_stage.Estimator[Bucketizer], stages.QuantileDiscretizer):
    r"""Finds buckets that hold about equally many rows. Fitting gives a `Bucketizer`."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., inputCols: Sequence[str] | None = ..., outputCols: Sequence[str] | None = ..., numBuckets: int | None = ..., numBucketsArray: Sequence[int] | None = ..., relativeError: float | None = ..., handleInvalid: str | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    numBuckets: Param[int]
    r"""The number of buckets, at least 2. There are fewer if quantiles coincide."""
    numBucketsArray: Param[Sequence[int]]
    r"""The number of buckets for each of `inputCols`, in place of `numBuckets`."""
    def getNumBucketsArray(self) -> list[int]:
        r"""The number of buckets for each of `inputCols`, in place of `numBuckets`."""
    relativeError: Param[float]
    r"""The error that Spark allows its quantiles, from 0 to 1. Ours are exact for any value."""
    handleInvalid: Param[str]
    r"""What to do with NaN. To keep it gives it the next index. To skip it drops nulls too."""

class Imputer(_stage.Estimator[ImputerModel], stages.Imputer):
    r"""Fills in missing numbers with their column's mean, median or mode."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., inputCols: Sequence[str] | None = ..., outputCols: Sequence[str] | None = ..., strategy: str | None = ..., missingValue: float | None = ..., relativeError: float | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    strategy: Param[str]
    r"""What to fill in."""
    missingValue: Param[float]
    r"""The value that counts as missing, as a null always does."""
    relativeError: Param[float]
    r"""The error that Spark allows its median, from 0 to 1. Ours is exact for any value."""

class ImputerModel(_methods.Surrogates, _stage.Model, stages.ImputerModel):
    r"""What Imputer has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    strategy: Param[str]
    r"""What to fill in."""
    missingValue: Param[float]
    r"""The value that counts as missing, as a null always does."""
    relativeError: Param[float]
    r"""The error that Spark allows its median, from 0 to 1. Ours is exact for any value."""

class StandardScaler(_stage.Estimator[StandardScalerModel], stages.StandardScaler):
    r"""Scales each slot to a standard deviation of one, and may centre it on zero."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., withMean: bool | None = ..., withStd: bool | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    withMean: Param[bool]
    r"""Whether to subtract the mean."""
    withStd: Param[bool]
    r"""Whether to divide by the sample standard deviation."""

class StandardScalerModel(_stage.Model, stages.StandardScalerModel):
    r"""What StandardScaler has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    withMean: Param[bool]
    r"""Whether to subtract the mean."""
    withStd: Param[bool]
    r"""Whether to divide by the sample standard deviation."""
    @property
    def mean(self) -> Any:
        r"""The mean of each slot."""
    @property
    def std(self) -> Any:
        r"""The standard deviation of each slot."""

class MinMaxScaler(_stage.Estimator[MinMaxScalerModel], stages.MinMaxScaler):
    r"""Maps each slot's least and greatest value onto a given range."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., min: float | None = ..., max: float | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    min: Param[float]
    r"""What the least value becomes."""
    max: Param[float]
    r"""What the greatest value becomes, above `min`."""

class MinMaxScalerModel(_stage.Model, stages.MinMaxScalerModel):
    r"""What MinMaxScaler has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    min: Param[float]
    r"""What the least value becomes."""
    max: Param[float]
    r"""What the greatest value becomes, above `min`."""
    @property
    def originalMax(self) -> Any:
        r"""The largest value in each slot."""
    @property
    def originalMin(self) -> Any:
        r"""The smallest value in each slot."""

class MaxAbsScaler(_stage.Estimator[MaxAbsScalerModel], stages.MaxAbsScaler):
    r"""Divides each slot by its greatest absolute value, which keeps zeros."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""

class MaxAbsScalerModel(_stage.Model, stages.MaxAbsScalerModel):
    r"""What MaxAbsScaler has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    @property
    def maxAbs(self) -> Any:
        r"""The largest absolute value in each slot."""

class RobustScaler(_stage.Estimator[RobustScalerModel], stages.RobustScaler):
    r"""Scales each slot by the range between two quantiles, and may centre it on its median, so that outliers have little say."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., lower: float | None = ..., upper: float | None = ..., withCentering: bool | None = ..., withScaling: bool | None = ..., relativeError: float | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    lower: Param[float]
    r"""The lower quantile, above 0."""
    upper: Param[float]
    r"""The upper quantile, above `lower` and below 1."""
    withCentering: Param[bool]
    r"""Whether to subtract the median."""
    withScaling: Param[bool]
    r"""Whether to divide by the range."""
    relativeError: Param[float]
    r"""The error that Spark allows its quantiles, from 0 to 1. Ours are exact for any value."""

class RobustScalerModel(_stage.Model, stages.RobustScalerModel):
    r"""What RobustScaler has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    lower: Param[float]
    r"""The lower quantile, above 0."""
    upper: Param[float]
    r"""The upper quantile, above `lower` and below 1."""
    withCentering: Param[bool]
    r"""Whether to subtract the median."""
    withScaling: Param[bool]
    r"""Whether to divide by the range."""
    relativeError: Param[float]
    r"""The error that Spark allows its quantiles, from 0 to 1. Ours are exact for any value."""
    @property
    def median(self) -> Any:
        r"""The median of each slot."""
    @property
    def range(self) -> Any:
        r"""The distance between the two quantiles of each slot."""

class Normalizer(_stage.Transformer, stages.Normalizer):
    r"""Scales each vector to a norm of one."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., p: float | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    p: Param[float]
    r"""Which norm: at least 1, and perhaps infinite."""

class VectorAssembler(_stage.Transformer, stages.VectorAssembler):
    r"""Joins columns into one vector."""
    def __init__(self, *, inputCols: Sequence[str] | None = ..., outputCol: str | None = ..., handleInvalid: str | None = ...) -> None: ...
    inputCols: Param[Sequence[str]]
    r"""The input columns."""
    def getInputCols(self) -> list[str]:
        r"""The input columns."""
    outputCol: Param[str]
    r"""The output column."""
    handleInvalid: Param[str]
    r"""What to do with a null, or a NaN outside a vector. To keep it fills its slots with NaN."""

class VectorSizeHint(_stage.Transformer, stages.VectorSizeHint):
    r"""Declares the size of a vector column, for data whose schema does not give it."""
    def __init__(self, *, inputCol: str | None = ..., size: int | None = ..., handleInvalid: str | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The column."""
    def getInputCol(self) -> str:
        r"""The column."""
    size: Param[int]
    r"""The size."""
    def getSize(self) -> int:
        r"""The size."""
    handleInvalid: Param[str]
    r"""What to do with a null, or a vector of another size."""

class VectorSlicer(_stage.Transformer, stages.VectorSlicer):
    r"""Keeps the slots that are listed, by position or by name."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., indices: Sequence[int] | None = ..., names: Sequence[str] | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    indices: Param[Sequence[int]]
    r"""The positions of slots, from 0."""
    names: Param[Sequence[str]]
    r"""The names of slots, as the column's attributes give them."""

class ElementwiseProduct(_stage.Transformer, stages.ElementwiseProduct):
    r"""Multiplies each slot by a factor of its own."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., scalingVec: Any | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    scalingVec: Param[Any]
    r"""The factor of each slot."""
    def getScalingVec(self) -> Any:
        r"""The factor of each slot."""

class PolynomialExpansion(_stage.Transformer, stages.PolynomialExpansion):
    r"""Expands a vector into every product of up to `degree` of its slots."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., degree: int | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    degree: Param[int]
    r"""The most factors in a term: at least 1."""

class Interaction(_stage.Transformer, stages.Interaction):
    r"""Gives every product of one slot from each column. Categories are made one-hot first."""
    def __init__(self, *, inputCols: Sequence[str] | None = ..., outputCol: str | None = ...) -> None: ...
    inputCols: Param[Sequence[str]]
    r"""The input columns."""
    def getInputCols(self) -> list[str]:
        r"""The input columns."""
    outputCol: Param[str]
    r"""The output column."""

class DCT(_stage.Transformer, stages.DCT):
    r"""Takes the orthonormal discrete cosine transform (DCT-II) of each vector, or its inverse."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., inverse: bool | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    inverse: Param[bool]
    r"""Whether to take the inverse transform (DCT-III)."""

class PCA(_stage.Estimator[PCAModel], stages.PCA):
    r"""Projects vectors on the directions in which they vary most. As in Spark, they are not centred first. Each direction's largest weight is positive."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., k: int | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    k: Param[int]
    r"""The number of principal components, from 1 to the vectors' size."""
    def getK(self) -> int:
        r"""The number of principal components, from 1 to the vectors' size."""

class PCAModel(_stage.Model, stages.PCAModel):
    r"""What PCA has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    k: Param[int]
    r"""The number of principal components, from 1 to the vectors' size."""
    def getK(self) -> int:
        r"""The number of principal components, from 1 to the vectors' size."""
    @property
    def explainedVariance(self) -> Any:
        r"""The share of the variance along each component."""
    @property
    def pc(self) -> Any:
        r"""The principal components, one in each column."""

class Tokenizer(_stage.Transformer, stages.Tokenizer):
    r"""Turns text to lower case, and splits it at each ASCII whitespace character."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""

class RegexTokenizer(_stage.Transformer, stages.RegexTokenizer):
    r"""Cuts text into tokens by a regular expression."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., pattern: str | None = ..., gaps: bool | None = ..., minTokenLength: int | None = ..., toLowercase: bool | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    pattern: Param[str]
    r"""The regular expression."""
    gaps: Param[bool]
    r"""Whether the pattern matches the gaps between tokens, or else the tokens themselves."""
    minTokenLength: Param[int]
    r"""The length of the shortest token that is kept, in UTF-16 units."""
    toLowercase: Param[bool]
    r"""Whether to turn the text to lower case before matching."""

class StopWordsRemover(_methods.StopWords, _stage.Transformer, stages.StopWordsRemover):
    r"""Drops the stop words from lists of tokens."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., inputCols: Sequence[str] | None = ..., outputCols: Sequence[str] | None = ..., stopWords: Sequence[str] | None = ..., language: str | None = ..., caseSensitive: bool | None = ..., locale: str | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    inputCols: Param[Sequence[str]]
    r"""Several input columns, in place of `inputCol`."""
    def getInputCols(self) -> list[str]:
        r"""Several input columns, in place of `inputCol`."""
    outputCols: Param[Sequence[str]]
    r"""An output column for each of `inputCols`."""
    def getOutputCols(self) -> list[str]:
        r"""An output column for each of `inputCols`."""
    stopWords: Param[Sequence[str]]
    r"""The words to drop."""
    def getStopWords(self) -> list[str]:
        r"""The words to drop."""
    language: Param[str]
    r"""In place of `stopWords`, one of Spark's lists: `danish`, `dutch`, `english`, `finnish`, `french`, `german`, `hungarian`, `italian`, `norwegian`, `portuguese`, `russian`, `spanish`, `swedish` or `turkish`. Spark has no such parameter."""
    def getLanguage(self) -> str:
        r"""In place of `stopWords`, one of Spark's lists: `danish`, `dutch`, `english`, `finnish`, `french`, `german`, `hungarian`, `italian`, `norwegian`, `portuguese`, `russian`, `spanish`, `swedish` or `turkish`. Spark has no such parameter."""
    caseSensitive: Param[bool]
    r"""Whether a token must match a word in case too."""
    locale: Param[str]
    r"""The Java locale by which case is ignored. Only `tr`, `az` and `lt` have rules of their own, and as in Spark they lose them when a region follows."""

class NGram(_stage.Transformer, stages.NGram):
    r"""Joins each run of `n` consecutive tokens with spaces."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., n: int | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    n: Param[int]
    r"""The tokens in an n-gram: at least 1."""

class HashingTF(_stage.Transformer, stages.HashingTF):
    r"""Counts each row's terms in slots chosen by their MurmurHash3, with no vocabulary."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., numFeatures: int | None = ..., binary: bool | None = ..., legacyHash: bool | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    numFeatures: Param[int]
    r"""The number of slots. A power of two spreads terms evenly, and is quickest."""
    binary: Param[bool]
    r"""Whether every count above zero becomes 1."""
    legacyHash: Param[bool]
    r"""Whether to hash text as Spark 2 did. Spark has no such parameter: it does so for a stage saved before 3.0, and that is how this one is loaded and exported."""

class FeatureHasher(_stage.Transformer, stages.FeatureHasher):
    r"""Hashes columns of numbers and of categories into one vector, with nothing to fit."""
    def __init__(self, *, inputCols: Sequence[str] | None = ..., outputCol: str | None = ..., numFeatures: int | None = ..., categoricalCols: Sequence[str] | None = ...) -> None: ...
    inputCols: Param[Sequence[str]]
    r"""The input columns."""
    def getInputCols(self) -> list[str]:
        r"""The input columns."""
    outputCol: Param[str]
    r"""The output column."""
    numFeatures: Param[int]
    r"""The number of slots. A power of two spreads features evenly."""
    categoricalCols: Param[Sequence[str]]
    r"""The columns of numbers, among `inputCols`, to treat as categories."""
    def getCategoricalCols(self) -> list[str]:
        r"""The columns of numbers, among `inputCols`, to treat as categories."""

class CountVectorizer(_stage.Estimator[CountVectorizerModel], stages.CountVectorizer):
    r"""Learns a vocabulary of the most frequent terms, and counts them in each row."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., vocabSize: int | None = ..., minDF: float | None = ..., maxDF: float | None = ..., minTF: float | None = ..., binary: bool | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    vocabSize: Param[int]
    r"""The most terms to keep."""
    minDF: Param[float]
    r"""The fewest documents that a term must be in; under 1, as a fraction of all documents."""
    maxDF: Param[float]
    r"""The most documents that a term may be in; under 1, as a fraction of all documents."""
    minTF: Param[float]
    r"""The least count that is kept in a row; under 1, as a fraction of the row's tokens. It does not affect the vocabulary."""
    binary: Param[bool]
    r"""Whether every count that is kept becomes 1."""

class CountVectorizerModel(_stage.Model, stages.CountVectorizerModel):
    r"""What CountVectorizer has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    vocabSize: Param[int]
    r"""The most terms to keep."""
    minDF: Param[float]
    r"""The fewest documents that a term must be in; under 1, as a fraction of all documents."""
    maxDF: Param[float]
    r"""The most documents that a term may be in; under 1, as a fraction of all documents."""
    minTF: Param[float]
    r"""The least count that is kept in a row; under 1, as a fraction of the row's tokens. It does not affect the vocabulary."""
    binary: Param[bool]
    r"""Whether every count that is kept becomes 1."""

class IDF(_stage.Estimator[IDFModel], stages.IDF):
    r"""Weighs each slot by its inverse document frequency, so that common terms count for less."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., minDocFreq: int | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    minDocFreq: Param[int]
    r"""The fewest rows that a slot must be above zero in. A rarer slot gets a weight of zero."""

class IDFModel(_methods.Frequencies, _stage.Model, stages.IDFModel):
    r"""What IDF has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    minDocFreq: Param[int]
    r"""The fewest rows that a slot must be above zero in. A rarer slot gets a weight of zero."""
    @property
    def idf(self) -> Any:
        r"""The inverse document frequency of each term."""

class Word2Vec(_stage.Estimator[Word2VecModel], stages.Word2Vec):
    r"""Learns a vector for each word, and gives each row the mean of its words' vectors."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., vectorSize: int | None = ..., windowSize: int | None = ..., minCount: int | None = ..., maxSentenceLength: int | None = ..., maxIter: int | None = ..., stepSize: float | None = ..., numPartitions: int | None = ..., seed: int | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    vectorSize: Param[int]
    r"""The slots in a word's vector."""
    windowSize: Param[int]
    r"""How far to either side a word's context may reach."""
    minCount: Param[int]
    r"""The fewest times that a word must occur to get a vector."""
    maxSentenceLength: Param[int]
    r"""The words after which a row is cut into another sentence."""
    maxIter: Param[int]
    r"""The passes over the data."""
    stepSize: Param[float]
    r"""The first step size. It falls in a straight line over all passes."""
    numPartitions: Param[int]
    r"""The most threads to train on. With 1, the seed and the order of rows fix the vectors."""
    seed: Param[int]
    r"""The seed of the first vectors and of the contexts' widths."""

class Word2VecModel(_methods.Synonyms, _stage.Model, stages.Word2VecModel):
    r"""What Word2Vec has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    vectorSize: Param[int]
    r"""The slots in a word's vector."""
    windowSize: Param[int]
    r"""How far to either side a word's context may reach."""
    minCount: Param[int]
    r"""The fewest times that a word must occur to get a vector."""
    maxSentenceLength: Param[int]
    r"""The words after which a row is cut into another sentence."""
    maxIter: Param[int]
    r"""The passes over the data."""
    stepSize: Param[float]
    r"""The first step size. It falls in a straight line over all passes."""
    numPartitions: Param[int]
    r"""The most threads to train on. With 1, the seed and the order of rows fix the vectors."""
    seed: Param[int]
    r"""The seed of the first vectors and of the contexts' widths."""
    @property
    def vectors(self) -> Any:
        r"""A table of each word with its vector."""

class ChiSqSelector(_stage.Estimator[ChiSqSelectorModel], stages.ChiSqSelector):
    r"""Keeps the categorical slots that depend most on a categorical label, by the chi-squared test."""
    def __init__(self, *, featuresCol: str | None = ..., labelCol: str | None = ..., outputCol: str | None = ..., selectorType: str | None = ..., numTopFeatures: int | None = ..., percentile: float | None = ..., fpr: float | None = ..., fdr: float | None = ..., fwe: float | None = ...) -> None: ...
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column of labels."""
    outputCol: Param[str]
    r"""The output column."""
    selectorType: Param[str]
    r"""How to choose, and so which of the parameters below counts."""
    numTopFeatures: Param[int]
    r"""The number of slots to keep."""
    percentile: Param[float]
    r"""The share of the slots to keep."""
    fpr: Param[float]
    r"""The p-value below which a slot is kept."""
    fdr: Param[float]
    r"""The bound on the expected false discovery rate."""
    fwe: Param[float]
    r"""The bound on the family-wise error rate."""

class ChiSqSelectorModel(_stage.Model, stages.ChiSqSelectorModel):
    r"""What ChiSqSelector has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column of labels."""
    outputCol: Param[str]
    r"""The output column."""
    selectorType: Param[str]
    r"""How to choose, and so which of the parameters below counts."""
    numTopFeatures: Param[int]
    r"""The number of slots to keep."""
    percentile: Param[float]
    r"""The share of the slots to keep."""
    fpr: Param[float]
    r"""The p-value below which a slot is kept."""
    fdr: Param[float]
    r"""The bound on the expected false discovery rate."""
    fwe: Param[float]
    r"""The bound on the family-wise error rate."""

class UnivariateFeatureSelector(_stage.Estimator[UnivariateFeatureSelectorModel], stages.UnivariateFeatureSelector):
    r"""Keeps the slots that depend most on a label. Categorical slots and labels get the chi-squared test, continuous slots with a categorical label get ANOVA, and with a continuous label the F test of their correlation."""
    def __init__(self, *, featuresCol: str | None = ..., labelCol: str | None = ..., outputCol: str | None = ..., featureType: str | None = ..., labelType: str | None = ..., selectionMode: str | None = ..., selectionThreshold: float | None = ...) -> None: ...
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column of labels."""
    outputCol: Param[str]
    r"""The output column."""
    featureType: Param[str]
    r"""What the slots hold."""
    def getFeatureType(self) -> str:
        r"""What the slots hold."""
    labelType: Param[str]
    r"""What the label holds. It can be continuous only if the slots are."""
    def getLabelType(self) -> str:
        r"""What the label holds. It can be continuous only if the slots are."""
    selectionMode: Param[str]
    r"""How to choose: a number of slots, a share of them, or those that keep the false positive, false discovery or family-wise error rate within a bound."""
    selectionThreshold: Param[float]
    r"""That number, share or bound. If it is not set, it is 50, 0.1 or 0.05."""
    def getSelectionThreshold(self) -> float:
        r"""That number, share or bound. If it is not set, it is 50, 0.1 or 0.05."""

class UnivariateFeatureSelectorModel(_stage.Model, stages.UnivariateFeatureSelectorModel):
    r"""What UnivariateFeatureSelector has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    labelCol: Param[str]
    r"""The column of labels."""
    outputCol: Param[str]
    r"""The output column."""
    featureType: Param[str]
    r"""What the slots hold."""
    def getFeatureType(self) -> str:
        r"""What the slots hold."""
    labelType: Param[str]
    r"""What the label holds. It can be continuous only if the slots are."""
    def getLabelType(self) -> str:
        r"""What the label holds. It can be continuous only if the slots are."""
    selectionMode: Param[str]
    r"""How to choose: a number of slots, a share of them, or those that keep the false positive, false discovery or family-wise error rate within a bound."""
    selectionThreshold: Param[float]
    r"""That number, share or bound. If it is not set, it is 50, 0.1 or 0.05."""
    def getSelectionThreshold(self) -> float:
        r"""That number, share or bound. If it is not set, it is 50, 0.1 or 0.05."""

class VarianceThresholdSelector(_stage.Estimator[VarianceThresholdSelectorModel], stages.VarianceThresholdSelector):
    r"""Drops the slots that vary little."""
    def __init__(self, *, featuresCol: str | None = ..., outputCol: str | None = ..., varianceThreshold: float | None = ...) -> None: ...
    featuresCol: Param[str]
    r"""The column of vectors."""
    outputCol: Param[str]
    r"""The output column."""
    varianceThreshold: Param[float]
    r"""A slot is kept if its sample variance is above this. Zero drops just the constant ones."""

class VarianceThresholdSelectorModel(_stage.Model, stages.VarianceThresholdSelectorModel):
    r"""What VarianceThresholdSelector has learned."""
    featuresCol: Param[str]
    r"""The column of vectors."""
    outputCol: Param[str]
    r"""The output column."""
    varianceThreshold: Param[float]
    r"""A slot is kept if its sample variance is above this. Zero drops just the constant ones."""

class BucketedRandomProjectionLSH(_stage.Estimator[BucketedRandomProjectionLSHModel], stages.BucketedRandomProjectionLSH):
    r"""Hashes points so that those at a small Euclidean distance tend to share a bucket. Its model finds approximate nearest neighbours, and joins similar rows."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., bucketLength: float | None = ..., numHashTables: int | None = ..., seed: int | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    bucketLength: Param[float]
    r"""The length of a bucket along its table's direction. With longer buckets, a search misses fewer rows and takes longer."""
    def getBucketLength(self) -> float:
        r"""The length of a bucket along its table's direction. With longer buckets, a search misses fewer rows and takes longer."""
    numHashTables: Param[int]
    r"""The number of hash tables. With more, a search misses fewer rows and takes longer."""
    seed: Param[int]
    r"""The seed of the directions. The default is that of Spark in Scala."""

class BucketedRandomProjectionLSHModel(_methods.Searches, _stage.Model, stages.BucketedRandomProjectionLSHModel):
    r"""What BucketedRandomProjectionLSH has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    bucketLength: Param[float]
    r"""The length of a bucket along its table's direction. With longer buckets, a search misses fewer rows and takes longer."""
    def getBucketLength(self) -> float:
        r"""The length of a bucket along its table's direction. With longer buckets, a search misses fewer rows and takes longer."""
    numHashTables: Param[int]
    r"""The number of hash tables. With more, a search misses fewer rows and takes longer."""
    seed: Param[int]
    r"""The seed of the directions. The default is that of Spark in Scala."""

class MinHashLSH(_stage.Estimator[MinHashLSHModel], stages.MinHashLSH):
    r"""Hashes sets so that those at a small Jaccard distance tend to share a bucket. Its model finds approximate nearest neighbours, and joins similar rows."""
    def __init__(self, *, inputCol: str | None = ..., outputCol: str | None = ..., numHashTables: int | None = ..., seed: int | None = ...) -> None: ...
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    numHashTables: Param[int]
    r"""The number of hash tables. With more, a search misses fewer rows and takes longer."""
    seed: Param[int]
    r"""The seed of the hash functions. The default is that of Spark in Scala."""

class MinHashLSHModel(_methods.Searches, _stage.Model, stages.MinHashLSHModel):
    r"""What MinHashLSH has learned."""
    inputCol: Param[str]
    r"""The input column."""
    def getInputCol(self) -> str:
        r"""The input column."""
    outputCol: Param[str]
    r"""The output column."""
    numHashTables: Param[int]
    r"""The number of hash tables. With more, a search misses fewer rows and takes longer."""
    seed: Param[int]
    r"""The seed of the hash functions. The default is that of Spark in Scala."""

class RFormula(_methods.Formula, _stage.Estimator[RFormulaModel], stages.RFormula):
    r"""Makes features and a label from a formula in R's notation, such as `y ~ a + b:c`."""
    def __init__(self, *, formula: str | None = ..., featuresCol: str | None = ..., labelCol: str | None = ..., forceIndexLabel: bool | None = ..., handleInvalid: str | None = ..., stringIndexerOrderType: str | None = ...) -> None: ...
    formula: Param[str]
    r"""The formula."""
    def getFormula(self) -> str:
        r"""The formula."""
    featuresCol: Param[str]
    r"""The output column of features."""
    labelCol: Param[str]
    r"""The output column of labels. If it exists already, it is left as it is."""
    forceIndexLabel: Param[bool]
    r"""Whether a label that is a number is indexed too."""
    handleInvalid: Param[str]
    r"""What to do with a null, a NaN or an unseen label."""
    stringIndexerOrderType: Param[str]
    r"""The order of a text term's categories, of which the last has no slot."""

class RFormulaModel(_methods.ResolvedFormula, _stage.Model, stages.RFormulaModel):
    r"""What RFormula has learned."""
    formula: Param[str]
    r"""The formula."""
    def getFormula(self) -> str:
        r"""The formula."""
    featuresCol: Param[str]
    r"""The output column of features."""
    labelCol: Param[str]
    r"""The output column of labels. If it exists already, it is left as it is."""
    forceIndexLabel: Param[bool]
    r"""Whether a label that is a number is indexed too."""
    handleInvalid: Param[str]
    r"""What to do with a null, a NaN or an unseen label."""
    stringIndexerOrderType: Param[str]
    r"""The order of a text term's categories, of which the last has no slot."""

class SQLTransformer(_methods.Statement, _stage.Transformer, stages.SQLTransformer):
    r"""Replaces the table with the result of a `SELECT` over it. It needs the feature `sql`."""
    def __init__(self, *, statement: str | None = ...) -> None: ...
    statement: Param[str]
    r"""The statement, in Spark's dialect."""
    def getStatement(self) -> str:
        r"""The statement, in Spark's dialect."""
