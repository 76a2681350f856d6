use arrow_array::Float64Array;
use arrow_buffer::NullBuffer;
use featherwork_kernels::binning::{Splits, bucketize};
use featherwork_kernels::java::JavaDouble;
use featherwork_kernels::support::numbers_only;

use crate::contract::one_for_each;
use crate::stages::prelude::*;

parameters! {
    /// Gives the index of the bucket that a number falls in.
    ///
    /// - Input: a number, which must lie within the splits.
    /// - Output: a double, with the buckets' bounds as its labels.
    pub struct Bucketizer: columns {
        /// Three or more ascending bounds. A bucket includes its lower bound, and the last one its
        /// upper bound too.
        splits: Vec<f64>,
        /// The splits of each of `inputCols`, in place of `splits`.
        splits_array: Vec<Vec<f64>>,
        /// What to do with NaN. To keep it gives it the next index. To skip it drops nulls too.
        handle_invalid: HandleInvalid = HandleInvalid::Error,
    }
}

impl Bucketizer {
    fn column_splits(&self) -> Result<Vec<Splits>> {
        let columns = self.column_pairs()?.len();
        match (self.input_col(), self.splits(), self.splits_array()) {
            (Some(_), splits, None) => Ok(vec![Splits::try_new(required("splits", splits)?)?]),
            (None, None, lists) => {
                let lists = one_for_each("splitsArray", required("splitsArray", lists)?, columns)?;
                lists.iter().map(|splits| Splits::try_new(&splits[..])).collect()
            }
            _ => Err(invalid("splits goes with inputCol, and splitsArray with inputCols")),
        }
    }
}

impl Spec for Bucketizer {
    fn check(&self) -> Result<()> {
        self.column_splits().map(drop)
    }

    fn wiring(&self, _: &Available) -> Result<Wiring> {
        let wiring = Wiring::pairs(self.column_pairs()?, Kind::NUMBER, Kind::NUMBER);
        Ok(wiring.dropping_rows(self.handle_invalid() == HandleInvalid::Skip))
    }
}

impl Stateless for Bucketizer {
    fn plan(&self, inputs: &[Column], outputs: &[&str]) -> Result<Step> {
        let (all_splits, handle_invalid) = (self.column_splits()?, self.handle_invalid());
        let step = Step::per_column(inputs, outputs, |at, input, output| {
            let splits = all_splits[at].clone();
            let labels = splits
                .bounds()
                .windows(2)
                .map(|ends| format!("{}, {}", JavaDouble(ends[0]), JavaDouble(ends[1])));
            let column = Column::number(output)
                .with_attribute(&Attribute::nominal(labels).with_ordinal(true))
                .about(input);
            Ok((column, move |input: &Values| {
                bucketize(&input.to_array(), &splits, handle_invalid)
            }))
        })?;
        let step = if handle_invalid == HandleInvalid::Skip {
            // A row that one column skips must not be refused for lying outside another's splits.
            let Step { outputs, run, .. } = step.skipping_nulls(true);
            Step::filtering(outputs, move |inputs, rows| run(&masked_together(inputs)?, rows))
        } else {
            step
        };
        Ok(step.described_each(all_splits, move |chain, input, splits| {
            chain.bucketize(input, splits, handle_invalid)
        }))
    }

    fn learned(&self) -> Vec<(&'static str, Learned)> {
        let one = self.splits().map(|splits| ("splits", splits.into()));
        let several = self
            .splits_array()
            .map(|lists| ("splitsArray", Learned::list(lists.iter().map(Vec::as_slice))));
        one.into_iter().chain(several).collect()
    }
}

/// The columns, each null wherever any of them is null or NaN.
fn masked_together(inputs: &[Values]) -> Result<Vec<Values>> {
    let columns = inputs.iter().map(Values::to_numbers).collect::<Result<Vec<_>>>()?;
    let valid = columns
        .iter()
        .fold(None, |all, column| NullBuffer::union(all.as_ref(), numbers_only(column).as_ref()));
    Ok(columns
        .iter()
        .map(|column| Float64Array::new(column.values().clone(), valid.clone()).into())
        .collect())
}
