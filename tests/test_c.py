"""The C interface, with pyarrow's own implementation of Arrow on the other side."""

import ctypes
import sys
from pathlib import Path

import pyarrow as pa
import pytest

import featherwork as fw

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the library's name is Linux's")

# An ArrowArrayStream is five pointers.
Stream = ctypes.c_void_p * 5


def exported(table):
    stream = Stream()
    table.to_reader(max_chunksize=50)._export_to_c(ctypes.addressof(stream))
    return stream


def test_c_gives_the_tables_features(binary, penguins, penguins_spec):
    library = ctypes.CDLL(Path(binary).parent / "deps/libfeatherwork_capi.so")
    model, output = ctypes.c_void_p(), Stream()
    spec = penguins_spec.encode()
    assert library.featherwork_fit(spec, exported(penguins), ctypes.byref(model)) == 0
    assert library.featherwork_model_transform(model, exported(penguins), output) == 0
    library.featherwork_model_free(model)

    batches = pa.Table.from_batches(penguins.to_batches(max_chunksize=50))
    expected = pa.table(fw.Pipeline.from_spec(penguins_spec).fit(batches).transform(penguins))
    result = pa.RecordBatchReader._import_from_c(ctypes.addressof(output)).read_all()
    assert result.equals(expected, check_metadata=True)
