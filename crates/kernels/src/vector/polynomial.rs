use featherwork_metadata::MAX_VECTOR_SIZE;

use super::{MAX_ROW_VALUES, row_too_long};
use crate::support::{LANES, Rows, fill_sparse, offsets_from_lengths};
use crate::{DenseVectors, Error, ErrorKind, Result, SparseVectors, VectorShape, Vectors};

/// The products of up to `degree` slots of a vector, in Spark's order, for [`expand_polynomial`].
///
/// Write a term's factors from the highest slot down. Terms are then in dictionary order: for
/// `(x, y)` and degree 2, they are `x, xx, y, yx, yy`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Polynomial {
    size: usize,
    degree: usize,
    terms: usize,
}

/// The number of terms of `slots` slots, `C(slots + degree, degree) - 1`, or else `usize::MAX`.
#[inline]
fn term_count(slots: usize, degree: usize) -> usize {
    if degree == 1 {
        return slots;
    }
    let (few, many) = (slots.min(degree), slots.max(degree));
    let count = (1..=few)
        .try_fold(1_usize, |count, at| Some(count.checked_mul(many.checked_add(at)?)? / at));
    count.map_or(usize::MAX, |count| count - 1)
}

/// Visits the terms of up to `degree` of `slots` slots in order. `visit` gets the number of
/// factors before a term's last, and that last factor. `path` is scratch space.
#[inline(always)]
fn walk(slots: usize, degree: usize, path: &mut Vec<usize>, mut visit: impl FnMut(usize, usize)) {
    path.clear();
    path.extend((slots > 0).then_some(0));
    while let Some(&last) = path.last() {
        visit(path.len() - 1, last);
        if path.len() < degree {
            path.push(0);
            continue;
        }
        while let Some(last) = path.pop() {
            if last < path.last().copied().unwrap_or(slots - 1) {
                path.push(last + 1);
                break;
            }
        }
    }
}

/// As in Spark, a product that has reached zero stays so, even with an infinite factor.
#[inline(always)]
fn times(product: f64, factor: f64) -> f64 {
    if product == 0.0 { 0.0 } else { product * factor }
}

impl Polynomial {
    /// For vectors of `size` slots. More terms than a vector can hold are refused.
    pub fn try_new(size: usize, degree: usize) -> Result<Self> {
        if degree == 0 {
            return Err(Error::new(ErrorKind::InvalidParameter, "the degree must be at least 1"));
        }
        let terms = term_count(size, degree);
        if terms > MAX_VECTOR_SIZE {
            let count = match terms {
                usize::MAX => "more than 10^17".to_owned(),
                terms => terms.to_string(),
            };
            let problem = format!(
                "degree {degree} of {size} slots has {count} terms, past the limit of {MAX_VECTOR_SIZE}"
            );
            return Err(Error::new(ErrorKind::TooLarge, problem)
                .with_remedy("Lower the degree, or select fewer slots first"));
        }
        Ok(Self { size, degree, terms })
    }

    /// The shape of the expansion of vectors of `shape`. Absurdly long dense rows are refused.
    pub fn output_shape(&self, shape: VectorShape) -> Result<VectorShape> {
        shape.expect_size(self.size)?;
        if !shape.is_sparse() && self.degree > 1 && self.terms > MAX_ROW_VALUES {
            return Err(too_many_terms(self.terms));
        }
        Ok(shape.with_size(self.terms))
    }

    /// The slots that are multiplied in a term, ascending, each with its power. A term that does
    /// not exist has none.
    pub fn factors(&self, term: usize) -> Vec<(usize, usize)> {
        let mut factors: Vec<(usize, usize)> = Vec::new();
        let (mut rest, mut degree) = ((term < self.terms).then_some(term), self.degree);
        while let Some(place) = rest {
            // The terms of the slots below a factor all come before it.
            let (mut slot, mut end) = (0, factors.last().map_or(self.size, |(slot, _)| slot + 1));
            while slot + 1 < end {
                let middle = slot.midpoint(end);
                if term_count(middle, degree) <= place { slot = middle } else { end = middle }
            }
            match factors.last_mut() {
                Some((last, power)) if *last == slot => *power += 1,
                _ => factors.push((slot, 1)),
            }
            rest = (place - term_count(slot, degree)).checked_sub(1);
            degree -= 1;
        }
        factors.reverse();
        factors
    }

