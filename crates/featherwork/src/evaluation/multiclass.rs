use featherwork_fit::Accumulator;
use featherwork_fit::tree::{Confusion, Metric};
use featherwork_kernels::Values;

use crate::contract::{Json, Parameters, choices, ensure, invalid, parameters};
use crate::plan::Place;
use crate::{Error, ParameterInfo, Result, Source};

/// What a [`MulticlassClassificationEvaluator`] measures. A weighted metric is the mean over the
/// classes, each weighted by its rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MetricName {
    /// The weighted harmonic mean of precision and recall.
    F1,
    /// The share of rows that are predicted rightly.
    Accuracy,
    /// The share of rows that are predicted wrongly.
    HammingLoss,
    /// The weighted precision.
    WeightedPrecision,
    /// The weighted recall.
    WeightedRecall,
    /// The weighted recall, by another name.
    WeightedTruePositiveRate,
    /// The weighted false positive rate.
    WeightedFalsePositiveRate,
    /// The weighted F-measure for `beta`.
    WeightedFMeasure,
    /// The precision of `metricLabel`.
    PrecisionByLabel,
    /// The recall of `metricLabel`.
    RecallByLabel,
    /// The recall of `metricLabel`, by another name.
    TruePositiveRateByLabel,
    /// The false positive rate of `metricLabel`.
    FalsePositiveRateByLabel,
    /// The F-measure of `metricLabel` for `beta`.
    FMeasureByLabel,
}

choices!(MetricName {
    F1 = "f1",
    Accuracy = "accuracy",
    HammingLoss = "hammingLoss",
    WeightedPrecision = "weightedPrecision",
    WeightedRecall = "weightedRecall",
    WeightedTruePositiveRate = "weightedTruePositiveRate",
    WeightedFalsePositiveRate = "weightedFalsePositiveRate",
    WeightedFMeasure = "weightedFMeasure",
    PrecisionByLabel = "precisionByLabel",
    RecallByLabel = "recallByLabel",
    TruePositiveRateByLabel = "truePositiveRateByLabel",
    FalsePositiveRateByLabel = "falsePositiveRateByLabel",
    FMeasureByLabel = "fMeasureByLabel",
});

parameters! {
    /// Scores a column of predictions against one of labels. Rows with a null are passed over.
    pub struct MulticlassClassificationEvaluator: custom {
        /// The column of predicted classes.
        prediction_col: String = "prediction",
        /// The column of true classes.
        label_col: String = "label",
        /// A column that gives each row a weight.
        weight_col: String,
        /// What to measure.
        metric_name: MetricName = MetricName::F1,
        /// The class that a metric by label is about.
        metric_label: f64 = 0.0,
        /// How many times as much recall counts as precision, in an F-measure.
        beta: f64 = 1.0,
    }
}

impl MulticlassClassificationEvaluator {
    /// The evaluator with the given parameters, under Spark's names.
    pub fn from_parameters(parameters: &Json) -> Result<Self> {
        let evaluator = Self::from_json(parameters).and_then(|one| one.check().map(|()| one));
        evaluator.map_err(named)
    }

    /// The descriptions of its parameters.
    pub fn parameter_infos() -> Vec<ParameterInfo> {
        Self::infos()
    }

    /// The metric on `data`, which is scanned once.
    pub fn evaluate(&self, data: &(impl Source + ?Sized)) -> Result<f64> {
        self.check().and_then(|()| self.measure(&self.confusion(&data)?)).map_err(named)
    }

    fn check(&self) -> Result<()> {
        ensure(self.metric_label() >= 0.0, "metricLabel", "at least 0", self.metric_label())?;
        ensure(self.beta() > 0.0, "beta", "above 0", self.beta())
    }

    fn confusion(&self, data: &dyn Source) -> Result<Confusion> {
        let schema = data.schema();
        let names = [self.prediction_col(), self.label_col()].into_iter();
        let names: Vec<_> =
            names.chain(self.weight_col().filter(|name| !name.is_empty())).collect();
        let places = names.iter().map(|name| Place::named(name, schema.fields()));
        let places = places.collect::<Result<Vec<_>>>()?;
        let mut scanned: Vec<usize> = places.iter().map(|place| place.column).collect();
        scanned.sort_unstable();
        scanned.dedup();
        let (mut confusion, mut rows) = (Confusion::new(), 0);
        for batch in data.scan(&scanned)? {
            let batch = batch?;
            let column = |(name, place): (&&str, &Place)| {
                let array = batch.column(scanned.partition_point(|at| *at < place.column));
                let numbers = Values::from(place.read(array)?).to_numbers();
                numbers.map(Values::from).map_err(|error| error.with_column(*name))
            };
            let columns = names.iter().zip(&places).map(column).collect::<Result<Vec<_>>>()?;
            confusion.update(&columns).map_err(|error| {
                error.map_row(|row| rows + row).with_column(names[names.len() - 1])
            })?;
            rows += batch.num_rows();
        }
        confusion.clone().finish().map(|_| confusion)
    }

    fn measure(&self, confusion: &Confusion) -> Result<f64> {
        use MetricName::*;
        let of_class = |metric| {
            confusion.of_class(metric, self.metric_label()).ok_or_else(|| {
                invalid("no row has metricLabel as its label").with_value(self.metric_label())
            })
        };
        Ok(match self.metric_name() {
            F1 => confusion.weighted(Metric::FMeasure(1.0)),
            Accuracy | WeightedRecall | WeightedTruePositiveRate => {
                confusion.weighted(Metric::Recall)
            }
            HammingLoss => 1.0 - confusion.weighted(Metric::Recall),
            WeightedPrecision => confusion.weighted(Metric::Precision),
            WeightedFalsePositiveRate => confusion.weighted(Metric::FalsePositiveRate),
            WeightedFMeasure => confusion.weighted(Metric::FMeasure(self.beta())),
            PrecisionByLabel => of_class(Metric::Precision)?,
            RecallByLabel | TruePositiveRateByLabel => of_class(Metric::Recall)?,
            FalsePositiveRateByLabel => of_class(Metric::FalsePositiveRate)?,
            FMeasureByLabel => of_class(Metric::FMeasure(self.beta()))?,
        })
    }
}

fn named(error: Error) -> Error {
    error.with_stage(MulticlassClassificationEvaluator::NAME, None)
}
