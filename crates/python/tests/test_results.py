"""Looking at tables and models, and converting them."""

import subprocess
import sys

import numpy as np
import pyarrow as pa
import pytest

import featherwork as fw


def test_a_table_prints_its_first_rows():
    table = fw.Table(pa.table({"n": [7, 100], "city": ["北京", "a\x1b\n"], "v": [[0.5], None]}))
    assert str(table).splitlines() == [
        "  n  city     v",
        "  7  北京     [0.5]",
        "100  a\\x1b\\n  null",
        "",
        "2 rows, 3 columns",
    ]


def test_a_large_table_is_cut_to_fit(pipeline, penguins, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    text = str(pipeline.fit(penguins).transform(penguins.to_batches(3)))
    assert max(map(len, text.splitlines())) <= 80
    assert text.count("Adelie") == 10 and "features" in text and "10 of 344 rows" in text


@pytest.mark.parametrize("table", [pa.table({}), pa.table({"x": pa.array([], pa.int8())})])
def test_an_empty_table_prints(table):
    assert "0 rows" in str(fw.Table(table)) and "0 rows" in fw.Table(table)._repr_html_()


def test_the_prompt_shows_the_rows(monkeypatch):
    table = fw.Table(pa.table({"x": [1]}))
    monkeypatch.setattr(sys, "ps1", ">>> ", raising=False)
    assert repr(table) == str(table)


def test_html_escapes_the_users_text():
    html = fw.Table(pa.table({"<b>": ["<script>&"]}))._repr_html_()
    assert "<th>&lt;b&gt;</th>" in html and "<td>&lt;script&gt;&amp;</td>" in html


@pytest.mark.filterwarnings("ignore:Extension type")
def test_a_table_converts_to_each_library(pipeline, penguins, features):
    result = pipeline.fit(penguins).transform(penguins.to_batches(100))
    assert result.to_arrow().equals(pa.table(result))
    assert result.to_polars()["mass"].to_list() == result.to_arrow()["mass"].to_pylist()
    frame = result.to_pandas()
    np.testing.assert_array_equal(np.vstack(frame["features"]), features)
    np.testing.assert_array_equal(fw.Table(frame).to_numpy("features"), features)


def test_a_vector_is_spread_under_its_slots_names(pipeline, penguins, features):
    model = pipeline.fit(penguins)
    batches = penguins.to_batches(100)
    stream = model.transform(iter(batches), ["features"])
    for result in (model.transform(batches, ["features"]), stream.read_all()):
        frame = result.spread("features").to_pandas()
        assert list(frame) == model.slot_names("features")
        np.testing.assert_array_equal(frame, features)


def test_spreading_keeps_nulls_and_other_columns():
    table = fw.Table(pa.table({"v": [[1.0, 2.0], None], "v[1]": [5, 6]}))
    assert table.spread("v").to_arrow().to_pydict() == {
        "v[0]": [1, None],
        "v_v[1]": [2, None],
        "v[1]": [5, 6],
    }
    with pytest.raises(fw.SizeMismatchError):
        table.spread("v", ["only"])
    with pytest.raises(fw.MissingColumnError):
        table.spread("w")


def test_a_model_prints_what_inspect_does(pipeline, penguins, tmp_path):
    model = pipeline.fit(penguins)
    model.save(tmp_path / "m.fw")
    command = [sys.executable, "-m", "featherwork", "inspect", tmp_path / "m.fw"]
    assert f"{model}\n" == subprocess.run(command, capture_output=True, text=True).stdout
    assert "Biscoe" in str(fw.StringIndexer(inputCol="island").fit(penguins))


def test_a_fit_shows_its_progress_if_asked_and_gives_the_same(capsys):
    data = pa.record_batch({"x": np.random.default_rng(0).normal(size=1_200_000)})
    imputer = fw.Imputer(inputCol="x")
    quiet = imputer.fit(data).surrogates
    assert capsys.readouterr().err == ""
    assert imputer.fit(data, progress=True).surrogates == quiet
    assert "1,200,000 of 1,200,000 rows" in capsys.readouterr().err
    assert imputer.fit(iter([data]), progress=True).surrogates == quiet
    assert "Fitted" in capsys.readouterr().err


def test_batches_whose_schemas_differ_slightly_are_told_apart():
    fields = [
        pa.field("x", pa.int64()),
        pa.field("y", pa.int64()),
        pa.field("x", pa.int64(), nullable=False),
        pa.field("x", pa.int64(), metadata={"unit": "m"}),
        pa.field("x", pa.int64(), metadata={"unit": "s"}),
        pa.field("x", pa.dictionary(pa.int64(), pa.int8())),
        pa.field("x", pa.dictionary(pa.int64(), pa.int16())),
    ]
    for field in fields * 2:
        batch = pa.record_batch([pa.array([1], field.type)], schema=pa.schema([field]))
        assert pa.table(fw.Table(batch)).equals(pa.table(batch), check_metadata=True)
    with pytest.raises(fw.WrongTypeError):
        fw.Table(pa.array([1]))


def test_the_command_starts_without_the_classes():
    code = "import sys, featherwork.__main__; assert 'featherwork.stages' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
