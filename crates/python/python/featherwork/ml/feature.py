"""PySpark's feature transformers, and their models."""

from ._classes import publish

publish(globals())
