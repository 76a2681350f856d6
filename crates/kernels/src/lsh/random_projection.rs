use super::check_tables;
use crate::exec::can_allocate;
use crate::java::JavaRandom;
use crate::vector::Projection;
use crate::{Error, ErrorKind, Result, Vectors};

/// The most numbers in the directions of all the tables: 2 GiB.
const MAX_WEIGHTS: usize = 1 << 28;

/// A direction for each table, and the length of the buckets along it, for [`projection_hash`].
#[derive(Debug, Clone, PartialEq)]
pub struct RandomProjection {
    directions: Projection,
    bucket_length: f64,
}

impl RandomProjection {
    /// The unit directions that Spark draws from `seed`, for vectors of `size` slots.
    pub fn from_seed(size: usize, tables: usize, bucket_length: f64, seed: i64) -> Result<Self> {
        check_tables(tables)?;
        let weights = size.saturating_mul(tables);
        // Saving the directions takes a copy of them.
        if weights > MAX_WEIGHTS || !can_allocate(2 * weights * size_of::<f64>()) {
            let gigabytes = size as f64 * tables as f64 * 8.0 / 1e9;
            let problem =
                format!("{tables} directions of {size} slots would need {gigabytes:.1} GB");
            return Err(Error::new(ErrorKind::TooLarge, problem)
                .with_remedy("Use fewer hash tables, or vectors with fewer slots"));
        }
        let (mut random, mut weights) = (JavaRandom::new(seed), vec![0.0; weights]);
        for table in 0..tables {
            let direction: Vec<f64> = (0..size).map(|_| random.next_gaussian()).collect();
            let scale = direction.iter().map(|value| value * value).sum::<f64>().sqrt().recip();
            for (weights, value) in weights.chunks_exact_mut(tables).zip(direction) {
                weights[table] = value * scale;
            }
        }
        Self::try_new(Projection::try_new(size, tables, weights)?, bucket_length)
    }

    /// Takes the directions as a projection with an output slot for each table.
    pub fn try_new(directions: Projection, bucket_length: f64) -> Result<Self> {
        check_tables(directions.output_size())?;
        if bucket_length > 0.0 {
            return Ok(Self { directions, bucket_length });
        }
        Err(Error::new(ErrorKind::InvalidParameter, "a bucket's length must be above 0")
            .with_value(bucket_length))
    }

    /// The directions, with an output slot for each table.
    pub fn directions(&self) -> &Projection {
        &self.directions
    }
}

/// The number of the bucket that each vector falls in along each direction:
/// `BucketedRandomProjectionLSHModel`.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::lsh::{RandomProjection, projection_hash};
/// use featherwork_kernels::vector::Projection;
///
/// let buckets = RandomProjection::try_new(Projection::try_new(2, 1, vec![0.0, 1.0])?, 2.0)?;
/// assert_eq!(projection_hash(&Vectors::from_rows([[9.0, -3.0]]), &buckets)?.row(0).values(), [-2.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn projection_hash(vectors: &Vectors, buckets: &RandomProjection) -> Result<Vectors> {
    let scale = buckets.bucket_length.recip();
    buckets.directions.apply(
        vectors,
        #[inline(always)]
        |position| (position * scale).floor() + 0.0,
    )
}
