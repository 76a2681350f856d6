use featherwork_kernels::linear::{DiscreteBayes, GaussianBayes};
use featherwork_kernels::vector::Projection;

use crate::stages::prediction::{self, ClassScores, Classifier, Scorer, predictor};
use crate::stages::prelude::*;
use crate::stages::vector::matrix::{read_matrix, write_rows};

/// How a [`NaiveBayes`] model takes its features to be distributed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NaiveBayesType {
    /// Counts.
    Multinomial,
    /// Counts, with each class weighed against all the others.
    Complement,
    /// Flags of 0 or 1.
    Bernoulli,
    /// Normally distributed numbers.
    Gaussian,
}

choices!(NaiveBayesType {
    Multinomial = "multinomial",
    Complement = "complement",
    Bernoulli = "bernoulli",
    Gaussian = "gaussian",
});

predictor! {
    /// Predicts a class by Bayes' rule, taking the features to be independent.
    ///
    /// - Input: a vector. For a multinomial or complement model it has no negative value and no
    ///   NaN, and for a Bernoulli model only 0 and 1.
    /// - Output: the log-likelihood and the probability of each class, and the predicted class.
    pub struct NaiveBayes: classifier {
        /// The distribution of the features.
        model_type: NaiveBayesType = NaiveBayesType::Multinomial,
        /// In training, what was added to each count.
        smoothing: f64 = 1.0,
        /// In training, the column with the weight of each row.
        weight_col: String,
    }
}

/// A [`NaiveBayes`] classifier that Spark trained.
#[derive(Debug, Clone)]
pub struct NaiveBayesModel {
    params: NaiveBayes,
    pi: Arc<[f64]>,
    /// Each has a row for each class. Only a Gaussian model has any `sigma`.
    theta: Arc<Projection>,
    sigma: Arc<Projection>,
    logits: Classifier,
}

impl NaiveBayesModel {
    /// The log of each class's prior probability.
    pub fn pi(&self) -> &[f64] {
        &self.pi
    }

    /// For each class in turn, each slot's log-probability, or its mean if the model is Gaussian.
    pub fn theta(&self) -> &[f64] {
        self.theta.weights()
    }

    /// For each class in turn, each slot's variance. It is empty unless the model is Gaussian.
    pub fn sigma(&self) -> &[f64] {
        self.sigma.weights()
    }
}

impl Spec for NaiveBayes {
    const PACKAGE: &'static str = "classification";

    fn check(&self) -> Result<()> {
        self.class_columns().check()
    }

    fn wiring(&self, _: &Available) -> Result<Wiring> {
        Ok(self.class_columns().wiring(self.features_col()))
    }
}

impl Transform for NaiveBayesModel {
    type Params = NaiveBayes;

    fn params(&self) -> &NaiveBayes {
        &self.params
    }

    fn input_size(&self) -> Option<usize> {
        Some(self.theta.output_size())
    }

    fn classifier(&self) -> Option<Classifier> {
        Some(self.logits.clone())
    }

    fn plan(&self, _: &[Column], _: &[&str]) -> Result<Step> {
        Ok(prediction::step(self.params.class_columns().outputs(&self.logits)?))
    }

    fn save(&self, saved: &mut Saved) -> Result<()> {
        let write = |matrix: &Projection| {
            let shape = (matrix.input_size(), matrix.output_size());
            write_rows(shape, matrix.weights().to_vec(), false)
        };
        let row = Row::new().vector("pi", self.pi()).built("theta", write(&self.theta));
        saved.set_data(row.built("sigma", write(&self.sigma)))
    }

    fn load(params: NaiveBayes, saved: &Saved) -> Result<Self> {
        let data = saved.row()?;
        let (pi, theta) = (data.vector("pi")?, read_matrix(data, "theta")?);
        let (classes, size) = (pi.len(), theta.output_size());
        expect_len("a column of theta", theta.input_size(), classes)?;
        params.class_columns().check_classes(classes)?;
        let by_slot = |matrix: &Projection| matrix.transposed().weights().to_vec();
        let (weights, priors) = (by_slot(&theta), pi.clone());
        let mut sigma = Projection::try_new(0, 0, Vec::new())?;
        let scorer: Arc<dyn Scorer> = match params.model_type() {
            NaiveBayesType::Multinomial => {
                Arc::new(DiscreteBayes::multinomial(size, weights, priors)?)
            }
            NaiveBayesType::Complement => {
                Arc::new(DiscreteBayes::complement(size, weights, classes)?)
            }
            NaiveBayesType::Bernoulli => Arc::new(DiscreteBayes::bernoulli(size, weights, priors)?),
            NaiveBayesType::Gaussian => {
                sigma = read_matrix(data, "sigma")?;
                expect_len("a column of sigma", sigma.input_size(), classes)?;
                Arc::new(GaussianBayes::try_new(size, weights, by_slot(&sigma), priors)?)
            }
        };
        let logits = Classifier { scorer, scores: ClassScores::Logits };
        Ok(Self { params, pi: pi.into(), theta: theta.into(), sigma: sigma.into(), logits })
    }

    fn learned(&self) -> Vec<(&'static str, Learned)> {
        let matrix = |matrix: &Projection| Learned::Matrix {
            columns: matrix.output_size(),
            values: matrix.weights().to_vec(),
        };
        vec![
            ("pi", self.pi().into()),
            ("theta", matrix(&self.theta)),
            ("sigma", matrix(&self.sigma)),
            ("numClasses", self.pi.len().into()),
            ("numFeatures", self.theta.output_size().into()),
        ]
    }
}
