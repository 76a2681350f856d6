//! The leading eigenvectors of a symmetric matrix.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::tridiag::tridiag_in_place;
use faer::linalg::evd::{
    ComputeEigenvectors, self_adjoint_evd_scratch, tridiagonal_self_adjoint_evd,
};
use faer::linalg::householder::apply_block_householder_sequence_on_the_left_in_place_with_conj as reflect;
use faer::linalg::qr::no_pivoting::factor::recommended_block_size;
use faer::{Col, Conj, Mat, Par};

/// With fewer columns, matrix products take other routes, which round differently. A component
/// would then depend on how many are asked for.
const FEWEST_COLUMNS: usize = 64;

/// Up to this size the products are that small anyway, and leaving out columns saves little.
const SMALL_SIZE: usize = 256;

pub(super) struct Eigen {
    /// All the eigenvalues, ascending.
    pub(super) values: Vec<f64>,
    /// The unit eigenvectors of the last of them, a column for each.
    pub(super) vectors: Mat<f64>,
}

/// Decomposes the lower triangle of `matrix` far enough for the eigenvectors of at least the
/// `count` greatest eigenvalues. These are faer's own steps, but that the last, which turns the
/// eigenvectors of a tridiagonal matrix into those of `matrix`, leaves out the others.
pub(super) fn decompose(mut matrix: Mat<f64>, count: usize) -> Option<Eigen> {
    let size = matrix.nrows();
    let needed = self_adjoint_evd_scratch::<f64>(
        size,
        ComputeEigenvectors::Yes,
        Par::Seq,
        Default::default(),
    );
    let mut memory = MemBuffer::try_new(needed).ok()?;
    let stack = MemStack::new(&mut memory);

    let mut reflections = Mat::zeros(recommended_block_size::<f64>(size, size), size - 1);
    tridiag_in_place(matrix.as_mut(), reflections.as_mut(), Par::Seq, stack, Default::default());
    let below = Col::from_fn(size, |at| if at + 1 < size { matrix[(at + 1, at)] } else { 0.0 });
    let (mut values, mut all_vectors) = (Diag::zeros(size), Mat::zeros(size, size));
    tridiagonal_self_adjoint_evd(
        matrix.diagonal(),
        below.as_diagonal(),
        values.as_mut(),
        Some(all_vectors.as_mut()),
        Par::Seq,
        stack,
        Default::default(),
    )
    .ok()?;
    let values: Vec<f64> = values.column_vector().iter().copied().collect();

    // Equal variances are taken in the solver's order, so all that tie with the last are needed.
    let least = values[size - count].max(0.0);
    let first = values.iter().position(|value| value.max(0.0) >= least)?;
    let first = if size <= SMALL_SIZE { 0 } else { first.min(size - FEWEST_COLUMNS) };
    let mut vectors = all_vectors.subcols(first, size - first).to_owned();
    reflect(
        matrix.submatrix(1, 0, size - 1, size - 1),
        reflections.as_ref(),
        Conj::No,
        vectors.subrows_mut(1, size - 1),
        Par::Seq,
        stack,
    );
    Some(Eigen { values, vectors })
}
