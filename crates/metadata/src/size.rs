//! The limit on the size of a vector.

/// The most slots that a vector may have. Indices are 32-bit, as in Spark.
pub const MAX_VECTOR_SIZE: usize = i32::MAX as usize;

pub(crate) fn checked_size(size: usize) -> Result<usize, String> {
    if size > MAX_VECTOR_SIZE {
        return Err(format!("a size of {size} is past the limit of {MAX_VECTOR_SIZE}"));
    }
    Ok(size)
}
