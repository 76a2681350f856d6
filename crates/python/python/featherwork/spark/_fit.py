"""A fit as rounds of Spark queries, each of which brings back one merged state."""

from __future__ import annotations

import os
import pickle
import uuid
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any, NamedTuple

import pyarrow as pa
from pyspark import TaskContext

from .. import _native
from .._pipeline import Pipeline, PipelineModel
from .._stage import Stage
from ..errors import FeatherworkError
from ._frame import Outline, arrow_schema, select, send, task_cores

# The most states that a task holds at a time, and that one group of a merge has.
FAN_IN = 16

PARTS = "number int, part binary"

# The fit that this Python worker last served, with the rounds that it has been through.
_latest: dict[str, tuple[_native.Fitter, int]] = {}


class Part(NamedTuple):
    """The state of some partitions, or the first error that they met."""

    partitions: int
    outcome: bytes | FeatherworkError

    def to_batch(self, number: int) -> Any:
        columns = [pa.array([number], pa.int32()), pa.array([pickle.dumps(self)])]
        return pa.record_batch(columns, names=["number", "part"])


def fit(
    pipeline: Pipeline | Stage, df: Any, *, keep_indices: PipelineModel | None = None
) -> PipelineModel:
    """Fits `pipeline` on a Spark DataFrame, and gives the model that a local fit would.

    The DataFrame is read once for each round of the fit, and must give the same rows each time.
    Cache it if it is costly to compute. For `keep_indices`, see `Pipeline.keeping_indices`.
    """
    pipeline, session = Pipeline([pipeline]), df.sparkSession
    if keep_indices is not None:
        pipeline = pipeline.keeping_indices(keep_indices)
    outline = Outline(df, arrow_schema(df.schema, session, stand_in=True))
    fitter = _native.Fitter(pipeline._native, outline.schema, outline.sample, os.cpu_count() or 1)
    current = Round(uuid.uuid4().hex, outline, send(session, pipeline), ())
    # Spark Connect does not tell how many there are, so the first round counts them.
    partitions = FAN_IN**2
    try:
        while not fitter.is_finished():
            partitions, state = current.run(df, fitter, partitions)
            if isinstance(state, FeatherworkError):
                raise state
            fitter.advance(state)
            if not fitter.is_finished():
                current = replace(current, earlier=(*current.earlier, send(session, state)))
    finally:
        for sent in (current.pipeline, *current.earlier):
            sent.destroy()
    return PipelineModel._wrap(fitter.finish())


@dataclass(frozen=True)
class Round:
    """All that an executor needs to take part in a round. The large parts are broadcast."""

    fit_id: str
    outline: Outline
    pipeline: Any
    earlier: tuple[Any, ...]

    def run(self, df: Any, fitter: _native.Fitter, partitions: int) -> Part:
        """Merges on the executors, in a tree as deep as the expected number of partitions needs.

        Spark keeps the output of one attempt at each task, so a retried task counts once.
        """
        parts = select(df, fitter.columns()).mapInArrow(self.accumulate, PARTS)
        while partitions > FAN_IN:
            groups = parts.withColumn("parent", (parts.number / FAN_IN).cast("int"))
            in_order = groups.repartition("parent").sortWithinPartitions("number")
            parts = in_order.mapInArrow(self.merge_groups, PARTS)
            partitions = -(-partitions // FAN_IN)
        in_order = parts.repartition(1).sortWithinPartitions("number")
        merged = in_order.mapInArrow(self.merge_all, PARTS).collect()
        return pickle.loads(merged[0].part) if merged else merge(fitter, [])

    def accumulate(self, batches: Iterable[Any]) -> Iterator[Any]:
        partition, fitter = TaskContext.get().partitionId(), self.fitter()
        state, columns = fitter.state(), fitter.columns()
        outcome: bytes | FeatherworkError
        try:
            for batch in batches:
                state.update(self.outline.conform(batch, columns))
            outcome = state.finish()
        except FeatherworkError as error:
            # Bad data would fail every retry too, so the driver is told instead.
            error.args = (f"in partition {partition}: {error}",)
            outcome = error
        yield Part(1, outcome).to_batch(partition)

    def merge_groups(self, batches: Iterable[Any]) -> Iterator[Any]:
        for parent, group in groupby(read_parts(batches), lambda row: row[0] // FAN_IN):
            yield merge(self.fitter(), (part for _, part in group)).to_batch(parent)

    def merge_all(self, batches: Iterable[Any]) -> Iterator[Any]:
        yield merge(self.fitter(), (part for _, part in read_parts(batches))).to_batch(0)

    def fitter(self) -> _native.Fitter:
        """A fitter that has caught up with the driver's, by replaying the earlier states."""
        fitter, done = _latest.pop(self.fit_id, (None, 0))
        _latest.clear()
        if fitter is None or done > len(self.earlier):
            pipeline, outline = self.pipeline.value._native, self.outline
            fitter, done = _native.Fitter(pipeline, outline.schema, outline.sample, task_cores()), 0
        for state in self.earlier[done:]:
            fitter.advance(state.value)
        _latest[self.fit_id] = fitter, len(self.earlier)
        return fitter


def read_parts(batches: Iterable[Any]) -> Iterator[tuple[int, Part]]:
    for batch in batches:
        for number, part in zip(batch.column("number"), batch.column("part"), strict=True):
            yield number.as_py(), pickle.loads(part.as_buffer())


def merge(fitter: _native.Fitter, parts: Iterable[Part]) -> Part:
    """Merges in the order given, so that rounding is the same in every run."""
    states: list[bytes] = []
    partitions = 0
    try:
        for part in parts:
            if isinstance(part.outcome, FeatherworkError):
                return part
            if len(states) == FAN_IN:
                states = [fitter.merge(states)]
            states.append(part.outcome)
            partitions += part.partitions
        return Part(partitions, states[0] if len(states) == 1 else fitter.merge(states))
    except FeatherworkError as error:
        return Part(partitions, error)
