use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u32x8};

use super::check_tables;
use crate::java::JavaRandom;
use crate::support::{Rows, simd};
use crate::{Error, ErrorKind, Result, VectorRow, Vectors};

/// Spark's modulus. Twice it still fits 32 bits.
const PRIME: u32 = 2_038_074_743;

/// The tables that are hashed at once, in SIMD lanes.
const GROUP: usize = 8;

/// The functions `((1 + slot) * a + b) % 2038074743`, one for each table, for [`min_hash`].
#[derive(Debug, Clone, PartialEq)]
pub struct MinHash {
    coefficients: Vec<(u32, u32)>,
    groups: Vec<Group>,
}

#[derive(Debug, Clone, Default, PartialEq)]
struct Group {
    factors: [u32; GROUP],
    /// `factor * 2^32 / PRIME`, with which Shoup's method reduces a product without dividing.
    quotients: [u32; GROUP],
    offsets: [u32; GROUP],
}

impl Group {
    /// The least hash of `slots` in each table. Left to itself, the compiler would put the slots in
    /// the SIMD lanes, of which a row has too few.
    #[inline(always)]
    fn least<S: Simd>(&self, simd: S, slots: &[i32]) -> [u32; GROUP] {
        let factors = u32x8::load_array_ref(simd, &self.factors);
        let quotients = u32x8::load_array_ref(simd, &self.quotients);
        let offsets = u32x8::load_array_ref(simd, &self.offsets);
        let prime = u32x8::splat(simd, PRIME);
        let mut least = prime;
        for slot in slots {
            let member = u32x8::splat(simd, *slot as u32 + 1);
            let (low, high) = quotients.widening_mul(member);
            let quotient = (low >> 32_u32).narrow(high >> 32_u32);
            // The lanes wrap, so the lesser of a value and its difference is the reduced one.
            let product = member * factors - quotient * prime;
            let hash = product.min(product - prime) + offsets;
            least = least.min(hash.min(hash - prime));
        }
        least.to_array()
    }
}

impl MinHash {
    /// The functions that Spark draws from `seed`.
    pub fn from_seed(tables: usize, seed: i64) -> Result<Self> {
        check_tables(tables)?;
        let mut random = JavaRandom::new(seed);
        let mut draw = || random.next_int(PRIME as i32 - 1) as u32;
        Self::try_new((0..tables).map(|_| (1 + draw(), draw())).collect())
    }

    /// The functions with the given `a` and `b`.
    pub fn try_new(coefficients: Vec<(u32, u32)>) -> Result<Self> {
        check_tables(coefficients.len())?;
        let mut groups = vec![Group::default(); coefficients.len().div_ceil(GROUP)];
        for (table, &(factor, offset)) in coefficients.iter().enumerate() {
            if factor.max(offset) >= PRIME {
                let problem = format!("a hash function's coefficients must be under {PRIME}");
                return Err(
                    Error::new(ErrorKind::InvalidParameter, problem).with_value((factor, offset))
                );
            }
            let (group, at) = (&mut groups[table / GROUP], table % GROUP);
            group.factors[at] = factor;
            group.quotients[at] = ((u64::from(factor) << 32) / u64::from(PRIME)) as u32;
            group.offsets[at] = offset;
        }
        Ok(Self { coefficients, groups })
    }

    /// The `a` and `b` of each table.
    pub fn coefficients(&self) -> &[(u32, u32)] {
        &self.coefficients
    }
}

/// The slots that are not zero. They are borrowed if they are just a sparse row's indices.
#[inline(always)]
fn members<'a>(row: VectorRow<'a>, nonzero: &'a mut Vec<i32>) -> &'a [i32] {
    if let Some(indices) = row.indices()
        && row.values().iter().fold(0, |zeros, value| zeros | u64::from(*value == 0.0)) == 0
    {
        return indices;
    }
    nonzero.resize(row.values().len(), 0);
    // Every slot is written, and the next overwrites it if it is zero: no branch.
    let mut len = 0;
    row.for_each_entry(|slot, value| {
        nonzero[len] = slot as i32;
        len += usize::from(value != 0.0);
    });
    &nonzero[..len]
}

/// Hashes the set of slots that are not zero: `MinHashLSHModel`. An empty set is refused.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::lsh::{MinHash, min_hash};
///
/// let functions = MinHash::try_new(vec![(10, 1)])?;
/// assert_eq!(min_hash(&Vectors::from_rows([[0.0, 5.0, 1.0]]), &functions)?.row(0).values(), [21.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn min_hash(vectors: &Vectors, functions: &MinHash) -> Result<Vectors> {
    let (tables, level) = (functions.coefficients.len(), simd::level());
    let entries = vectors.values_per_row() + 1;
    let rows = Rows::new(vectors.len(), tables).costing(4 * entries * functions.groups.len());
    let values = rows.fill_with(
        || (Vec::new(), Vec::new()),
        #[inline(always)]
        |(nonzero, converted), rows, out: &mut [f64]| {
            for (row, out) in rows.zip(out.chunks_exact_mut(tables)) {
                let members = members(vectors.row_in(row, converted), nonzero);
                if members.is_empty() && vectors.is_valid(row) {
                    return Err(Error::new(ErrorKind::InvalidValue, "the vector is all zeros")
                        .with_row(row)
                        .with_remedy("Leave out empty sets, which have no least hash"));
                }
                dispatch!(level, simd => {
                    for (group, out) in functions.groups.iter().zip(out.chunks_mut(GROUP)) {
                        let least = group.least(simd, members);
                        out.iter_mut().zip(least).for_each(|(out, least)| *out = least.into());
                    }
                });
            }
            Ok(())
        },
    )?;
    vectors.dense_like(tables, values).map(Into::into)
}
