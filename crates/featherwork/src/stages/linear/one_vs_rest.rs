use arrow_schema::{DataType, Field, Metadata};
use featherwork_kernels::linear::one_vs_rest;
use featherwork_kernels::prediction::argmax;
use featherwork_metadata::SPARK_METADATA_KEY;

use crate::Stage;
use crate::stages::prediction::{self, ClassColumns, ClassScores, Classifier, predictor};
use crate::stages::prelude::*;

/// The most classes that a saved model may claim, since each has a folder.
const MAX_CLASSES: usize = 100_000;

/// The key under which Spark saves the label column's metadata, as a string of JSON.
const LABEL_METADATA: &str = "labelMetadata";

predictor! {
    /// Predicts the class whose own binary classifier is the most confident.
    ///
    /// - Input: a vector.
    /// - Output: each classifier's raw prediction for its class, and the predicted class.
    pub struct OneVsRest: regressor {
        /// The output column for the raw score of each class.
        raw_prediction_col: String = "rawPrediction",
        /// In training, the column with the weight of each row.
        weight_col: String,
    }
}

/// A [`OneVsRest`] classifier that Spark trained.
#[derive(Debug, Clone)]
pub struct OneVsRestModel {
    params: OneVsRest,
    models: Arc<[Stage]>,
    raw: Classifier,
    label_metadata: String,
    label: Option<Attribute>,
}

impl OneVsRestModel {
    /// The binary classifier of each class.
    pub fn models(&self) -> &[Stage] {
        &self.models
    }
}

fn folder(class: usize) -> String {
    format!("model_{class}")
}

impl OneVsRest {
    fn class_columns(&self) -> ClassColumns<'_> {
        let (raw, prediction) = (self.raw_prediction_col(), self.prediction_col());
        ClassColumns { raw, prediction, ..ClassColumns::default() }
    }
}

impl Spec for OneVsRest {
    const PACKAGE: &'static str = "classification";

    fn parts(saved: &Saved) -> Result<Vec<String>> {
        Ok((0..saved.count("numClasses", MAX_CLASSES)?).map(folder).collect())
    }

    fn wiring(&self, _: &Available) -> Result<Wiring> {
        Ok(self.class_columns().wiring(self.features_col()))
    }

    /// Spark also wants the estimator, and PySpark runs each model on the model's own columns.
    fn to_spark(saved: &mut Saved) -> Result<()> {
        let features = saved.params.get("featuresCol").cloned().unwrap_or("features".into());
        for (_, model) in &mut saved.parts {
            model.params.insert("featuresCol".into(), features.clone());
        }
        let first = saved.part(&folder(0))?;
        let estimator = first.stage_type.and_then(|known| known.estimator()).unwrap_or_default();
        let class = format!("org.apache.spark.ml.{}.{estimator}", Self::PACKAGE);
        let classifier = Saved::new(&class, first.params.clone());
        saved.parts.push(("classifier".into(), classifier));
        Ok(())
    }
}

impl Transform for OneVsRestModel {
    type Params = OneVsRest;

    fn params(&self) -> &OneVsRest {
        &self.params
    }

    fn input_size(&self) -> Option<usize> {
        Some(self.raw.scorer.input_size())
    }

    fn plan(&self, _: &[Column], _: &[&str]) -> Result<Step> {
        let [raw, _, class] = self.params.class_columns().outputs(&self.raw)?;
        // As in Spark 4.3, the class is -1 if every score is NaN or negative infinity.
        let mut class = class.finished(|scores, out| {
            let scores = [f64::NEG_INFINITY].into_iter().chain(scores.iter().copied());
            out[0] = argmax(scores) as f64 - 1.0;
        });
        if let Some(label) = &self.label {
            class.column = class.column.with_attribute(label);
        }
        Ok(prediction::step([raw, class]))
    }

    fn save(&self, saved: &mut Saved) -> Result<()> {
        saved.extra.insert(LABEL_METADATA.into(), self.label_metadata.clone().into());
        saved.extra.insert("numClasses".into(), self.models.len().into());
        for (class, model) in self.models.iter().enumerate() {
            saved.parts.push((folder(class), model.save()?));
        }
        Ok(())
    }

    fn load(params: OneVsRest, saved: &Saved) -> Result<Self> {
        let load = |name: &String| {
            let part = saved.part(name)?;
            let refused = || damaged(format!("{name} is not a classifier")).with_value(&part.class);
            let model = Stage::load_as(part.stage_type.ok_or_else(refused)?, part)
                .map_err(|error| error.with_context(name))?;
            let classifier = model.fitted()?.classifier().ok_or_else(refused)?;
            Ok((model, classifier))
        };
        let (models, classifiers): (Vec<Stage>, Vec<Classifier>) =
            OneVsRest::parts(saved)?.iter().map(load).collect::<Result<_>>()?;
        let raw = Classifier { scorer: one_vs_rest(classifiers)?, scores: ClassScores::Logits };
        let label_metadata = saved.extra.get(LABEL_METADATA).and_then(|json| json.as_str());
        let label_metadata = label_metadata.unwrap_or("{}").to_owned();
        let metadata = Metadata::from_iter([(SPARK_METADATA_KEY, label_metadata.clone())]);
        let field = Field::new(LABEL_METADATA, DataType::Float64, true).with_metadata(metadata);
        let label = Attribute::from_field(&field)?;
        Ok(Self { params, models: models.into(), raw, label_metadata, label })
    }

    fn learned(&self) -> Vec<(&'static str, Learned)> {
        let features = self.raw.scorer.input_size();
        vec![("numClasses", self.models.len().into()), ("numFeatures", features.into())]
    }
}
