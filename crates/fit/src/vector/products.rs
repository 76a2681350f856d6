//! The sums of products of each pair of slots, which take nearly all the time of a covariance.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatMut, MatRef, Par};
use featherwork_kernels::Result;
use featherwork_kernels::support::{LANES, gather_columns, run_tasks};

/// With fewer slots or rows than this, arranging the work costs more than it saves.
const FEW: usize = 64;

/// The slots whose products one task adds, if there are at least twice as many.
const PANEL: usize = 192;

/// Adds `scale` times the products of the slots `a <= b` of each of `rows` to
/// `products[a * size + b]`. The result does not depend on the number of threads.
pub(super) fn add_products(
    (products, size): (&mut [f64], usize),
    rows: &[f64],
    scale: f64,
    scratch: &mut Vec<f64>,
) -> Result<()> {
    let count = rows.len() / size;
    let left = MatRef::from_column_major_slice(rows, size, count);
    let mut rest = MatMut::from_column_major_slice_mut(products, size, size);
    if size < FEW || count < FEW {
        add_triangle(rest, left, left.transpose(), scale);
        return Ok(());
    }
    // The product reads its right side in place, slot by slot. In `rows`, a slot's values are a
    // row apart, which for the usual sizes crowds them into a few sets of the L1 cache.
    let stride = count.next_multiple_of(2 * LANES) + LANES;
    scratch.resize(size * stride, 0.0);
    let (mut panels, mut scratch) = (Vec::new(), &mut scratch[..]);
    while rest.ncols() > 0 {
        let (first, width) =
            (size - rest.ncols(), if rest.ncols() < 2 * PANEL { rest.ncols() } else { PANEL });
        let (triangle, _, below, later) = rest.split_at_mut(width, width);
        let (columns, unused) = scratch.split_at_mut(width * stride);
        panels.push((first, triangle, below, columns));
        (rest, scratch) = (later, unused);
    }
    run_tasks(panels, |(first, triangle, below, columns)| {
        let width = triangle.ncols();
        gather_columns((rows, size), (first, width), columns, stride);
        let right = MatRef::from_column_major_slice_with_stride(columns, count, width, stride);
        add_triangle(triangle, left.subrows(first, width), right, scale);
        let lower = left.subrows(first + width, below.nrows());
        matmul(below, Accum::Add, lower, right, scale, Par::Seq);
        Ok(())
    })
    .map(drop)
}

fn add_triangle(to: MatMut<'_, f64>, left: MatRef<'_, f64>, right: MatRef<'_, f64>, scale: f64) {
    use BlockStructure::{Rectangular, TriangularLower};
    triangular::matmul(
        to,
        TriangularLower,
        Accum::Add,
        left,
        Rectangular,
        right,
        Rectangular,
        scale,
        Par::Seq,
    );
}
