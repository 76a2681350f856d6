#!/usr/bin/env python3
"""Compare the word vectors of Featherwork and gensim, trained by one method on one real corpus.

    word2vec_quality.py --bin target/release/featherwork [--corpus FILE] [--seeds N] [--passes N]

The default corpus and the human similarity ratings ship with gensim's tests. Another corpus is
English text whose articles are parted by blank lines. Needs gensim and pyarrow.
"""

from __future__ import annotations

import argparse
import itertools
import json
import random
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
import pyarrow as pa
from gensim.models import KeyedVectors, Word2Vec
from gensim.parsing.porter import PorterStemmer
from gensim.parsing.preprocessing import preprocess_string
from gensim.test.utils import datapath
from scipy.stats import spearmanr

SIZE, WINDOW, MIN_COUNT, SENTENCE = 100, 5, 5, 1000
Sentences = list[list[str]]
Ratings = list[tuple[str, str, float]]


def read_articles(corpus: Path | None) -> Sentences:
    """Stemmed and without stop words, as gensim's own Wikipedia articles already are."""
    if corpus is None:
        lines = Path(datapath("head500.noblanks.cor")).read_text(encoding="utf-8").splitlines()
        return [line.split() for line in lines]
    articles = corpus.read_text(encoding="utf-8", errors="replace").split("\n\n")
    return [preprocess_string(article) for article in articles]


def arrange(articles: Sentences, shuffle_seed: int | None) -> Sentences:
    """Cuts articles as Spark cuts long rows.

    Their order fixes each trainer's tree, so only shuffling them averages out the tree's luck.
    """
    if shuffle_seed is not None:
        articles = articles.copy()
        random.Random(shuffle_seed).shuffle(articles)
    return [
        words[at : at + SENTENCE] for words in articles for at in range(0, len(words), SENTENCE)
    ]


def read_ratings(name: str, known: set[str]) -> Ratings:
    """The rated pairs whose stems differ and both have vectors."""
    stem = PorterStemmer().stem
    lines = Path(datapath(name)).read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    pairs = [(stem(first), stem(second), float(rating)) for first, second, rating in rows]
    return [(a, b, rating) for a, b, rating in pairs if a != b and {a, b} <= known]


def with_gensim(corpus: Sentences, passes: int, seed: int, threads: int) -> KeyedVectors:
    method = {"sg": 1, "hs": 1, "negative": 0, "sample": 0, "alpha": 0.025}
    sizes = {"vector_size": SIZE, "window": WINDOW, "min_count": MIN_COUNT}
    return Word2Vec(corpus, epochs=passes, seed=seed, workers=threads, **method, **sizes).wv


def with_featherwork(
    binary: str, corpus: Sentences, words: list[str], passes: int, seed: int, threads: int
) -> KeyedVectors:
    """A document of one word is transformed into that word's vector."""
    stage = {
        "type": "Word2Vec", "inputCol": "x", "outputCol": "y", "vectorSize": SIZE,
        "windowSize": WINDOW, "minCount": MIN_COUNT, "maxIter": passes, "seed": seed,
        "numPartitions": threads,
    }  # fmt: skip
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        (home / "spec.json").write_text(json.dumps({"stages": [stage]}))
        for name, rows in (("corpus", corpus), ("words", [[word] for word in words])):
            table = pa.table({"x": rows})
            with pa.ipc.new_file(home / f"{name}.arrow", table.schema) as writer:
                writer.write_table(table)
        for command in (
            "fit corpus.arrow --pipeline spec.json --model model.fw",
            "transform words.arrow --model model.fw --output vectors.arrow",
        ):
            subprocess.run([binary, *command.split()], cwd=home, check=True)
        output = pa.ipc.open_file((home / "vectors.arrow").read_bytes()).read_all()
    vectors = KeyedVectors(SIZE)
    vectors.add_vectors(words, output["y"].combine_chunks().flatten().to_numpy().reshape(-1, SIZE))
    return vectors


def correlation(vectors: KeyedVectors, ratings: Ratings) -> float:
    cosines = [vectors.similarity(a, b) for a, b, _ in ratings]
    return float(spearmanr(cosines, [rating for *_, rating in ratings]).statistic)


def neighbour_recall(vectors: KeyedVectors, ratings: Ratings) -> float:
    """How often a word rated 7 or more of 10 with another is among its 100 nearest neighbours."""
    close = [pair for a, b, rating in ratings if rating >= 7 for pair in ((a, b), (b, a))]
    return float(np.mean([vectors.rank(a, b) <= 100 for a, b in close]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bin", required=True, type=Path)
    parser.add_argument("--corpus", type=Path)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--passes", type=int, default=5)
    args = parser.parse_args()
    binary, articles = str(args.bin.resolve()), read_articles(args.corpus)
    counts = Counter(word for article in articles for word in article)
    words = [word for word, count in counts.items() if count >= MIN_COUNT]
    wordsim, simlex = (read_ratings(n, set(words)) for n in ("wordsim353.tsv", "simlex999.txt"))
    print(
        f"{counts.total()} words, {len(words)} with vectors; {len(wordsim)} + {len(simlex)} pairs"
    )
    print("| Articles | Threads | Trainer | WordSim-353 | SimLex-999 | Neighbours |")
    print("|---|---|---|---|---|---|")
    for order, threads, trainer in itertools.product(
        ("as shipped", "shuffled"), (1, 2), ("Featherwork", "gensim")
    ):
        scores = []
        for seed in range(args.seeds):
            corpus = arrange(articles, seed if order == "shuffled" else None)
            if trainer == "gensim":
                vectors = with_gensim(corpus, args.passes, seed, threads)
            else:
                vectors = with_featherwork(binary, corpus, words, args.passes, seed, threads)
            recall = neighbour_recall(vectors, wordsim + simlex)
            scores.append([correlation(vectors, wordsim), correlation(vectors, simlex), recall])
        cells = (f"{np.mean(score):.3f} ± {np.std(score):.3f}" for score in np.transpose(scores))
        print(f"| {order} | {threads} | {trainer} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
