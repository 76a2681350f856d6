"""PySpark's ``pyspark.ml``, on Featherwork: change the import, and the code runs.

Stages take a Spark, pandas or Polars frame, or a pyarrow table, and give back the same kind.
PySpark is not needed, but where it is installed its own stages, pipelines and tuners work together
with these.
"""

from . import classification, clustering, feature, param, recommendation, regression, tuning, util
from ._base import Estimator, Model, Transformer
from ._classes import CustomStage
from ._pipeline import Pipeline, PipelineModel

__all__ = [
    "CustomStage",
    "Estimator",
    "Model",
    "Pipeline",
    "PipelineModel",
    "Transformer",
    "classification",
    "clustering",
    "feature",
    "param",
    "recommendation",
    "regression",
    "tuning",
    "util",
]
