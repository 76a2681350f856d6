"""Trains the pipeline in `spark-forest` on real Spark, and saves it there."""

import shutil
from pathlib import Path

from pyspark.ml import Pipeline, classification, feature
from pyspark.sql import SparkSession

HERE = Path(__file__).resolve().parent
MEASURES = ["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"]
FILLED = ["length", "depth", "flipper", "mass"]
LABELS, INDICES, HOT = ["island", "sex"], ["island_i", "sex_i"], ["island_h", "sex_h"]


def main() -> None:
    spark = SparkSession.builder.master("local[1]").getOrCreate()
    data = spark.read.csv(str(HERE / "penguins.csv"), header=True, inferSchema=True, nullValue="NA")
    stages = [
        feature.StringIndexer(inputCol="species", outputCol="label"),
        feature.StringIndexer(inputCols=LABELS, outputCols=INDICES, handleInvalid="keep"),
        feature.OneHotEncoder(inputCols=INDICES, outputCols=HOT),
        feature.Imputer(inputCols=MEASURES, outputCols=FILLED, strategy="median"),
        feature.QuantileDiscretizer(inputCol="length", outputCol="length_band", numBuckets=5),
        feature.VectorAssembler(inputCols=FILLED, outputCol="sizes"),
        feature.StandardScaler(inputCol="sizes", outputCol="scaled", withMean=True),
        feature.VectorAssembler(inputCols=[*HOT, "length_band", "scaled"], outputCol="features"),
        classification.RandomForestClassifier(numTrees=100, maxDepth=5, seed=1),
    ]
    model, folder = Pipeline(stages=stages).fit(data), HERE / "spark-forest"
    shutil.rmtree(folder, ignore_errors=True)
    model.save(str(folder))
    for marker in [*folder.rglob(".*.crc"), *folder.rglob("_SUCCESS")]:
        marker.unlink()
    model.transform(data).select("probability", "prediction").show(3, truncate=False)


if __name__ == "__main__":
    main()
