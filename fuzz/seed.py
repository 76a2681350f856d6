#!/usr/bin/env python3
"""Fill fuzz/corpus with starting points taken from the project's test data."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path

HERE = Path(__file__).parent
TESTDATA = HERE.parent / "testdata"
CASES = TESTDATA / "conformance/cases"
LARGEST = 16_384
NEXT_FILE = b"\n--next file: "

UNTIDY_CSV = [
    '"a","b"\r\n' + '"x ""y""",-1.5\r\n"two\nlines",2\r\n' * 4,
    "#rate,50\n#unit,mm\n5.1,3.5\n4.9,3.0\n",
    'Prices, by name\nid,name,\n1,Ann,\n,,\n2,Bo,see note," "\n\ncity,size\nRome,3\n',
    "a|b|c\n1|'Doe, Al'\n2|'O\\'Neil'\n",
    't,n\n"say \\"hi\\"",1.234\n"1,2",2.500\n',
    '"x";"y"\n"one";1,5;1.234\n"two";0,25;4\n',
    "k,sales,sales\nland,2019,2020\na,1,2\nb,3,4\nTotal,4,6\n",
]


def from_cases() -> Iterator[tuple[str, str]]:
    for file in CASES.glob("*.jsonl"):
        for line in file.read_bytes().splitlines():
            case = json.loads(line)
            yield "spec", json.dumps({"stages": case["stages"]})
            for stage in case["stages"]:
                for target, key in ("formula", "formula"), ("regex", "pattern"):
                    if key in stage:
                        yield target, stage[key]
            for column in case["expect"].get("columns", []):
                if "ml_attr" in column:
                    yield "attributes", json.dumps({"ml_attr": column["ml_attr"]})


def folder_seed(metadata: Path) -> bytes:
    """A stage's metadata and its data, and then each further file after its path."""
    stage = metadata.parent.parent
    data = [part.read_bytes() for part in stage.glob("data/part-*")]
    seed = b"\n".join([metadata.read_bytes().strip(), *data[:1]])
    for file in sorted(stage.rglob("part-*")):
        folder = file.parent.relative_to(stage).as_posix()
        if folder not in ("metadata", "data") and not folder.startswith("stages"):
            seed += NEXT_FILE + folder.encode() + b"\n" + file.read_bytes()
    return seed


def seeds() -> Iterator[tuple[str, bytes]]:
    for target, text in from_cases():
        yield target, text.encode(errors="replace")
    for model in TESTDATA.glob("models/*/*.fw"):
        yield "model_file", model.read_bytes()
    for metadata in CASES.glob("**/metadata/part-*"):
        yield "spark_folder", folder_seed(metadata)
    rows = (TESTDATA / "penguins/penguins.csv").read_text()[:400]
    for text in rows, "sep=;\r\nTitle\r\n" + rows.replace(",", ";").replace(".", ","):
        for encoding in "utf-8-sig", "utf-16":
            yield "csv", text.encode(encoding)
    for text in UNTIDY_CSV:
        # The length of the text chooses the options that it is read with.
        for padding in range(8):
            yield "csv", (text + "\n" * padding).encode()
    yield "libsvm", b"1 1:0.5 7:-2e3 # note\n0 qid:3 2:1\n\n-1\n"


def main() -> None:
    for target, content in seeds():
        if len(content) <= LARGEST:
            folder = HERE / "corpus" / target
            folder.mkdir(parents=True, exist_ok=True)
            (folder / hashlib.sha1(content).hexdigest()).write_bytes(content)


if __name__ == "__main__":
    main()
