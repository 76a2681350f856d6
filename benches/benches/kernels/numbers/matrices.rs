use std::sync::Arc;

use arrow_array::{Array, ArrayRef, LargeListArray};
use arrow_buffer::OffsetBuffer;
use arrow_schema::Field;
use criterion::Criterion;
use featherwork_benches::{Group, indices, matrix, numbers};
use featherwork_fit::accumulate;
use featherwork_fit::binning::Quantiles;
use featherwork_fit::scaling::{Extremes, Moments};
use featherwork_fit::selection::Anova;
use featherwork_fit::vector::Covariance;
use featherwork_kernels::lsh::{MinHash, min_hash};
use featherwork_kernels::scaling::{Scaling, normalize, scale};
use featherwork_kernels::selection::{SlotSelection, select_slots};
use featherwork_kernels::vector::{CosineTransform, Projection, dct, project};
use featherwork_kernels::{Result, Values, VectorShape, Vectors};

use super::in_each_type;

const VALUES: usize = 3 << 22;

pub(super) fn all(criterion: &mut Criterion) {
    for (name, items) in in_each_type(&numbers(VALUES)).into_iter().take(3) {
        for size in [3, 48, 1536] {
            lists(criterion, name, &items, size);
        }
    }
    for size in [384, 1024] {
        let input = [matrix(10_000, size).into()];
        Group::new(criterion, &format!("fit dense 10k x {size}"), 10_000 * size * 8)
            .time("32 components", || {
                accumulate(Covariance::new(size)?, &input)?.principal_components(32)
            });
    }
}

/// Each run starts from the Arrow list, so that what it costs to read one counts too.
fn lists(criterion: &mut Criterion, name: &str, items: &ArrayRef, size: usize) {
    let (rows, item) = (VALUES / size, Field::new_list_field(items.data_type().clone(), true));
    let offsets = OffsetBuffer::from_lengths(std::iter::repeat_n(size, rows));
    let list = LargeListArray::new(Arc::new(item), offsets, Arc::clone(items), None);
    let read = || Vectors::from_array(&list, VectorShape::dense(size));
    let input = || -> Result<[Values; 1]> { Ok([read()?.into()]) };
    let (scaling, labels) = (Scaling::new(&vec![0.5; size]), indices(rows, 40));
    let name = format!("lists of {size} {name}");
    let mut group = Group::new(criterion, &name, items.get_buffer_memory_size());
    group
        .time("scale", || scale(&read()?, &scaling))
        .time("normalize", || normalize(&read()?, 2.0))
        .time("dct", || dct(&read()?, &CosineTransform::forward(size)?))
        .time("min_hash", || min_hash(&read()?, &MinHash::from_seed(3, 1)?))
        .time("select a third", || {
            select_slots(&read()?, &SlotSelection::try_new(size, (0..size).step_by(3).collect())?)
        })
        .time("Moments", || accumulate(Moments::new(size)?, &input()?))
        .time("Extremes", || accumulate(Extremes::new(size)?, &input()?))
        .time("Quantiles", || accumulate(Quantiles::new(size, &[0.25, 0.5, 0.75])?, &input()?))
        .time("Anova of 40 classes", || {
            accumulate(Anova::new(size)?, &[read()?.into(), labels.clone().into()])
        });
    for width in [2, 20] {
        let projection = Projection::try_new(size, width, vec![0.1; size * width]);
        let projection = projection.expect("a full matrix");
        group.time(&format!("project to {width}"), || project(&read()?, &projection));
    }
}
