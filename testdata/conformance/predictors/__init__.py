"""What the lists of predictors share: the form of a case, and its generated data."""

from __future__ import annotations

import math
import random
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

Json = dict[str, Any]
TRAINING_ROWS, INPUT_ROWS = 80, 8

#: Rows for the features "dense" that are zero, huge, or not finite.
EXTREME = [
    [0, 0, 0, 0], [900, -900, 900, -900], [-900, 900, -900, 900], [1e308, 1e308, -1e308, 1e308],
    ["NaN", 1, 1, 1], [1, 1, 1, "NaN"], ["Infinity", 1, 1, 1], [1, "-Infinity", 1, 1],
    {"size": 4, "indices": [2], "values": ["NaN"]}, {"size": 4, "indices": [], "values": []},
]  # fmt: skip


def sparse(slots: list[float]) -> Json:
    indices = [at for at, value in enumerate(slots) if value]
    return {"size": len(slots), "indices": indices, "values": [slots[at] for at in indices]}


def categories(x: list[float]) -> list[float]:
    return [int(x[0] + 2) * 3 % 4, x[1], int(x[2] > 0), x[3]]


#: The kinds of features and of label, each a function of four numbers from -2 to 2.
FEATURES: dict[str, Callable[[list[float]], Any]] = {
    "dense": lambda x: x,
    "sparse": lambda x: sparse([max(0, round(v * k) - 1) for k in (1, -2, 3) for v in x]),
    "flags": lambda x: [int(v > 0) for v in x],
    "nominal": categories,
    "number": lambda x: x[0],
}
LABELS: dict[str, Callable[[list[float]], float]] = {
    "two": lambda x: x[0] + 0.5 * x[1] + math.sin(40 * x[2]) > 0,
    "three": lambda x: min(2, max(0, round(1 + x[0] - 0.5 * x[1] + 0.4 * math.sin(40 * x[3])))),
    "eleven": lambda x: min(10, max(0, round(5 + 3 * x[0] + x[1]))),
    "amount": lambda x: 6 + x[0] - 0.5 * x[1] + 0.3 * math.sin(40 * x[2]),
}
NOMINAL = {
    "num_attrs": 4,
    "attrs": {"nominal": [{"idx": 0, "num_vals": 4}], "binary": [{"idx": 2}]},
}

#: Further columns with their types. A case has those that its parameters name.
OTHERS: dict[str, tuple[str, Callable[[list[float]], Any]]] = {
    "weight": ("double", lambda x: 3 + x[3]),
    "exposure": ("double", lambda x: x[2] / 8),
    "censor": ("double", lambda x: float(x[3] < 1.2)),
    "user": ("int", lambda x: int(x[0] * 3)),
    "item": ("int", lambda x: int(x[1] * 2) * 1000),
}


@dataclass
class Case:
    """A model to train on generated rows. One stage is saved alone, and several as a pipeline."""

    name: str
    stages: list[Json]
    features: str = "dense"
    label: str = "two"
    #: Parameters that are set on the model after training.
    then: Json = field(default_factory=dict)
    #: The features to score, in place of generated ones.
    rows: list[Any] | None = None
    #: The whole table to score, in place of that.
    table: list[Json] | None = None
    #: Further keys of the recorded case, such as its tolerance.
    extra: Json = field(default_factory=dict)
    #: The first version of Spark that can train it.
    since: str = "3.5"

    def training(self) -> list[Json]:
        points = _points(TRAINING_ROWS, seed=1)
        labels = [float(LABELS[self.label](x)) for x in points]
        return [*self._columns(points), {"name": "label", "type": "double", "values": labels}]

    def input(self) -> list[Json]:
        columns = self._columns(_points(len(self.rows or range(INPUT_ROWS)), seed=2))
        columns[0]["values"] = self.rows or columns[0]["values"]
        return self.table or [c for c in columns if c["name"] not in ("weight", "censor")]

    def _columns(self, points: list[list[float]]) -> list[Json]:
        kind = "double" if self.features == "number" else "vector"
        named = {name: other for name, other in OTHERS.items() if f"'{name}'" in str(self.stages)}
        columns: list[Json] = [
            {"name": name, "type": kind, "values": [value(x) for x in points]}
            for name, (kind, value) in (
                {"features": (kind, FEATURES[self.features])} | named
            ).items()
        ]
        if self.features == "nominal":
            columns[0]["ml_attr"] = NOMINAL
        return columns


def family(kind: str, label: str, **shared: Any) -> Callable[..., Case]:
    """Makes cases of one estimator. A keyword that `Case` does not have is a parameter."""

    def case(name: str, **keywords: Any) -> Case:
        keywords = {"label": label} | shared | keywords
        own = {key: keywords.pop(key) for key in Case.__dataclass_fields__ if key in keywords}
        return Case(f"{kind}/{name}", [{"type": kind, **keywords}], **own)

    return case


def _points(count: int, seed: int) -> list[list[float]]:
    generator = random.Random(seed)
    return [[round(generator.uniform(-1.99, 1.99), 2) for _ in range(4)] for _ in range(count)]
