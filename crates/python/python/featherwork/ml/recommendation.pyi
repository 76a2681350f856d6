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

class ALSModel(_stage.Model, stages.ALSModel):
    r"""What ALS has learned."""
    userCol: Param[str]
    r"""The column of users."""
    itemCol: Param[str]
    r"""The column of items."""
    predictionCol: Param[str]
    r"""The output column for the rating."""
    coldStartStrategy: Param[str]
    r"""For a user or an item that was not in the training data, whether to predict NaN or to drop the row."""
    blockSize: Param[int]
    r"""Has no effect outside Spark."""
    @property
    def itemFactors(self) -> Any:
        r"""The factors of each item."""
    @property
    def userFactors(self) -> Any:
        r"""The factors of each user."""
