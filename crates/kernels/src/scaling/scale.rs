use crate::support::{Rows, repeated};
use crate::{Error, ErrorKind, Result, Vectors};

/// The map `(value - centre) * factor + offset` of each slot, prepared for [`scale`].
#[derive(Debug, Clone, PartialEq)]
pub struct Scaling {
    size: usize,
    /// These three repeat with the size, to a length that suits SIMD loops.
    factors: Vec<f64>,
    centres: Option<Vec<f64>>,
    offsets: Option<Vec<f64>>,
    keeps_zeros: bool,
}

/// A [`Scaling`] of one slot.
#[derive(Clone, Copy)]
pub(crate) struct SlotScaling {
    centre: Option<f64>,
    factor: f64,
    offset: Option<f64>,
}

impl SlotScaling {
    #[inline(always)]
    pub(crate) fn apply(self, value: f64) -> f64 {
        match (self.centre, self.offset) {
            (Some(centre), Some(offset)) => affine(value, centre, self.factor, offset),
            (Some(centre), None) => (value - centre) * self.factor,
            (None, _) => value * self.factor,
        }
    }

    /// Each form has a loop of its own, with no branch in it.
    #[inline(always)]
    pub(crate) fn apply_to_all(self, values: &[f64], out: &mut [f64]) {
        let pairs = out.iter_mut().zip(values);
        match (self.centre, self.offset) {
            (Some(centre), Some(offset)) => {
                pairs.for_each(|(out, value)| *out = affine(*value, centre, self.factor, offset));
            }
            (Some(centre), None) => {
                pairs.for_each(|(out, value)| *out = (value - centre) * self.factor)
            }
            (None, _) => pairs.for_each(|(out, value)| *out = value * self.factor),
        }
    }
}

impl Scaling {
    /// Multiplies each slot by its factor.
    pub fn new(factors: &[f64]) -> Self {
        let size = factors.len();
        Self { size, factors: repeated(factors), centres: None, offsets: None, keeps_zeros: true }
    }

    /// Subtracts each slot's centre first.
    pub fn with_centres(self, centres: &[f64]) -> Result<Self> {
        let centres = Some(self.for_each_slot(centres)?);
        Ok(Self { centres, ..self }.noting_zeros())
    }

    /// Adds each slot's offset last. A slot whose factor is zero then gives its offset for any
    /// value but NaN, infinite ones included, as in `MinMaxScaler`.
    pub fn with_offsets(self, offsets: &[f64]) -> Result<Self> {
        let offsets = Some(self.for_each_slot(offsets)?);
        let centres = self.centres.or_else(|| Some(vec![0.0; self.factors.len()]));
        Ok(Self { centres, offsets, ..self }.noting_zeros())
    }

    /// The number of slots.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Whether zero maps to zero in every slot, so that sparse vectors stay sparse.
    pub fn keeps_zeros(&self) -> bool {
        self.keeps_zeros
    }

    fn for_each_slot(&self, values: &[f64]) -> Result<Vec<f64>> {
        if values.len() != self.size {
            let problem = format!("{} values for {} slots", values.len(), self.size);
            return Err(Error::new(ErrorKind::SizeMismatch, problem));
        }
        Ok(repeated(values))
    }

    /// What is done to one slot.
    #[inline(always)]
    pub(crate) fn slot(&self, slot: usize) -> SlotScaling {
        let centre = self.centres.as_ref().map(|centres| centres[slot]);
        let offset = self.offsets.as_ref().map(|offsets| offsets[slot]);
        SlotScaling { centre, factor: self.factors[slot], offset }
    }

    #[inline(always)]
    fn of_slot(&self, slot: usize, value: f64) -> f64 {
        self.slot(slot).apply(value)
    }

    fn noting_zeros(self) -> Self {
        Self { keeps_zeros: (0..self.size).all(|slot| self.of_slot(slot, 0.0) == 0.0), ..self }
    }

    /// Scales whole rows, no longer together than the repeated parameters.
    #[inline(always)]
    fn of_rows(&self, values: &[f64], out: &mut [f64]) {
        let slots = out.iter_mut().zip(values).zip(&self.factors);
        match (&self.centres, &self.offsets) {
            (Some(centres), Some(offsets)) => {
                for ((((out, value), factor), centre), offset) in slots.zip(centres).zip(offsets) {
                    *out = affine(*value, *centre, *factor, *offset);
                }
            }
            (Some(centres), None) => {
                for (((out, value), factor), centre) in slots.zip(centres) {
                    *out = (value - centre) * factor;
                }
            }
            (None, _) => {
                for ((out, value), factor) in slots {
                    *out = value * factor;
                }
            }
        }
    }
}

#[inline(always)]
fn affine(value: f64, centre: f64, factor: f64, offset: f64) -> f64 {
    if (factor == 0.0) & !value.is_nan() { offset } else { (value - centre) * factor + offset }
}

/// Scales each slot: the models of the four scalers, `ElementwiseProduct` and `IDFModel`.
///
/// Sparse vectors stay sparse if the scaling [keeps zeros](Scaling::keeps_zeros).
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::scaling::{Scaling, scale};
///
/// let scaling = Scaling::new(&[0.5, 2.0]).with_centres(&[1.0, 0.0])?;
/// assert_eq!(scale(&Vectors::from_rows([[5.0, 3.0]]), &scaling)?.row(0).values(), [2.0, 6.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn scale(vectors: &Vectors, scaling: &Scaling) -> Result<Vectors> {
    vectors.expect_size(scaling.size)?;
    let size = scaling.size;
    match vectors {
        Vectors::Dense(dense) => vectors.with_values(Rows::new(dense.len(), size).fill_with(
            Vec::new,
            #[inline(always)]
            |converted, rows, out: &mut [f64]| {
                let (values, period) = (dense.next_tile(rows, converted), scaling.factors.len());
                for (values, out) in values.chunks(period).zip(out.chunks_mut(period)) {
                    scaling.of_rows(values, out);
                }
                Ok(())
            },
        )?),
        Vectors::Sparse(sparse) if scaling.keeps_zeros => vectors.with_values(
            Rows::new(sparse.values().len(), 1).costing(2).fill(|entries, out| {
                let stored =
                    sparse.indices()[entries.clone()].iter().zip(&sparse.values()[entries]);
                let (entries, factors) = (out.iter_mut().zip(stored), &scaling.factors[..]);
                if scaling.centres.is_none() {
                    entries.for_each(|(out, (slot, value))| *out = value * factors[*slot as usize]);
                } else {
                    for (out, (slot, value)) in entries {
                        *out = scaling.of_slot(*slot as usize, *value);
                    }
                }
                Ok(())
            })?,
        ),
        Vectors::Sparse(_) => {
            let zeros: Vec<f64> = (0..size).map(|slot| scaling.of_slot(slot, 0.0)).collect();
            let values = Rows::new(vectors.len(), size).fill(|rows, out| {
                for (row, out) in rows.zip(out.chunks_exact_mut(size)) {
                    out.copy_from_slice(&zeros);
                    vectors
                        .row(row)
                        .for_each_entry(|slot, value| out[slot] = scaling.of_slot(slot, value));
                }
                Ok(())
            })?;
            vectors.dense_like(size, values).map(Into::into)
        }
    }
}
