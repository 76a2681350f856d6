//! The training rows of one batch, checked.

use arrow_array::Array;
use featherwork_kernels::support::{gather_columns, prefetch};
use featherwork_kernels::{Error, ErrorKind, Result, Values, Vectors};

use super::TreeOptions;
use crate::accumulator::inputs;

/// Spark's guard against taking a quantity for a label.
const MAX_UNDECLARED_CLASSES: usize = 100;

/// The rows of a matrix whose slots are visited one by one, while they stay in cache.
pub(super) const TILE: usize = 128;

/// The slots of a tile that are turned into columns at a time, and how far apart those lie. A power
/// of two would crowd them into a few sets of the cache.
const SLOTS: usize = 16;
const STRIDE: usize = TILE + 8;

/// A row in which nothing is null.
#[derive(Debug, Clone, Copy)]
pub(super) struct Example {
    pub(super) row: usize,
    pub(super) class: usize,
    pub(super) weight: f64,
}

/// Reads the vectors, the labels and perhaps the weights.
pub(super) fn read<'a>(
    columns: &'a [Values],
    options: &TreeOptions,
) -> Result<(&'a Vectors, Vec<Example>)> {
    let (vectors, labels, weights) = if options.weighted {
        let [vectors, labels, weights] = inputs(columns)?;
        (vectors, labels, Some(weights.to_numbers().map_err(|error| error.with_input(2))?))
    } else {
        let [vectors, labels] = inputs(columns)?;
        (vectors, labels, None)
    };
    let vectors = vectors.as_vectors().map_err(|error| error.with_input(0))?;
    vectors.expect_size(options.num_features).map_err(|error| error.with_input(0))?;
    let labels = labels.to_numbers().map_err(|error| error.with_input(1))?;
    let classes = options.num_classes.unwrap_or(MAX_UNDECLARED_CLASSES);
    let is_class = |label: f64| (label < classes as f64) & (f64::from(label as u32) == label);
    if weights.is_none()
        && labels.null_count() == 0
        && vectors.nulls().is_none()
        && labels.values().iter().fold(true, |all, label| all & is_class(*label))
    {
        let example = |(row, label): (usize, &f64)| Example {
            row,
            class: *label as u32 as usize,
            weight: 1.0,
        };
        return Ok((vectors, labels.values().iter().enumerate().map(example).collect()));
    }
    let mut examples = Vec::with_capacity(labels.len());
    for (row, label) in labels.iter().enumerate() {
        let weight = match &weights {
            Some(weights) => weights.is_valid(row).then(|| weights.value(row)),
            None => Some(1.0),
        };
        let (Some(label), Some(weight), true) = (label, weight, vectors.is_valid(row)) else {
            continue;
        };
        let class = label as usize;
        if class >= classes || class as f64 != label {
            let problem = format!("a label must be a whole number from 0 to below {classes}");
            return Err(refuse(problem, 1, row, label)
                .with_remedy("Index the labels with a StringIndexer first"));
        }
        if !(0.0..f64::INFINITY).contains(&weight) {
            return Err(refuse("a weight must be finite and not negative", 2, row, weight)
                .with_remedy("Mend the weight, or drop the row"));
        }
        examples.push(Example { row, class, weight });
    }
    Ok((vectors, examples))
}

#[cold]
pub(super) fn refuse(problem: impl Into<String>, input: usize, row: usize, value: f64) -> Error {
    Error::new(ErrorKind::InvalidValue, problem).with_input(input).with_row(row).with_value(value)
}

#[cold]
pub(super) fn rows_changed() -> Error {
    Error::new(ErrorKind::InvalidValue, "the rows are not the same in every round of the fit")
        .with_remedy("Fit on data that does not change while it is read")
}

/// Calls `visit` with a slot, at most [`TILE`] of its stored values, and the rows that they are in,
/// each with its tag. The slots that are not `wanted` are passed over.
#[inline(always)]
pub(super) fn for_each_run<T>(
    vectors: &Vectors,
    rows: &[(usize, T)],
    wanted: impl Fn(usize) -> bool,
    mut visit: impl FnMut(usize, &[f64], &[(usize, T)]),
) {
    let Vectors::Dense(dense) = vectors else {
        for row in rows.chunks(1) {
            vectors.row(row[0].0).for_each_entry(
                #[inline(always)]
                |slot, value| {
                    if wanted(slot) {
                        visit(slot, &[value], row);
                    }
                },
            );
        }
        return;
    };
    let (values, size) = (&dense.values()[..], dense.size());
    let mut columns = vec![0.0; size.min(SLOTS) * STRIDE];
    let mut chosen = Vec::new();
    for (at, tile) in rows.chunks(TILE).enumerate() {
        let (first, last) = (tile[0].0, tile[tile.len() - 1].0);
        let mut matrix = &values[first * size..(last + 1) * size];
        if last - first >= tile.len() {
            chosen.clear();
            tile.iter().for_each(|(row, _)| chosen.extend(&values[row * size..][..size]));
            matrix = &chosen;
        }
        let next = rows.get((at + 1) * TILE..).unwrap_or_default();
        let mut ahead = next[..next.len().min(TILE)].chunks(TILE.div_ceil(size));
        for start in (0..size).step_by(SLOTS) {
            let slots = start..size.min(start + SLOTS);
            gather_columns((matrix, size), (start, slots.len()), &mut columns, STRIDE);
            for (slot, column) in slots.zip(columns.chunks(STRIDE)) {
                for (row, _) in ahead.next().unwrap_or_default() {
                    prefetch(&values[row * size..][..size]);
                }
                if wanted(slot) {
                    visit(slot, &column[..tile.len()], tile);
                }
            }
        }
    }
}
