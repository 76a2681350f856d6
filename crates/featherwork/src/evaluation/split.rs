use arrow_array::{BooleanArray, RecordBatch};
use arrow_select::filter::filter_record_batch;
use featherwork_kernels::java::JavaRandom;

use crate::contract::ensure;
use crate::{Result, Source, Table, source::scan_all};

/// Deals the rows at random into a table for each of `weights`, in proportion to them.
///
/// The split follows from the seed and the order of the rows, however they are batched. It is that
/// of Spark's `randomSplit` on one partition whose rows are sorted, since Spark sorts them first.
///
/// ```
/// use featherwork::evaluation::random_split;
///
/// let batch = arrow_array::record_batch!(("id", Int32, [1, 2, 3, 4, 5, 6, 7, 8]))?;
/// let parts = random_split(&batch, &[0.7, 0.3], 42)?;
/// assert_eq!(parts[0].num_rows() + parts[1].num_rows(), 8);
/// # Ok::<(), featherwork::Error>(())
/// ```
pub fn random_split(
    data: &(impl Source + ?Sized),
    weights: &[f64],
    seed: i64,
) -> Result<Vec<Table>> {
    let total: f64 = weights.iter().sum();
    let usable = weights.iter().all(|weight| *weight >= 0.0) && total > 0.0 && total.is_finite();
    ensure(usable, "weights", "finite, at least 0, and not all 0", weights)?;
    let ends = weights.iter().scan(0.0, |end, weight| {
        *end += weight / total;
        Some(*end)
    });
    // Rounding may leave the last end short of 1.
    let ends: Vec<f64> = ends.take(weights.len() - 1).collect();
    let mut random = JavaRandom::xor_shift(seed);
    let mut parts: Vec<Vec<RecordBatch>> = vec![Vec::new(); weights.len()];
    for batch in scan_all(&data)? {
        let batch = batch?;
        let draws = (0..batch.num_rows()).map(|_| random.next_double());
        let dealt: Vec<usize> =
            draws.map(|draw| ends.partition_point(|end| *end <= draw)).collect();
        for (at, part) in parts.iter_mut().enumerate() {
            let keep = BooleanArray::new(dealt.iter().map(|to| *to == at).collect(), None);
            part.push(filter_record_batch(&batch, &keep)?);
        }
    }
    Ok(parts.into_iter().map(|batches| Table::new(data.schema(), batches)).collect())
}
