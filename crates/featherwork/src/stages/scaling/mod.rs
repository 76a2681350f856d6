mod imputer;
mod max_abs_scaler;
mod min_max_scaler;
mod normalizer;
mod robust_scaler;
mod standard_scaler;

use featherwork_kernels::scaling::{Scaling, scale};
pub use imputer::ImputeStrategy;

use crate::stages::prelude::*;

super::register! {
    imputer::Imputer => ImputerModel,
    standard_scaler::StandardScaler => StandardScalerModel,
    min_max_scaler::MinMaxScaler => MinMaxScalerModel,
    max_abs_scaler::MaxAbsScaler => MaxAbsScalerModel,
    robust_scaler::RobustScaler => RobustScalerModel,
    normalizer::Normalizer,
}

/// The step that scales each slot of `input`.
pub(super) fn scaling_step(scaling: Scaling, input: &Column, output: &str) -> Result<Step> {
    let shape =
        if scaling.keeps_zeros() { input.shape() } else { VectorShape::dense(input.width()) };
    let output = Column::vector(output, shape)?.named_as(input);
    let scaling = Arc::new(scaling);
    let described = vec![Arc::clone(&scaling)];
    Ok(Step::of_vectors(output, move |vectors| scale(vectors, &scaling))
        .described_each(described, |chain, vectors, scaling| chain.scale(vectors, scaling)))
}

/// The centring and the division by a spread that two scalers share. Either may be turned off.
struct Standardisation<'a> {
    size: usize,
    centres: Option<&'a [f64]>,
    spreads: Option<&'a [f64]>,
}

impl Standardisation<'_> {
    /// As in Spark, a slot with no spread becomes zero.
    fn forward(&self) -> Result<Scaling> {
        let scaling = self.multiplying(|spread| if spread == 0.0 { 0.0 } else { spread.recip() });
        self.centres.into_iter().try_fold(scaling, Scaling::with_centres)
    }

    fn invert(&self, vectors: &Vectors) -> Result<Vectors> {
        scale(
            vectors,
            &self
                .centres
                .into_iter()
                .try_fold(self.multiplying(|spread| spread), Scaling::with_offsets)?,
        )
    }

    fn multiplying(&self, factor: impl Fn(f64) -> f64) -> Scaling {
        let factors = self.spreads.map(|spreads| spreads.iter().copied().map(factor).collect());
        Scaling::new(&factors.unwrap_or_else(|| vec![1.0; self.size]))
    }
}
