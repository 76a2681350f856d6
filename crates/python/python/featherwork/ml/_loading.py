"""A saved folder as objects, with the uids and the nesting that it was saved with."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from .. import _native, _stage
from .._pipeline import Pipeline as PlainPipeline
from .._pipeline import PipelineModel as PlainModel
from ..errors import FeatherworkError, InvalidModelError, TooLargeError, UnsupportedError
from . import _folders, _pyspark, tuning
from ._pipeline import Pipeline, PipelineModel, layered
from ._stage import Model, Stage, adopt

# The library's limits. Links could make a few folders stand for billions.
MAX_DEPTH = 32
MAX_FOLDERS = 100_000

CONTAINERS: dict[str, Any] = {
    f"{package}.{kind.__name__}": kind
    for kinds, packages in [
        ((Pipeline, PipelineModel), ("org.apache.spark.ml", "pyspark.ml.pipeline")),
        (tuning.MODELS, ("org.apache.spark.ml.tuning", "pyspark.ml.tuning")),
    ]
    for kind in kinds
    for package in packages
}


def load(path: Path) -> Any:
    if _folders.read_metadata(path):
        return Reader().folder(path, 0)
    # A model file, or something of which the library says what is wrong with it.
    pipeline = PlainPipeline.load(path)
    is_fitted = all(isinstance(stage, _stage.Transformer) for stage in pipeline.stages)
    return layered(PlainModel.load(path) if is_fitted else pipeline)


class Reader:
    def __init__(self) -> None:
        self.folders = 0

    def folder(self, path: Path, depth: int) -> Any:
        self.folders += 1
        if depth > MAX_DEPTH or self.folders > MAX_FOLDERS:
            limits = f"nest {MAX_DEPTH} pipelines deep, and have {MAX_FOLDERS} stages"
            raise TooLargeError(f"{path}: a model may {limits}")
        metadata = _folders.read_metadata(path)
        if metadata is None:
            return adopt(_stage.Stage.load(path))
        kind = CONTAINERS.get(metadata["class"])
        if kind is None:
            return _stage_in(path, metadata)
        if kind in tuning.MODELS:
            loaded = kind._of(self.folder(path / "bestModel", depth + 1), metadata)
        else:
            uids = _stage_uids(path, metadata)
            folders = (_folders.stage_folder(path, at, len(uids), it) for at, it in enumerate(uids))
            loaded = kind(stages=[self.folder(folder, depth + 1) for folder in folders])
        loaded.uid = metadata["uid"]
        return loaded


def _stage_uids(path: Path, metadata: dict[str, Any]) -> list[str]:
    uids = metadata["paramMap"].get("stageUids")
    if not isinstance(uids, list) or not all(isinstance(uid, str) for uid in uids):
        raise InvalidModelError(f"{path}: the pipeline has no list of stageUids")
    if any("/" in uid or "\\" in uid for uid in uids):
        raise InvalidModelError(f"{path}: a stage's uid leads out of its folder")
    return uids


def _stage_in(path: Path, metadata: dict[str, Any]) -> Any:
    try:
        return adopt(
            _stage.Stage._wrap(_native.Pipeline.load(path, False)[0].stages()[0]), metadata["uid"]
        )
    except UnsupportedError:
        # One of PySpark's own stages, or a user's. No module is imported on a folder's word.
        session, module = _pyspark.active_session(), metadata["class"].rpartition(".")[0]
        if session is None or not (module.startswith("org.apache.spark.") or module in sys.modules):
            raise
        reader = _pyspark.installed("ml.util").DefaultParamsReader
        return reader.loadParamsInstance(_folders.for_spark(path), session)
    except InvalidModelError as error:
        try:
            return _incomplete(metadata)
        except (FeatherworkError, KeyError):
            raise error from None


def _incomplete(metadata: dict[str, Any]) -> Stage:
    """PySpark saves a stage whose parameters are not all set yet, which the library refuses."""
    kind = Stage._layered[metadata["class"].rpartition(".")[2]]
    if issubclass(kind, Model):
        raise KeyError(kind)
    stage = adopt(kind._plain_class()(**metadata["paramMap"]), metadata["uid"])
    stage._name_output()
    return stage
