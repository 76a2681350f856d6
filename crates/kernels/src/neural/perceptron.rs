use crate::exec::Rows;
use crate::linear::LinearMap;
use crate::prediction::{Scorer, sigmoid};
use crate::{DenseVectors, Error, ErrorKind, Result, VectorRow, Vectors};

/// The rows that go through all the layers together, so that their activations stay in cache.
const TILE_ROWS: usize = 32;

/// About the cost of a sigmoid, in steps of the cost of copying one number.
const SIGMOID_COST: usize = 8;

/// Linear layers with a sigmoid between each two. Its scores are a logit for each class.
#[derive(Debug, Clone)]
pub struct Perceptron {
    layers: Vec<LinearMap>,
    widest: usize,
}

impl Perceptron {
    /// Takes the size of each layer from the input to the output, and Spark's list of weights: for
    /// each layer, the weights from each of its inputs in turn, and then its biases.
    pub fn try_new(sizes: &[usize], mut weights: &[f64]) -> Result<Self> {
        let count = weights.len();
        let mismatch = || {
            let problem = format!("{count} weights do not make layers of these sizes");
            Error::new(ErrorKind::SizeMismatch, problem).with_value(sizes)
        };
        let mut layers = Vec::new();
        for (inputs, outputs) in sizes.iter().zip(sizes.iter().skip(1)) {
            let mut take = |len| weights.split_off(..len).map(<[f64]>::to_vec).ok_or_else(mismatch);
            let (matrix, biases) = (take(inputs.saturating_mul(*outputs))?, take(*outputs)?);
            layers.push(LinearMap::try_new(*inputs, matrix, biases)?);
        }
        if layers.is_empty() || !weights.is_empty() {
            return Err(mismatch());
        }
        let widest = layers[1..].iter().map(Scorer::input_size).max().unwrap_or(0);
        Ok(Self { layers, widest })
    }

    /// The weights, as [`try_new`](Self::try_new) takes them.
    pub fn weights(&self) -> Vec<f64> {
        let layers = self.layers.iter().flat_map(|layer| [layer.weights(), layer.intercepts()]);
        layers.flatten().copied().collect()
    }

    /// Scores as many rows as `out` has room for. `first` applies the first layer to them.
    #[inline(always)]
    fn forward(
        &self,
        first: impl FnOnce(&LinearMap, &mut [f64]),
        scratch: &mut [f64],
        out: &mut [f64],
    ) {
        let rows = out.len() / self.width();
        let (mut current, mut next) = scratch.split_at_mut(rows * self.widest);
        let (head, rest) = (&self.layers[0], &self.layers[1..]);
        first(head, if rest.is_empty() { out } else { &mut current[..rows * head.width()] });
        for (at, layer) in rest.iter().enumerate() {
            let inputs = &mut current[..rows * layer.input_size()];
            for value in &mut *inputs {
                *value = sigmoid(*value);
            }
            let is_last = at + 1 == rest.len();
            layer
                .apply_dense(inputs, if is_last { out } else { &mut next[..rows * layer.width()] });
            std::mem::swap(&mut current, &mut next);
        }
    }
}

impl Scorer for Perceptron {
    fn input_size(&self) -> usize {
        self.layers[0].input_size()
    }

    fn width(&self) -> usize {
        self.layers[self.layers.len() - 1].width()
    }

    fn score(&self, vectors: &Vectors) -> Result<DenseVectors> {
        vectors.expect_size(self.input_size())?;
        let hidden = self.layers[1..]
            .iter()
            .map(|layer| layer.row_cost(layer.input_size()) + SIGMOID_COST * layer.input_size());
        let entries = vectors.values().len() / vectors.len().max(1);
        let cost = self.layers[0].row_cost(entries) + hidden.sum::<usize>();
        let rows = Rows::new(vectors.len(), self.width()).costing(cost).in_tiles_of(TILE_ROWS);
        let scores = rows.fill_with(
            || vec![0.0; TILE_ROWS.min(vectors.len()) * self.scratch_len()],
            #[inline(always)]
            |scratch, rows, out: &mut [f64]| {
                self.forward(
                    #[inline(always)]
                    |layer, out| layer.apply(vectors, rows, out),
                    scratch,
                    out,
                );
                Ok(())
            },
        )?;
        vectors.dense_like(self.width(), scores)
    }

    fn scratch_len(&self) -> usize {
        2 * self.widest
    }

    fn score_row(&self, row: VectorRow<'_>, scratch: &mut [f64], scores: &mut [f64]) -> Result<()> {
        self.forward(|layer, out| layer.apply_row(row, out), scratch, scores);
        Ok(())
    }
}
