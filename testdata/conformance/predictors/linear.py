"""The linear family, the perceptron, ALS and tuned models."""

from collections.abc import Sequence

from . import EXTREME, Case, Json, family

logistic = family("LogisticRegression", "two", maxIter=3)
svc = family("LinearSVC", "two", maxIter=3)
bayes = family("NaiveBayes", "three", features="sparse")
perceptron = family("MultilayerPerceptronClassifier", "three", maxIter=4, seed=1)
fm_classifier = family("FMClassifier", "two", maxIter=2, seed=1, stepSize=0.3)
one_vs_rest = family("OneVsRest", "three")
regression = family("LinearRegression", "amount")
generalized = family("GeneralizedLinearRegression", "amount", maxIter=2)
isotonic = family("IsotonicRegression", "amount")
survival = family("AFTSurvivalRegression", "amount", maxIter=3, censorCol="censor")
fm_regressor = family("FMRegressor", "amount", maxIter=2, seed=1, stepSize=0.3)
als = family(
    "ALS", "amount", userCol="user", itemCol="item", ratingCol="label", rank=3, maxIter=1, seed=1,
    numUserBlocks=1, numItemBlocks=1, extra={"tolerance": 1e-6},
)  # fmt: skip

NO_RAW, NO_PROBABILITY = {"rawPredictionCol": ""}, {"probabilityCol": ""}
LASSO = {"regParam": 0.2, "elasticNetParam": 1.0}
TRAINING = {"weightCol": "weight", "tol": 0.01, "aggregationDepth": 3, "fitIntercept": False}
BLOCKS = TRAINING | {"standardization": False, "maxBlockSizeInMB": 1.0, "regParam": 0.1}
FACTORS = {"fitLinear": False, "fitIntercept": False, "initStd": 0.5, "solver": "gd", "tol": 0.1}
BOUNDS = {
    "lowerBoundsOnCoefficients": {"type": "DenseMatrix", "arguments": [1, 4, [0.0] * 4]},
    "upperBoundsOnCoefficients": {"type": "DenseMatrix", "arguments": [1, 4, [0.5] * 4]},
    "lowerBoundsOnIntercepts": [-1.0], "upperBoundsOnIntercepts": [1.0],
}  # fmt: skip
LINKS = {
    "gaussian": ["identity", "log", "inverse"], "binomial": ["logit", "probit", "cloglog"],
    "poisson": ["log", "identity", "sqrt"], "gamma": ["inverse", "identity", "log"],
}  # fmt: skip
LOGISTIC = {"type": "LogisticRegression", "maxIter": 2}
TREE = {"type": "DecisionTreeClassifier", "maxDepth": 2}
SCALER = {"type": "StandardScaler", "inputCol": "features", "outputCol": "scaled"}
EVALUATOR = {"type": "MulticlassClassificationEvaluator"}
TUNING = {"evaluator": EVALUATOR, "seed": 1, "grid": {"regParam": [1.0, 0.0]}}
SCALED = {"type": "Pipeline", "stages": [SCALER, LOGISTIC | {"featuresCol": "scaled"}]}
USERS, ITEMS = [0, 1, -5, 77, 2], [0, -3000, 1000, 0, 5]


def ids(kind: str, users: Sequence[float | None]) -> list[Json]:
    return [
        {"name": "user", "type": kind, "values": list(users)},
        {"name": "item", "type": kind, "values": ITEMS[: len(users)]},
    ]


