mod dense;
mod sparse;

use std::ops::Range;

use arrow_buffer::NullBuffer;
use featherwork_metadata::MAX_VECTOR_SIZE;

use crate::handle_invalid::invalid_row;
use crate::support::Numbers;
use crate::{DenseVectors, Error, ErrorKind, HandleInvalid, Result, Values, VectorShape, Vectors};

/// The shape that [`assemble`] gives for inputs of these shapes, where a number is a dense vector
/// of one slot: sparse if any of them is.
pub fn assembled_shape(inputs: impl IntoIterator<Item = VectorShape>) -> Result<VectorShape> {
    let (size, sparse) = inputs.into_iter().fold((0_usize, false), |(size, sparse), input| {
        (size.saturating_add(input.size()), sparse || input.is_sparse())
    });
    if size > MAX_VECTOR_SIZE {
        let problem =
            format!("the vectors would have {size} slots, past the limit of {MAX_VECTOR_SIZE}");
        return Err(Error::new(ErrorKind::TooLarge, problem));
    }
    Ok(if sparse { VectorShape::sparse(size) } else { VectorShape::dense(size) })
}

/// Joins numbers, booleans and vectors into one vector a row: `VectorAssembler`.
///
/// A null is invalid, and so is a NaN that is not inside a vector. [`HandleInvalid::Keep`] fills
/// their slots with NaN. The result is sparse, with no zeros stored, if any input is sparse.
///
/// ```
/// use arrow_array::Float64Array;
/// use featherwork_kernels::vector::assemble;
/// use featherwork_kernels::{HandleInvalid, Vectors};
///
/// let inputs = [Float64Array::from(vec![1.0]).into(), Vectors::from_rows([[2.0, 3.0]]).into()];
/// assert_eq!(assemble(&inputs, HandleInvalid::Error)?.row(0).values(), [1.0, 2.0, 3.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn assemble(inputs: &[Values], handle_invalid: HandleInvalid) -> Result<Vectors> {
    let rows = Values::common_len(inputs)?;
    let inputs = inputs.iter().enumerate().map(|(at, input)| match input {
        Values::Vectors(vectors) => Ok(Input::Vectors(vectors)),
        Values::Array(_) => input.numbers().map(Input::Numbers).map_err(|e| e.with_input(at)),
    });
    let inputs = inputs.collect::<Result<Vec<_>>>()?;
    let shape = assembled_shape(inputs.iter().map(Input::shape))?;
    let mut nulls = None;
    if handle_invalid == HandleInvalid::Skip {
        for input in &inputs {
            let valid = match input {
                Input::Numbers(numbers) => numbers.nulls_and_nans()?,
                Input::Vectors(vectors) => vectors.nulls().cloned(),
            };
            nulls = NullBuffer::union(nulls.as_ref(), valid.as_ref());
        }
    }
    let (size, refuse) = (shape.size(), handle_invalid == HandleInvalid::Error);
    if shape.is_sparse() {
        return sparse::assemble(&inputs, (rows, size), refuse, nulls);
    }
    let values = dense::assemble(&inputs, (rows, size), refuse)?;
    DenseVectors::try_new(rows, size, values, nulls).map(Into::into)
}

enum Input<'a> {
    Numbers(Numbers),
    Vectors(&'a Vectors),
}

impl Input<'_> {
    fn shape(&self) -> VectorShape {
        match self {
            Self::Numbers(_) => VectorShape::dense(1),
            Self::Vectors(vectors) => vectors.shape(),
        }
    }

    fn nulls(&self) -> Option<&NullBuffer> {
        match self {
            Self::Numbers(numbers) => numbers.nulls(),
            Self::Vectors(vectors) => vectors.nulls(),
        }
    }
}

/// Refuses the first invalid row of `rows`, if there is one.
#[cold]
fn refuse_invalid(inputs: &[Input<'_>], rows: Range<usize>) -> Result<()> {
    let mut converted = Vec::new();
    let first_invalid = |(at, input): (usize, &Input<'_>)| {
        let values = match input {
            Input::Numbers(numbers) => numbers.tile_in(rows.clone(), &mut converted),
            Input::Vectors(_) => &[],
        };
        rows.clone().find_map(|row| {
            if input.nulls().is_some_and(|nulls| nulls.is_null(row)) {
                return Some((row, at, "null"));
            }
            values.get(row - rows.start)?.is_nan().then_some((row, at, "NaN"))
        })
    };
    let Some((row, at, value)) = inputs.iter().enumerate().filter_map(first_invalid).min() else {
        return Ok(());
    };
    Err(invalid_row(ErrorKind::InvalidValue, "a value is missing", row)
        .with_input(at)
        .with_value(format_args!("{value}"))
        .with_remedy(r#"Fill it in with an Imputer, or set handleInvalid to "keep" or "skip""#))
}
