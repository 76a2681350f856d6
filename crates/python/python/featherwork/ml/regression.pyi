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