CASES = [
    logistic("extreme", rows=EXTREME, family="Binomial", **BLOCKS),
    logistic("lasso", rows=EXTREME, **LASSO),
    logistic("bounds", **BOUNDS),
    logistic("threshold-0", rows=EXTREME, threshold=0.0),
    logistic("threshold-1", rows=EXTREME, threshold=1.0),
    logistic("thresholds", features="sparse", thresholds=[0.3, 0.7]),
    logistic("threshold-after", thresholds=[0.3, 0.7], then={"threshold": 0.2}),
    logistic("no-raw", rows=EXTREME, threshold=0.0, **NO_RAW),
    logistic("only-prediction", rows=EXTREME, threshold=0.0, **NO_RAW, **NO_PROBABILITY),
    logistic("no-prediction", then={"predictionCol": ""}),
    logistic("multinomial-extreme", label="three", rows=EXTREME),
    logistic("multinomial-lasso", label="three", rows=EXTREME, **LASSO),
    logistic("multinomial-no-raw", label="three", rows=EXTREME, **NO_RAW),
    logistic("multinomial-thresholds", label="three", rows=EXTREME, thresholds=[0.5, 0.0, 0.1]),
    logistic("multinomial-of-two", family="multinomial", threshold=0.9),
    logistic("eleven-classes", label="eleven", features="sparse"),
    logistic("wrong-size", rows=[[1, 2, 3]]),
    svc("extreme", rows=EXTREME, **BLOCKS),
    svc("threshold", features="sparse", then={"threshold": -0.5}, **NO_RAW),
    bayes("multinomial", thresholds=[0.1, 0.8, 0.1], weightCol="weight", smoothing=0.1),
    bayes("unsmoothed", label="eleven", smoothing=0.0),
    bayes("complement", modelType="complement", **NO_RAW),
    bayes("bernoulli", modelType="bernoulli", features="flags"),
    bayes("gaussian-sparse", modelType="gaussian", label="two"),
    bayes("gaussian-extreme", modelType="gaussian", features="dense", rows=EXTREME),
    bayes("negative", features="flags", rows=[[1, 0, -1, 0]]),
    bayes("nan", modelType="complement", features="flags", rows=[[1, 0, "NaN", 0]]),
    bayes("not-a-flag", modelType="bernoulli", features="flags", rows=[[1, 0, 2, 0]]),
    perceptron("extreme", layers=[4, 9, 3], rows=EXTREME, blockSize=16, tol=0.001),
    perceptron(
        "no-hidden-layer", layers=[4, 3], initialWeights=[0.1] * 15, solver="gd", stepSize=1
    ),
    perceptron("deep", layers=[12, 5, 1, 3], features="sparse", thresholds=[0.2, 0.1, 0.3]),
    fm_classifier("extreme", rows=EXTREME, regParam=0.1, miniBatchFraction=0.9),
    fm_classifier("no-linear", features="sparse", factorSize=2, thresholds=[0.6, 0.4], **FACTORS),
    fm_regressor("extreme", rows=EXTREME, factorSize=11, regParam=0.1, miniBatchFraction=0.9),
    fm_regressor("no-linear", features="sparse", factorSize=1, **FACTORS | {"initStd": 0.1}),
    # For a NaN, Spark 3.5 predicts class 0 where 4.3 predicts -1.
    one_vs_rest("extreme", classifier=LOGISTIC, rows=EXTREME, weightCol="weight", since="4"),
    one_vs_rest(
        "lasso", classifier=LOGISTIC | LASSO, rows=EXTREME, predictionCol="guess", since="4"
    ),
    one_vs_rest("bayes", classifier={"type": "NaiveBayes"}, features="sparse"),
    one_vs_rest("tree", classifier=TREE),
    regression("extreme", rows=EXTREME, maxIter=3, solver="l-bfgs", **BLOCKS),
    regression("lasso", rows=EXTREME, maxIter=5, solver="l-bfgs", **LASSO | {"regParam": 0.8}),
    regression("huber", features="sparse", maxIter=3, loss="huber", epsilon=1.5),
    *(
        generalized(f"{name}-{link}", family=name, link=link, rows=EXTREME, label=label)
        for name, links in LINKS.items()
        for link in links
        for label in ["two" if name == "binomial" else "amount"]
    ),
    generalized("default-link", family="Gamma", weightCol="weight", tol=0.01, regParam=0.1),
    generalized("probit", family="binomial", link="Probit", label="two", aggregationDepth=3),
    generalized("offset", family="poisson", offsetCol="exposure", linkPredictionCol="link"),
    generalized("only-link", linkPredictionCol="link", then={"predictionCol": ""}),
    generalized("tweedie-0", family="tweedie", rows=EXTREME, fitIntercept=False, solver="irls"),
    generalized("tweedie-1.5", family="tweedie", variancePower=1.5, rows=EXTREME),
    generalized("tweedie-2", family="tweedie", variancePower=2.0, linkPower=0.3, rows=EXTREME),
    isotonic(
        "number", features="number", rows=[-9, 9, 0.0, -0.0, 0.123, "NaN", "-Infinity", -1.46]
    ),
    isotonic("antitonic", isotonic=False, featureIndex=1, rows=EXTREME, weightCol="weight"),
    isotonic("sparse", features="sparse", featureIndex=8),
    survival("extreme", rows=EXTREME, quantilesCol="q", quantileProbabilities=[0.9, 0.001]),
    survival("no-quantiles", features="sparse", fitIntercept=False, tol=0.1, aggregationDepth=3),
    survival("only-quantiles", quantilesCol="q", maxBlockSizeInMB=1, then={"predictionCol": ""}),
    als("nan", table=ids("int", USERS), blockSize=16, predictionCol="rating"),
    als("drop", table=ids("int", USERS), coldStartStrategy="Drop", implicitPrefs=True),
    als("doubles", table=ids("double", USERS), since="4"),
    als("fraction", table=ids("double", [0.5])),
    als("too-large", table=ids("bigint", [2**31])),
    als("null", table=ids("int", [None])),
    Case(
        "CrossValidator/alone",
        [{"type": "CrossValidator", "estimator": LOGISTIC, "numFolds": 2} | TUNING],
    ),
    Case(
        "TrainValidationSplit/sub-models",
        [{"type": "TrainValidationSplit", "estimator": SCALED, "collectSubModels": True} | TUNING],
    ),
    Case(
        "Pipeline/stacked",
        [
            LOGISTIC,
            {
                "type": "VectorAssembler",
                "inputCols": ["probability", "features"],
                "outputCol": "all",
            },
            {
                "type": "LinearRegression",
                "featuresCol": "all",
                "predictionCol": "second",
                "regParam": 0.1,
            },
        ],
    ),
]
