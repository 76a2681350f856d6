use arrow_array::Float64Array;

use super::coefficients::{COEFFICIENTS, Coefficients, accessors};
use super::training::trained;
use crate::stages::prediction::{self, Scored};
use crate::stages::prelude::*;

trained! {
    /// Predicts a survival time, with an accelerated failure time model on Weibull's distribution.
    ///
    /// - Input: a vector.
    /// - Output: the prediction, and perhaps a vector of the time's quantiles.
    pub struct AFTSurvivalRegression: regressor, iterative {
        /// The output column for the quantiles.
        quantiles_col: String,
        /// The probability of each quantile, between 0 and 1.
        quantile_probabilities: Vec<f64> = &[0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99],
        /// In training, the column that said whether the event was seen.
        censor_col: String = "censor",
    }
}

/// An [`AFTSurvivalRegression`] that Spark trained.
#[derive(Debug, Clone)]
pub struct AFTSurvivalRegressionModel {
    params: AFTSurvivalRegression,
    coefficients: Coefficients,
    scale: f64,
}

accessors!(AFTSurvivalRegressionModel);

impl AFTSurvivalRegressionModel {
    /// The scale of the error in the logarithm of the time.
    pub fn scale(&self) -> f64 {
        self.scale
    }
}

impl Spec for AFTSurvivalRegression {
    const PACKAGE: &'static str = "regression";

    fn check(&self) -> Result<()> {
        let all = self.quantile_probabilities();
        let allowed = !all.is_empty() && all.iter().all(|p| 0.0 < *p && *p < 1.0);
        ensure(allowed, "quantileProbabilities", "one or more numbers between 0 and 1", all)
    }

    fn wiring(&self, _: &Available) -> Result<Wiring> {
        let quantiles = (self.quantiles_col().unwrap_or_default(), Kind::VECTOR);
        Ok(prediction::wiring(
            self.features_col(),
            [(self.prediction_col(), Kind::NUMBER), quantiles],
        ))
    }
}

impl Transform for AFTSurvivalRegressionModel {
    type Params = AFTSurvivalRegression;

    fn params(&self) -> &AFTSurvivalRegression {
        &self.params
    }

    fn input_size(&self) -> Option<usize> {
        Some(self.coefficients.size())
    }

    fn plan(&self, _: &[Column], _: &[&str]) -> Result<Step> {
        let (params, scorer) = (&self.params, self.coefficients.scorer());
        let time = Scored::new(prediction::numeric(params.prediction_col()), &scorer)
            .finished(|sum, out| out[0] = sum[0].exp());
        let probabilities = params.quantile_probabilities().to_vec();
        let factor = |p: &f64| ((-(-p).ln_1p()).ln() * self.scale).exp();
        let factors: Vec<f64> = probabilities.iter().map(factor).collect();
        let name = params.quantiles_col().unwrap_or_default().to_owned();
        let column = Column::vector(&name, VectorShape::dense(factors.len()))?
            .with_slot_names(move |slot| format!("{name}({})", probabilities[slot]));
        let quantiles = Scored::new(column, &scorer).finished(move |sum, out| {
            let time = sum[0].exp();
            out.iter_mut().zip(&factors).for_each(|(out, factor)| *out = time * factor);
        });
        Ok(prediction::step([time, quantiles]))
    }

    fn save(&self, saved: &mut Saved) -> Result<()> {
        let row = self.coefficients.write_weights(Row::new(), COEFFICIENTS);
        let row = self.coefficients.write_intercept(row);
        saved.set_data(row.column("scale", Float64Array::from(vec![self.scale])))
    }

    fn load(params: AFTSurvivalRegression, saved: &Saved) -> Result<Self> {
        let data = saved.row()?;
        let scale = data.column("scale")?.doubles()?[0];
        Ok(Self { params, coefficients: Coefficients::read(data, COEFFICIENTS)?, scale })
    }

    fn learned(&self) -> Vec<(&'static str, Learned)> {
        self.coefficients.learned([("scale", self.scale.into())])
    }
}
