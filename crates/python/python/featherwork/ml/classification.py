"""The decision tree, and the classifiers that Spark has trained."""

from ._classes import publish

publish(globals())
