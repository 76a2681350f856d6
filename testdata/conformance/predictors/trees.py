"""Trees, forests, boosted trees and clustering."""

from . import EXTREME, Case, family

tree = family("DecisionTreeClassifier", "three", maxDepth=3)
regression_tree = family("DecisionTreeRegressor", "amount", maxDepth=3)
forest = family("RandomForestClassifier", "three", numTrees=3, maxDepth=3, seed=1)
regression_forest = family("RandomForestRegressor", "amount", numTrees=3, maxDepth=3, seed=1)
boosted = family("GBTClassifier", "two", maxIter=2, maxDepth=3, seed=1)
regression_boosted = family("GBTRegressor", "amount", maxIter=2, maxDepth=3, seed=1)
k_means = family("KMeans", "two", k=5, maxIter=2, seed=1, initMode="random")
bisecting = family("BisectingKMeans", "two", k=5, maxIter=2, seed=1)
mixture = family("GaussianMixture", "two", k=3, maxIter=2, seed=1)

TRAINING = {
    "weightCol": "weight", "maxBins": 9, "minInstancesPerNode": 2, "minInfoGain": 0.001,
    "minWeightFractionPerNode": 0.01, "maxMemoryInMB": 64, "cacheNodeIds": True,
    "checkpointInterval": 5, "leafCol": "leaf", "rows": EXTREME,
}  # fmt: skip
SAMPLING = TRAINING | {"subsamplingRate": 0.8, "featureSubsetStrategy": "0.75"}
ONLY_PREDICTION = {"rawPredictionCol": "", "probabilityCol": ""}
#: Values that are no category of the slots 0 and 2, and some that are.
STRAY = {
    "features": "nominal", "leafCol": "leaf",
    "rows": [[a, b, c, 0] for a, c in [(4, 2), (-1, -1), (1.5, 0.5), ("NaN", "NaN"), (-0.0, -0.0),
             (3, 1), (2, 1), (1, 0), (1e10, "Infinity")] for b in (-1, 1)],
}  # fmt: skip
FINITE = [[0, 0, 0, 0], [900, -900, 900, -900], {"size": 4, "indices": [1], "values": [2]}]
COSINE = {"distanceMeasure": "cosine"}
NAN = [[1, 1, 1, 1], [1, "NaN", 1, 1]]
LEARNER = {"type": "GBTClassifier", "maxIter": 1, "maxDepth": 2}
FOREST = {"type": "RandomForestClassifier", "numTrees": 2, "maxDepth": 2, "seed": 1}
TUNING = {"evaluator": {"type": "MulticlassClassificationEvaluator"}, "seed": 1}

CASES = [
    tree("stray-categories", **STRAY),
    tree("only-prediction", then={"thresholds": [0.9, 0.01, 0.5]} | ONLY_PREDICTION),
    regression_tree("extreme", varianceCol="variance", **TRAINING),
    regression_tree("stray-categories", **STRAY),
    regression_tree(
        "only-variance", features="sparse", varianceCol="v", then={"predictionCol": ""}
    ),
    regression_tree("one-leaf", maxDepth=0, leafCol="leaf"),
    forest("extreme", impurity="Entropy", bootstrap=False, **SAMPLING),
    forest("stray-categories", **STRAY),
    forest("thresholds", features="sparse", then={"thresholds": [0.6, 0.1, 0.3]}),
    forest("only-prediction", then={"thresholds": [0.9, 0.01, 0.5]} | ONLY_PREDICTION),
    forest("eleven-classes", label="eleven", numTrees=9, maxDepth=8, rawPredictionCol=""),
    forest("unpruned", pruneTree=False, leafCol="leaf", since="4.3"),
    regression_forest("extreme", bootstrap=False, **SAMPLING),
    regression_forest("stray-categories", **STRAY),
    regression_forest("sparse", features="sparse"),
    boosted("extreme", stepSize=0.5, validationTol=0.1, lossType="Logistic", **SAMPLING),
    boosted("stray-categories", **STRAY),
    boosted("thresholds", features="sparse", then={"thresholds": [0.9, 0.1]}),
    boosted("only-prediction", then={"thresholds": [0.05, 0.95]} | ONLY_PREDICTION),
    regression_boosted("extreme", lossType="absolute", stepSize=0.7, **SAMPLING),
    regression_boosted("stray-categories", **STRAY),
    regression_boosted("only-leaves", features="sparse", leafCol="l", then={"predictionCol": ""}),
    k_means("weighted", weightCol="weight", tol=0.1, solver="block", maxBlockSizeInMB=1.0),
    k_means("far", rows=[*FINITE, ["Infinity", 1, 1, 1]], initMode="k-means||", initSteps=1),
    k_means("sparse", features="sparse", k=11, predictionCol="cluster"),
    k_means("cosine", **COSINE),
    k_means("nan", rows=NAN),
    bisecting("weighted", weightCol="weight", minDivisibleClusterSize=0.2),
    bisecting("far", rows=FINITE),
    bisecting("sparse", features="sparse", k=7),
    bisecting("cosine", **COSINE),
    bisecting("cosine-of-zeros", rows=FINITE, **COSINE),
    bisecting("nan", rows=NAN),
    mixture("weighted", weightCol="weight", tol=0.1, aggregationDepth=3),
    mixture("extreme", rows=EXTREME),
    # One variance is 1e-9 of the greatest, so rounding in the eigensolver shows.
    mixture("sparse", features="sparse", k=2, extra={"tolerance": 1e-6}),
    mixture("only-prediction", then={"probabilityCol": ""}),
    Case("OneVsRest/boosted", [{"type": "OneVsRest", "classifier": LEARNER}], label="three"),
    Case("OneVsRest/forest", [{"type": "OneVsRest", "classifier": FOREST}], label="three"),
    Case(
        "TrainValidationSplit/forest",
        [
            {"type": "TrainValidationSplit", "estimator": FOREST, "grid": {"maxDepth": [1, 3]}}
            | TUNING
        ],
    ),
]
