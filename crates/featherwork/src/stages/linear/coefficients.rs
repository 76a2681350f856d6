//! The coefficients and the intercept of a model with one score.

use arrow_array::Float64Array;
use featherwork_kernels::DenseVectors;
use featherwork_kernels::linear::LinearMap;
use featherwork_metadata::VectorLayout;

use crate::contract::saved::Data;
use crate::stages::prediction::Scorer;
use crate::stages::prelude::*;

/// The column in which most models save them.
pub(super) const COEFFICIENTS: &str = "coefficients";

/// A linear map of one score.
#[derive(Debug, Clone)]
pub(super) struct Coefficients(pub(super) Arc<LinearMap>);

impl Coefficients {
    /// Reads the vector `name` and the `intercept` from a table of one row.
    pub(super) fn read(data: Data<'_>, name: &str) -> Result<Self> {
        let (weights, intercept) = (data.vector(name)?, data.column("intercept")?.doubles()?);
        let map = LinearMap::try_new(weights.len(), weights, intercept)?;
        Ok(Self(Arc::new(map.with_sparse_weights(is_sparse(data, name)?))))
    }

    /// Adds the vector `name`, sparse if it was.
    pub(super) fn write_weights(&self, row: Row, name: &str) -> Row {
        let weights = self.0.weights();
        if !self.0.has_sparse_weights() {
            return row.vector(name, weights);
        }
        let dense = DenseVectors::try_new(1, weights.len(), weights.to_vec().into(), None);
        let sparse = dense.and_then(|dense| Vectors::from(dense).to_sparse());
        row.built(name, sparse.and_then(|one| Vectors::from(one).to_layout(VectorLayout::Spark)))
    }

    pub(super) fn write_intercept(&self, row: Row) -> Row {
        row.column("intercept", Float64Array::from(vec![self.intercept()]))
    }

    pub(super) fn intercept(&self) -> f64 {
        self.0.intercepts()[0]
    }

    pub(super) fn size(&self) -> usize {
        self.0.input_size()
    }

    pub(super) fn scorer(&self) -> Arc<dyn Scorer> {
        self.0.clone()
    }

    /// What the model learned: these, and `more`.
    pub(super) fn learned(
        &self,
        more: impl IntoIterator<Item = (&'static str, Learned)>,
    ) -> Vec<(&'static str, Learned)> {
        let own = [
            (COEFFICIENTS, self.0.weights().into()),
            ("intercept", self.intercept().into()),
            ("numFeatures", self.size().into()),
        ];
        own.into_iter().chain(more).collect()
    }
}

/// Whether Spark stored the vector or matrix in a table of one row as a sparse one.
pub(super) fn is_sparse(data: Data<'_>, name: &str) -> Result<bool> {
    Ok(data.column(name)?.member(0)?.integers()? == [0])
}

/// Gives a model whose field `coefficients` has them the methods that read them.
macro_rules! accessors {
    ($model:ident) => {
        impl $model {
            /// The weight of each slot.
            pub fn coefficients(&self) -> &[f64] {
                self.coefficients.0.weights()
            }

            /// What is added to the weighted sum.
            pub fn intercept(&self) -> f64 {
                self.coefficients.intercept()
            }
        }
    };
}

pub(super) use accessors;
