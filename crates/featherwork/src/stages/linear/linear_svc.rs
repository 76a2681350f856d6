use super::coefficients::{COEFFICIENTS, Coefficients, accessors};
use super::training::trained;
use crate::stages::prediction::{self, ClassColumns, ClassScores, Classifier};
use crate::stages::prelude::*;

trained! {
    /// Predicts one of two classes by the side of a hyperplane: a linear support vector machine.
    ///
    /// - Input: a vector.
    /// - Output: the margin for each class, and the predicted class.
    pub struct LinearSVC: regressor, penalized {
        /// The output column for the margin of each class.
        raw_prediction_col: String = "rawPrediction",
        /// Class 1 is predicted when its margin is greater than this.
        threshold: f64 = 0.0,
    }
}

/// A [`LinearSVC`] that Spark trained.
#[derive(Debug, Clone)]
pub struct LinearSVCModel {
    params: LinearSVC,
    coefficients: Coefficients,
}

accessors!(LinearSVCModel);

impl LinearSVCModel {
    fn margins(&self) -> Classifier {
        Classifier { scorer: self.coefficients.scorer(), scores: ClassScores::LogOdds }
    }
}

impl LinearSVC {
    fn class_columns(&self) -> ClassColumns<'_> {
        let (raw, prediction) = (self.raw_prediction_col(), self.prediction_col());
        ClassColumns { raw, prediction, ..ClassColumns::default() }
    }
}

impl Spec for LinearSVC {
    const PACKAGE: &'static str = "classification";

    fn wiring(&self, _: &Available) -> Result<Wiring> {
        Ok(self.class_columns().wiring(self.features_col()))
    }
}

impl Transform for LinearSVCModel {
    type Params = LinearSVC;

    fn params(&self) -> &LinearSVC {
        &self.params
    }

    fn input_size(&self) -> Option<usize> {
        Some(self.coefficients.size())
    }

    fn classifier(&self) -> Option<Classifier> {
        Some(self.margins())
    }

    fn plan(&self, _: &[Column], _: &[&str]) -> Result<Step> {
        let [raw, _, class] = self.params.class_columns().outputs(&self.margins())?;
        let threshold = self.params.threshold();
        let class = class.finished(move |margin, out| out[0] = f64::from(margin[0] > threshold));
        Ok(prediction::step([raw, class]))
    }

    fn save(&self, saved: &mut Saved) -> Result<()> {
        let row = self.coefficients.write_weights(Row::new(), COEFFICIENTS);
        saved.set_data(self.coefficients.write_intercept(row))
    }

    fn load(params: LinearSVC, saved: &Saved) -> Result<Self> {
        Ok(Self { params, coefficients: Coefficients::read(saved.row()?, COEFFICIENTS)? })
    }

    fn learned(&self) -> Vec<(&'static str, Learned)> {
        self.coefficients.learned([("numClasses", Learned::Integer(2))])
    }
}