    fn expand_dense(&self, dense: &DenseVectors) -> Result<DenseVectors> {
        let Self { size, degree, terms } = *self;
        // Each term that lacks one factor is followed by a run: itself times each slot up to its own.
        let mut stems = Vec::new();
        walk(size, degree - 1, &mut Vec::new(), |depth, slot| stems.push((depth, slot)));
        let values = Rows::new(dense.len(), terms).fill_with(
            || (vec![1.0; degree], Vec::new()),
            #[inline(always)]
            |(products, converted): &mut (Vec<f64>, Vec<f64>), rows, out: &mut [f64]| {
                // With some of the next rows, the last run can be written in whole SIMD vectors.
                let end = dense.len().min(rows.end + LANES.div_ceil(size));
                let (tile, mut at) = (dense.tile(rows.start..end, converted), 0);
                for row in 0..rows.len() {
                    let values = &tile[row * size..];
                    for &(depth, slot) in &stems {
                        let product = times(products[depth], values[slot]);
                        products[depth + 1] = product;
                        out[at] = product;
                        at += 1;
                        if depth + 2 == degree {
                            write_run(product, values, &mut out[at..], slot + 1);
                            at += slot + 1;
                        }
                    }
                }
                Ok(())
            },
        )?;
        DenseVectors::try_new(dense.len(), terms, values, dense.nulls().cloned())
    }

    fn expand_sparse(&self, sparse: &SparseVectors) -> Result<SparseVectors> {
        let degree = self.degree;
        let lengths =
            (0..sparse.len()).map(|row| match term_count(sparse.row(row).0.len(), degree) {
                terms if terms > MAX_ROW_VALUES => Err(too_many_terms(terms).with_row(row)),
                terms => Ok(terms),
            });
        fill_sparse(
            self.terms,
            offsets_from_lengths(lengths.collect::<Result<Vec<_>>>()?.into_iter())?,
            sparse.nulls().cloned(),
            || (Vec::new(), Vec::new()),
            |(path, stems), rows, out_slots, out_values| {
                let mut at = 0;
                for (slots, values) in rows.map(|row| sparse.row(row)) {
                    // For each depth, the product so far and the place of the first term under it.
                    stems.clear();
                    stems.push((1.0, 0));
                    walk(slots.len(), degree, path, |depth, entry| {
                        let (product, first) = stems[depth];
                        let product = times(product, values[entry]);
                        let place = first + term_count(slots[entry] as usize, degree - depth);
                        (out_slots[at], out_values[at]) = (place as i32, product);
                        at += 1;
                        stems.truncate(depth + 1);
                        stems.push((product, place + 1));
                    });
                }
                Ok(())
            },
        )
    }
}

/// Writes `product` times the first `len` of `values`. Where there is room it writes whole SIMD
/// vectors, whose excess the next terms overwrite.
#[inline(always)]
fn write_run(product: f64, values: &[f64], out: &mut [f64], len: usize) {
    if product == 0.0 {
        return out[..len].fill(0.0);
    }
    let groups = len.div_ceil(LANES);
    if groups * LANES > values.len().min(out.len()) {
        return out[..len].iter_mut().zip(values).for_each(|(out, value)| *out = product * value);
    }
    let pairs = out.as_chunks_mut::<LANES>().0.iter_mut().zip(values.as_chunks::<LANES>().0);
    for (out, values) in pairs.take(groups) {
        *out = values.map(|value| product * value);
        // Without the barrier, the compiler may vectorise across the groups, with gathers.
        std::hint::black_box(());
    }
}

fn too_many_terms(terms: usize) -> Error {
    row_too_long(terms).with_remedy("Lower the degree, or select fewer slots first")
}

/// Expands each vector into its polynomial terms: `PolynomialExpansion`. Sparse vectors stay sparse.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::vector::{Polynomial, expand_polynomial};
///
/// let terms = expand_polynomial(&Vectors::from_rows([[2.0, 3.0]]), &Polynomial::try_new(2, 2)?)?;
/// assert_eq!(terms.row(0).values(), [2.0, 4.0, 3.0, 6.0, 9.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn expand_polynomial(vectors: &Vectors, polynomial: &Polynomial) -> Result<Vectors> {
    polynomial.output_shape(vectors.shape())?;
    match vectors {
        _ if polynomial.degree == 1 || polynomial.size == 0 => Ok(vectors.clone()),
        Vectors::Dense(dense) => polynomial.expand_dense(dense).map(Into::into),
        Vectors::Sparse(sparse) => polynomial.expand_sparse(sparse).map(Into::into),
    }
}
