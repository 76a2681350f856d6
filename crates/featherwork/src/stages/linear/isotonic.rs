use arrow_array::{BooleanArray, Float64Array};
use featherwork_kernels::linear::{IsotonicCurve, OneSlot};

use crate::stages::prediction::{self, Scored, Scorer, predictor};
use crate::stages::prelude::*;

predictor! {
    /// Predicts a number from one feature, along a curve that only rises or only falls.
    ///
    /// - Input: a number, or a vector of which one slot is read.
    /// - Output: the prediction.
    pub struct IsotonicRegression: regressor {
        /// The slot to read, if the features are a vector.
        feature_index: usize = 0,
        /// In training, whether the curve had to rise rather than fall.
        isotonic: bool = true,
        /// In training, the column with the weight of each row.
        weight_col: String,
    }
}

/// An [`IsotonicRegression`] that Spark trained.
#[derive(Debug, Clone)]
pub struct IsotonicRegressionModel {
    params: IsotonicRegression,
    curve: Arc<IsotonicCurve>,
    rises: bool,
}

impl IsotonicRegressionModel {
    /// The boundaries, and the prediction at each.
    pub fn curve(&self) -> &IsotonicCurve {
        &self.curve
    }
}

impl Spec for IsotonicRegression {
    const PACKAGE: &'static str = "regression";

    fn wiring(&self, _: &Available) -> Result<Wiring> {
        let outputs = [(self.prediction_col(), Kind::NUMBER)];
        let inputs = vec![(self.features_col().to_owned(), Kind::NUMBER | Kind::VECTOR)];
        Ok(Wiring { inputs, ..prediction::wiring(self.features_col(), outputs) })
    }
}

impl Transform for IsotonicRegressionModel {
    type Params = IsotonicRegression;

    fn params(&self) -> &IsotonicRegression {
        &self.params
    }

    fn plan(&self, inputs: &[Column], _: &[&str]) -> Result<Step> {
        let slot = if inputs[0].is_vector() { self.params.feature_index() } else { 0 };
        let scorer: Arc<dyn Scorer> = Arc::new(OneSlot::try_new(inputs[0].width(), slot)?);
        let (column, curve) =
            (prediction::numeric(self.params.prediction_col()), self.curve.clone());
        let output = Scored::new(column, &scorer).finished(move |x, out| out[0] = curve.at(x[0]));
        Ok(prediction::step([output]))
    }

    fn save(&self, saved: &mut Saved) -> Result<()> {
        saved.set_data(
            Row::new()
                .list("boundaries", Float64Array::from(self.curve.boundaries().to_vec()))
                .list("predictions", Float64Array::from(self.curve.predictions().to_vec()))
                .column("isotonic", BooleanArray::from(vec![self.rises])),
        )
    }

    fn load(params: IsotonicRegression, saved: &Saved) -> Result<Self> {
        let data = saved.row()?;
        let (xs, ys) = (data.list("boundaries")?.doubles()?, data.list("predictions")?.doubles()?);
        expect_len("predictions", ys.len(), xs.len())?;
        let rises = data.column("isotonic")?.booleans()?[0];
        Ok(Self { params, curve: Arc::new(IsotonicCurve::try_new(xs, ys)?), rises })
    }

    fn learned(&self) -> Vec<(&'static str, Learned)> {
        vec![
            ("boundaries", self.curve.boundaries().into()),
            ("predictions", self.curve.predictions().into()),
            ("numFeatures", Learned::Integer(1)),
        ]
    }
}
