//! Spark's `MatrixUDT`, in which models save their matrices.

use arrow_array::{
    ArrayRef, BooleanArray, Float64Array, Int8Array, Int32Array, StructArray, new_null_array,
};
use arrow_schema::Field;
use featherwork_kernels::vector::Projection;

use crate::contract::saved::{Data, Items, list_of};
use crate::stages::prelude::*;

const SPARSE: i64 = 0;
const DENSE: i64 = 1;

/// The most values that a sparse matrix may claim, since loading it makes it dense.
const MAX_CLAIMED_VALUES: usize = 1 << 24;

/// One that stores many values, as a classifier of text into many classes does, may claim this many
/// for each of them, up to sixteen times that limit.
const CLAIMED_FOR_EACH: usize = 1 << 10;

/// One dense matrix, with a row for each input slot of `matrix`.
pub(in crate::stages) fn write_matrix(matrix: &Projection) -> Result<ArrayRef> {
    let shape = (matrix.input_size(), matrix.output_size());
    write(shape, None, matrix.transposed().weights().to_vec(), false)
}

/// One matrix that is stored row after row, and without its zeros if it is `sparse`.
pub(in crate::stages) fn write_rows(
    (rows, columns): (usize, usize),
    values: Vec<f64>,
    sparse: bool,
) -> Result<ArrayRef> {
    if !sparse {
        return write((rows, columns), None, values, true);
    }
    let dense = featherwork_kernels::DenseVectors::try_new(rows, columns, values.into(), None)?;
    let sparse = Vectors::from(dense).to_sparse()?;
    let places = [&sparse.offsets()[..], &sparse.indices()[..]];
    write((rows, columns), Some(places), sparse.values().to_vec(), true)
}

/// A sparse matrix has `places`: where each row or column starts, and where in it each value lies.
fn write(
    (rows, columns): (usize, usize),
    places: Option<[&[i32]; 2]>,
    values: Vec<f64>,
    by_row: bool,
) -> Result<ArrayRef> {
    let integer = |value: usize| -> ArrayRef { Arc::new(Int32Array::from(vec![value as i32])) };
    let list = |at: usize| match places {
        Some(places) => {
            list_of(Arc::new(Int32Array::from(places[at].to_vec())), [places[at].len()])
        }
        None => Ok(new_null_array(list_of(integer(0), [1])?.data_type(), 1)),
    };
    let (kind, count) = (if places.is_some() { SPARSE } else { DENSE }, values.len());
    let members: [(&str, ArrayRef, bool); 7] = [
        ("type", Arc::new(Int8Array::from(vec![kind as i8])), false),
        ("numRows", integer(rows), false),
        ("numCols", integer(columns), false),
        ("colPtrs", list(0)?, true),
        ("rowIndices", list(1)?, true),
        ("values", list_of(Arc::new(Float64Array::from(values)), [count])?, true),
        ("isTransposed", Arc::new(BooleanArray::from(vec![by_row])), false),
    ];
    let (fields, arrays): (Vec<_>, Vec<_>) = members
        .into_iter()
        .map(|(name, array, nullable)| {
            (Field::new(name, array.data_type().clone(), nullable), array)
        })
        .unzip();
    Ok(Arc::new(StructArray::try_new(fields.into(), arrays, None)?))
}

/// The matrix in a table of one row, with an input slot for each of its rows.
pub(in crate::stages) fn read_matrix(data: Data<'_>, name: &str) -> Result<Projection> {
    matrix_in(&data.column(name)?, name)
}

/// The same, given the one matrix itself.
pub(in crate::stages) fn matrix_in(matrix: &Items<'_>, name: &str) -> Result<Projection> {
    let malformed = || damaged(format!("{name} is not a well-formed matrix"));
    let list = |at| matrix.member(at)?.lists()?.pop().ok_or_else(malformed);
    let (rows, columns) = (matrix.member(1)?.counts()?[0], matrix.member(2)?.counts()?[0]);
    let by_row = matrix.member(6)?.booleans()?[0];
    let (runs, run_len) = if by_row { (rows, columns) } else { (columns, rows) };
    let mut values = list(5)?.doubles()?;
    match matrix.member(0)?.integers()?[0] {
        DENSE => {}
        SPARSE => {
            let (starts, places) = (list(3)?.counts()?, list(4)?.counts()?);
            let most = values.len().saturating_mul(CLAIMED_FOR_EACH);
            let most = most.clamp(MAX_CLAIMED_VALUES, 16 * MAX_CLAIMED_VALUES);
            consistent(runs.saturating_mul(run_len) <= most, || {
                format!("{name} claims {rows} by {columns} values, past the limit of {most}")
            })?;
            let sound = starts.len() == runs + 1
                && starts.is_sorted()
                && starts[runs] == places.len()
                && places.len() == values.len()
                && places.iter().all(|place| *place < run_len);
            if !sound {
                return Err(malformed());
            }
            let mut dense = vec![0.0; runs * run_len];
            for (run, bounds) in starts.windows(2).enumerate() {
                (bounds[0]..bounds[1])
                    .for_each(|at| dense[run * run_len + places[at]] = values[at]);
            }
            values = dense;
        }
        _ => return Err(malformed()),
    }
    let stored = Projection::try_new(runs, run_len, values).map_err(|_| malformed())?;
    Ok(if by_row { stored } else { stored.transposed() })
}
