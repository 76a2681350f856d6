use super::{LinearMap, expect_matrix};
use crate::prediction::{Finish, Scorer, score_by_row};
use crate::{DenseVectors, Error, ErrorKind, Result, VectorRow, Vectors};

/// Naive Bayes on counts or on flags. Its scores are a logit for each class.
///
/// The constructors take `theta` as a row-major matrix of log-probabilities, with a row for each
/// slot and a column for each class, and `pi` as the log of each class's prior probability.
#[derive(Debug, Clone)]
pub struct DiscreteBayes {
    map: LinearMap,
    kind: Kind,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    Multinomial,
    Complement,
    Bernoulli,
}

impl DiscreteBayes {
    /// A model of counts, which refuses negative values and NaN.
    pub fn multinomial(input_size: usize, theta: Vec<f64>, pi: Vec<f64>) -> Result<Self> {
        Ok(Self { map: LinearMap::try_new(input_size, theta, pi)?, kind: Kind::Multinomial })
    }

    /// The same for the complement model, which has no prior and normalises its scores.
    pub fn complement(input_size: usize, theta: Vec<f64>, classes: usize) -> Result<Self> {
        let map = LinearMap::try_new(input_size, theta, vec![0.0; classes])?;
        Ok(Self { map, kind: Kind::Complement })
    }

    /// A model of flags, which refuses all values but 0 and 1.
    pub fn bernoulli(input_size: usize, mut theta: Vec<f64>, pi: Vec<f64>) -> Result<Self> {
        expect_matrix(&theta, input_size, pi.len())?;
        // The intercept is the score with no flag set, so that a sparse row costs only its entries.
        let mut unset = vec![0.0; pi.len()];
        for (at, theta) in theta.iter_mut().enumerate() {
            let absent = (-theta.exp()).ln_1p();
            unset[at % pi.len()] += absent;
            *theta -= absent;
        }
        let intercepts = unset.iter().zip(&pi).map(|(unset, pi)| unset + pi).collect();
        Ok(Self { map: LinearMap::try_new(input_size, theta, intercepts)?, kind: Kind::Bernoulli })
    }

    #[inline(always)]
    fn allows(&self, value: f64) -> bool {
        if self.kind == Kind::Bernoulli { value == 0.0 || value == 1.0 } else { value >= 0.0 }
    }

    fn check(&self, values: &[f64]) -> Result<()> {
        let Some(value) = values.iter().find(|value| !self.allows(**value)) else { return Ok(()) };
        let (problem, remedy) = match self.kind {
            Kind::Bernoulli => ("a feature is neither 0 nor 1", "Put a Binarizer before the model"),
            _ => ("a feature is negative or NaN", "Give the model counts or frequencies"),
        };
        Err(Error::new(ErrorKind::InvalidValue, problem).with_value(value).with_remedy(remedy))
    }
}

/// Shifts logits so that their exponentials add up to one.
fn normalize(logits: &mut [f64]) {
    let most = logits.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let shift = logits.iter().map(|logit| (logit - most).exp()).sum::<f64>().ln() + most;
    logits.iter_mut().for_each(|logit| *logit -= shift);
}

impl Scorer for DiscreteBayes {
    fn input_size(&self) -> usize {
        self.map.input_size()
    }

    fn width(&self) -> usize {
        self.map.width()
    }

    fn score(&self, vectors: &Vectors) -> Result<DenseVectors> {
        let scores = self.map.score(vectors)?;
        if !vectors.values().iter().fold(true, |all, value| all & self.allows(*value)) {
            for row in (0..vectors.len()).filter(|row| vectors.is_valid(*row)) {
                self.check(vectors.row(row).values()).map_err(|error| error.with_row(row))?;
            }
        }
        let normalized = |scores: &[f64], out: &mut [f64]| {
            out.copy_from_slice(scores);
            normalize(out);
        };
        match self.kind {
            Kind::Complement => normalized.rows(&scores, self.width()),
            _ => Ok(scores),
        }
    }

    fn score_row(&self, row: VectorRow<'_>, _: &mut [f64], scores: &mut [f64]) -> Result<()> {
        self.check(row.values())?;
        self.map.score_row(row, &mut [], scores)?;
        if self.kind == Kind::Complement {
            normalize(scores);
        }
        Ok(())
    }
}

/// Naive Bayes on normally distributed features. Its scores are a logit for each class.
#[derive(Debug, Clone)]
pub struct GaussianBayes {
    size: usize,
    means: Vec<f64>,
    variances: Vec<f64>,
    pi: Vec<f64>,
    log_variances: Vec<f64>,
}

impl GaussianBayes {
    /// Takes two row-major matrices with a row for each slot and a column for each class, and the
    /// log of each class's prior probability.
    pub fn try_new(
        input_size: usize,
        means: Vec<f64>,
        variances: Vec<f64>,
        pi: Vec<f64>,
    ) -> Result<Self> {
        if pi.is_empty() {
            return Err(Error::new(ErrorKind::SizeMismatch, "there is no class"));
        }
        expect_matrix(&means, input_size, pi.len())?;
        expect_matrix(&variances, input_size, pi.len())?;
        let of_class = |class| variances.iter().skip(class).step_by(pi.len()).map(|v| v.ln()).sum();
        let log_variances = (0..pi.len()).map(of_class).collect();
        Ok(Self { size: input_size, means, variances, pi, log_variances })
    }
}

impl Scorer for GaussianBayes {
    fn input_size(&self) -> usize {
        self.size
    }

    fn width(&self) -> usize {
        self.pi.len()
    }

    fn score(&self, vectors: &Vectors) -> Result<DenseVectors> {
        // A slot with no entry costs as much as one with.
        let entries = vectors.values().len() / vectors.len().max(1) + 1;
        score_by_row(self, vectors, 2 * self.means.len().div_ceil(entries))
    }

    fn scratch_len(&self) -> usize {
        self.size
    }

    #[inline(always)]
    fn score_row(&self, row: VectorRow<'_>, scratch: &mut [f64], scores: &mut [f64]) -> Result<()> {
        let mut slots = row.values();
        if row.indices().is_some() {
            scratch.fill(0.0);
            row.for_each_entry(|slot, value| scratch[slot] = value);
            slots = scratch;
        }
        scores.fill(0.0);
        let classes = self.pi.len();
        let normals = self.means.chunks_exact(classes).zip(self.variances.chunks_exact(classes));
        for (value, (means, variances)) in slots.iter().zip(normals) {
            for ((sum, mean), variance) in scores.iter_mut().zip(means).zip(variances) {
                *sum += (value - mean) * (value - mean) / variance;
            }
        }
        for ((score, pi), log_variance) in scores.iter_mut().zip(&self.pi).zip(&self.log_variances)
        {
            *score = pi - (*score + log_variance) / 2.0;
        }
        Ok(())
    }
}
