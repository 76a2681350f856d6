"""The recommendation model that Spark has trained."""

from ._classes import publish

publish(globals())
