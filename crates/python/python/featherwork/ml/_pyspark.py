"""What is taken from PySpark, if it is there."""

from __future__ import annotations

import importlib
import sys
from typing import Any


def installed(module: str) -> Any:
    """The module ``pyspark.<module>``, or ``None`` if PySpark is not installed."""
    try:
        return importlib.import_module(f"pyspark.{module}")
    except ImportError:
        return None


def in_use(module: str) -> Any:
    """As :func:`installed`, but only if the program has imported PySpark itself."""
    return installed(module) if sys.modules.get("pyspark") else None


def active_session() -> Any:
    sql = in_use("sql")
    if sql is None:
        return None
    try:
        return sql.SparkSession.active()
    except RuntimeError:
        return None


def vector(values: list[float]) -> Any:
    linalg = installed("ml.linalg")
    return linalg.DenseVector(values) if linalg else values


def matrix(rows: list[list[float]]) -> Any:
    linalg = installed("ml.linalg")
    if not linalg:
        return rows
    by_column = [value for column in zip(*rows, strict=True) for value in column]
    return linalg.DenseMatrix(len(rows), len(rows[0]) if rows else 0, by_column)
