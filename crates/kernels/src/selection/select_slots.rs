use crate::support::{LANES, Rows, build_sparse};
use crate::{Error, ErrorKind, Result, Vectors};

/// The slots up to which places are looked up in a table, and past which they are searched for.
const MAX_TABLE: usize = 1 << 22;

/// In the table, a slot that is not kept.
const DROPPED: i32 = -1;

/// The slots to keep, in the order in which they are wanted, prepared for [`select_slots`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SlotSelection {
    size: usize,
    slots: Vec<usize>,
    ascending: bool,
    /// Each slot's place in the output.
    table: Vec<i32>,
    /// The kept slots that lie past the table, ascending, with their places.
    beyond: Vec<(usize, i32)>,
}

impl SlotSelection {
    /// Keeps `slots`, which must be distinct, of vectors of `size` slots.
    pub fn try_new(size: usize, slots: Vec<usize>) -> Result<Self> {
        let mut places: Vec<(usize, i32)> = slots.iter().copied().zip(0..).collect();
        places.sort_unstable();
        if let Some(pair) = places.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::new(ErrorKind::InvalidParameter, "a slot is selected twice")
                .with_value(pair[0].0));
        }
        if let Some((last, _)) = places.last().filter(|(last, _)| *last >= size) {
            let problem = format!("a selected slot lies outside the vectors' {size} slots");
            return Err(Error::new(ErrorKind::SizeMismatch, problem)
                .with_value(last)
                .with_remedy("Check the column, and that slots are counted from 0"));
        }
        let beyond = places.split_off(places.partition_point(|(slot, _)| *slot < MAX_TABLE));
        let mut table = vec![DROPPED; places.last().map_or(0, |(last, _)| last + 1)];
        places.into_iter().for_each(|(slot, place)| table[slot] = place);
        Ok(Self { size, ascending: slots.is_sorted(), slots, table, beyond })
    }

    /// The slots that are kept, in the output's order.
    pub fn slots(&self) -> &[usize] {
        &self.slots
    }

    #[inline]
    fn place(&self, slot: usize) -> i32 {
        self.table.get(slot).copied().unwrap_or_else(|| {
            let found = self.beyond.binary_search_by_key(&slot, |(slot, _)| *slot);
            found.map_or(DROPPED, |at| self.beyond[at].1)
        })
    }
}

/// Keeps some slots of each vector: `VectorSlicer`, and the models of the three selectors. Sparse
/// vectors stay sparse.
///
/// ```
/// use featherwork_kernels::Vectors;
/// use featherwork_kernels::selection::{SlotSelection, select_slots};
///
/// let selection = SlotSelection::try_new(3, vec![2, 0])?;
/// let kept = select_slots(&Vectors::from_rows([[1.0, 2.0, 3.0]]), &selection)?;
/// assert_eq!(kept.row(0).values(), [3.0, 1.0]);
/// # Ok::<(), featherwork_kernels::Error>(())
/// ```
pub fn select_slots(vectors: &Vectors, selection: &SlotSelection) -> Result<Vectors> {
    vectors.expect_size(selection.size)?;
    let width = selection.slots.len();
    match vectors {
        _ if selection.ascending && width == selection.size => Ok(vectors.clone()),
        Vectors::Dense(dense) => {
            // So many rows that converting them is quick, and so few that they stay in cache.
            let (size, tile) = (dense.size(), 512 / dense.size());
            let rows = Rows::new(dense.len(), width).costing(2 * width).in_tiles_of(tile);
            let values = rows.fill_with(Vec::new, |converted, rows, out| {
                // Fetching every slot would waste time on wide rows of which few are kept.
                let values = if size <= 2 * LANES * width {
                    dense.next_tile(rows, converted)
                } else {
                    dense.tile(rows, converted)
                };
                for (row, out) in values.chunks_exact(size).zip(out.chunks_exact_mut(width)) {
                    out.iter_mut().zip(&selection.slots).for_each(|(out, slot)| *out = row[*slot]);
                }
                Ok(())
            })?;
            vectors.dense_like(width, values).map(Into::into)
        }
        Vectors::Sparse(sparse) => build_sparse(
            (sparse.len(), width),
            sparse.nulls(),
            4 * (sparse.len() + sparse.values().len()),
            Vec::new,
            |kept: &mut Vec<(i32, f64)>, row, out| {
                let (slots, values) = sparse.row(row);
                // Every entry is written, and the next overwrites it if it is dropped: no branch.
                kept.resize(kept.len().max(slots.len()), (0, 0.0));
                let mut len = 0;
                for (slot, value) in slots.iter().zip(values) {
                    let place = selection.place(*slot as usize);
                    kept[len] = (place, *value);
                    len += usize::from(place != DROPPED);
                }
                let kept = &mut kept[..len];
                if !selection.ascending {
                    kept.sort_unstable_by_key(|(place, _)| *place);
                }
                out.indices.extend(kept.iter().map(|(place, _)| place));
                out.values.extend(kept.iter().map(|(_, value)| value));
                Ok(())
            },
        )
        .map(Into::into),
    }
}
