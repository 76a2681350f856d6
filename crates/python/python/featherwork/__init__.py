"""Spark ML's feature pipelines on Apache Arrow, with Spark's answers and no JVM.

Stages have PySpark's names and keyword arguments. Data is anything that speaks Arrow: a pyarrow
table or reader, a Polars or pandas data frame, a DuckDB relation.
"""

from ._native import __version__ as __version__

# The command starts through this module, and needs none of the classes, nor even `typing`. So they
# are loaded when the first is asked for.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._api import *  # noqa: F403
else:

    def __getattr__(name):
        if "__all__" not in globals() and (name == "__all__" or not name.startswith("_")):
            from . import _api

            public = {key: value for key, value in vars(_api).items() if not key.startswith("_")}
            globals().update(public, __all__=sorted(public))
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__():
        __getattr__("__all__")
        return sorted(globals())


del TYPE_CHECKING
