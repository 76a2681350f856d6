"""The methods that only some stages have, where PySpark's differ from Featherwork's."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from .. import _methods, _native
from .._data import Table
from .._pipeline import PipelineModel
from ..errors import WrongTypeError
from . import _frames, _pyspark
from ._stage import Model, Stage, Transformer

# The classes here inherit methods of the same names from both layers.
# mypy: disable-error-code="misc"


class Searches(Model):
    def approxNearestNeighbors(
        self, dataset: Any, key: Any, numNearestNeighbors: int, distCol: str = "distCol"
    ) -> Any:
        """The rows nearest to ``key`` among those that share a bucket with it, nearest first."""
        arguments = key, numNearestNeighbors, distCol
        if _frames.is_spark(dataset):
            from . import _spark

            return _spark.nearest_neighbors(self, dataset, *arguments)
        rows = _frames.collected(dataset)
        return _frames.like(dataset, self._plain().approxNearestNeighbors(rows, *arguments))

    def approxSimilarityJoin(
        self, datasetA: Any, datasetB: Any, threshold: float, distCol: str = "distCol"
    ) -> Any:
        """The pairs of rows that share a bucket and are less than ``threshold`` apart."""
        if _frames.is_spark(datasetA) != _frames.is_spark(datasetB):
            raise WrongTypeError("a Spark DataFrame can be joined only with another")
        if _frames.is_spark(datasetA):
            from . import _spark

            return _spark.similarity_join(self, datasetA, datasetB, threshold, distCol)
        sides = map(_frames.collected, (datasetA, datasetB))
        return _frames.like(
            datasetA, self._plain().approxSimilarityJoin(*sides, threshold, distCol)
        )


class Synonyms(Model):
    def getVectors(self) -> Any:
        """Each ``word`` with its ``vector``: a Spark DataFrame if there is a session."""
        return _frames.of_model(self._learned_values()["vectors"])

    def findSynonyms(self, word: str | Sequence[float], num: int) -> Any:
        """The nearest ``word`` with their ``similarity``, in the form of :meth:`getVectors`."""
        return _frames.of_model(self._plain().findSynonyms(word, num))


class Surrogates(Model):
    @property
    def surrogateDF(self) -> Any:
        """A row with what each column is filled with: a Spark DataFrame if there is a session."""
        import pyarrow as pa

        row = self._learned_values()["surrogates"]
        return _frames.of_model(Table(pa.Table.from_pylist([row])))


class Frequencies(Model):
    @property
    def docFreq(self) -> list[int]:
        """The number of documents that have each term, or 0 if that is below ``minDocFreq``."""
        least = self.getOrDefault("minDocFreq")
        return [count if count >= least else 0 for count in self._learned_values()["docFreq"]]


class StopWords(Transformer):
    def _defaults(self) -> dict[str, Any]:
        defaults = super()._defaults()
        language = self._values().get("language") or defaults.get("language", "english")
        return defaults | {"stopWords": _methods.HasStopWords.loadDefaultStopWords(language)}


class Statement(Transformer):
    def _transform(self, dataset: Any) -> Any:
        if _frames.is_spark(dataset):
            from . import _spark

            return _spark.select(self.getOrDefault("statement"), dataset)
        model = PipelineModel._wrap(self._as_model())
        return _frames.like(dataset, model.transform(_frames.collected(dataset)))


class Formula(Stage):
    def __str__(self) -> str:
        return f"RFormula({self._values().get('formula', '')}) (uid={self.uid})"


class ResolvedFormula(Model):
    def __str__(self) -> str:
        label = self.getOrDefault("formula").partition("~")[0].strip()
        has_intercept = _native.has_intercept(self._native)
        terms = self._learned_values()["terms"]
        shown = ",".join(term[0] if len(term) == 1 else f"{{{','.join(term)}}}" for term in terms)
        resolved = f"label={label}, terms=[{shown}], hasIntercept={str(has_intercept).lower()}"
        return f"RFormulaModel(ResolvedRFormula({resolved})) (uid={self.uid})"


class Predicts(Model):
    @property
    def hasSummary(self) -> bool:
        """Always false, as for any model that Spark has loaded."""
        return False

    def predict(self, value: Any) -> Any:
        """The prediction for one vector."""
        return self._score(value, "predictionCol")

    def _score(self, value: Any, output: str) -> Any:
        is_written = self.isDefined(output) and self.getOrDefault(output)
        model = self if is_written else self.copy().setParams(**{output: output})
        score = model._of_vector(value, model.getOrDefault(output), "featuresCol")
        return _pyspark.vector(score) if isinstance(score, list) else score


class Classifies(Predicts):
    def predictRaw(self, value: Any) -> Any:
        """The raw prediction of each class for one vector."""
        return self._score(value, "rawPredictionCol")


class GivesProbabilities(Predicts):
    def predictProbability(self, value: Any) -> Any:
        """The probability of each class for one vector."""
        return self._score(value, "probabilityCol")


class FindsLeaves(Predicts):
    def predictLeaf(self, value: Any) -> Any:
        """The index of the leaf that one vector reaches: for an ensemble, in each tree."""
        return self._score(value, "leafCol")


class GivesQuantiles(Predicts):
    def predictQuantiles(self, features: Any) -> Any:
        """The survival time at each of ``quantileProbabilities`` for one vector."""
        return self._score(features, "quantilesCol")


class Isotonic(Predicts):
    def predict(self, value: Any) -> Any:
        """The prediction for one number."""
        return self.copy().setParams(featureIndex=0)._score([value], "predictionCol")


class Ensemble(Predicts):
    @property
    def getNumTrees(self) -> int:
        """The number of trees. As in PySpark, it is not called."""
        return self._learned_values()["getNumTrees"]


class Centers(Predicts):
    def clusterCenters(self) -> list[Any]:
        """The centre of each cluster, as a NumPy array."""
        import numpy

        return list(map(numpy.array, self._learned_values()["clusterCenters"]))


class Gaussian(NamedTuple):
    mean: Any
    cov: Any


class Mixture(Predicts):
    @property
    def gaussians(self) -> list[Gaussian]:
        """The ``mean`` and the covariance matrix ``cov`` of each component."""
        learned = self._learned_values()["gaussians"]
        return [Gaussian(_pyspark.vector(it["mean"]), _pyspark.matrix(it["cov"])) for it in learned]


class Network(Predicts):
    @property
    def weights(self) -> Any:
        """The weights of all the layers, as one vector."""
        return _pyspark.vector(self._learned_values()["weights"])


BY_TYPE: dict[str, type[Stage]] = {
    "BisectingKMeansModel": Centers,
    "BucketedRandomProjectionLSHModel": Searches,
    "GBTClassificationModel": Ensemble,
    "GBTRegressionModel": Ensemble,
    "GaussianMixtureModel": Mixture,
    "IDFModel": Frequencies,
    "ImputerModel": Surrogates,
    "IsotonicRegressionModel": Isotonic,
    "KMeansModel": Centers,
    "MinHashLSHModel": Searches,
    "MultilayerPerceptronClassificationModel": Network,
    "RFormula": Formula,
    "RFormulaModel": ResolvedFormula,
    "RandomForestClassificationModel": Ensemble,
    "RandomForestRegressionModel": Ensemble,
    "SQLTransformer": Statement,
    "StopWordsRemover": StopWords,
    "Word2VecModel": Synonyms,
}

# A model that writes one of these columns can also score a single vector.
BY_OUTPUT: dict[str, type[Stage]] = {
    "rawPredictionCol": Classifies,
    "probabilityCol": GivesProbabilities,
    "leafCol": FindsLeaves,
    "quantilesCol": GivesQuantiles,
    "predictionCol": Predicts,
}
