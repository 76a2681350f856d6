"""The clustering models that Spark has trained."""

from ._classes import publish

publish(globals())
