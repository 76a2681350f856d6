"""One of each model that Spark 2.4 has, since it saved several of them in other layouts.

PySpark 2.4 gave other columns for a GaussianMixture and a OneVsRest than later versions give for
the same folders, so Spark 4.3 answers for those two, with `--saved-by 2.4 --only 'Mixture|Rest'`.
"""

from typing import Any

from . import Case, family


def case(kind: str, label: str, name: str = "plain", **keywords: Any) -> Case:
    return family(kind, label, since="2.4")(name, **keywords)


SMALL: dict[str, Any] = {"maxDepth": 2, "seed": 1, "features": "nominal"}
LOGISTIC = {"type": "LogisticRegression", "maxIter": 2}
IDS: dict[str, Any] = {"userCol": "user", "itemCol": "item", "ratingCol": "label"}

CASES = [
    case("LogisticRegression", "two", maxIter=3, threshold=0.3),
    case("LogisticRegression", "three", "multinomial", maxIter=3),
    case("LinearSVC", "two", maxIter=2),
    case("NaiveBayes", "three", features="sparse"),
    case("MultilayerPerceptronClassifier", "three", layers=[4, 2, 3], maxIter=3, seed=1),
    case("LinearRegression", "amount"),
    case("GeneralizedLinearRegression", "amount", family="poisson", maxIter=2),
    case("IsotonicRegression", "amount"),
    case("AFTSurvivalRegression", "amount", maxIter=3, censorCol="censor", quantilesCol="q"),
    case("DecisionTreeClassifier", "three", **SMALL),
    case("DecisionTreeRegressor", "amount", varianceCol="variance", **SMALL),
    case("RandomForestClassifier", "three", numTrees=2, **SMALL),
    case("RandomForestRegressor", "amount", numTrees=2, **SMALL),
    case("GBTClassifier", "two", maxIter=2, **SMALL),
    case("GBTRegressor", "amount", maxIter=2, **SMALL),
    case("KMeans", "two", k=3, maxIter=2, seed=1),
    case("BisectingKMeans", "two", k=3, maxIter=2, seed=1),
    case("GaussianMixture", "two", maxIter=2, seed=1, extra={"tolerance": 1e-8}),
    case("ALS", "amount", rank=2, maxIter=1, seed=1, numUserBlocks=1, numItemBlocks=1, **IDS,
         extra={"tolerance": 1e-6}),
    case("OneVsRest", "three", classifier=LOGISTIC),
    case("CrossValidator", "two", estimator=LOGISTIC, numFolds=2, grid={"regParam": [1.0, 0.0]},
         evaluator={"type": "MulticlassClassificationEvaluator"}),
]  # fmt: skip
