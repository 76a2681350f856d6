"""The names that ``featherwork`` offers."""

from ._custom import CustomStage as CustomStage
from ._data import Stream as Stream
from ._data import Table as Table
from ._diff import ModelDiff as ModelDiff
from ._pipeline import Pipeline as Pipeline
from ._pipeline import PipelineModel as PipelineModel
from ._stage import Estimator as Estimator
from ._stage import Stage as Stage
from ._stage import Transformer as Transformer
from ._vectors import SparseVector as SparseVector
from .errors import *  # noqa: F403
from .evaluation import MulticlassClassificationEvaluator as MulticlassClassificationEvaluator
from .evaluation import random_split as random_split
from .stages import *  # noqa: F403
