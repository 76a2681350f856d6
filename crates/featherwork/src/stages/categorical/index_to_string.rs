use arrow_array::LargeStringArray;
use arrow_schema::DataType;
use featherwork_kernels::categorical::index_to_string;

use crate::contract::Parameters;
use crate::stages::prelude::*;

parameters! {
    /// Turns indices back into their labels.
    ///
    /// - Input: a number.
    /// - Output: text.
    pub struct IndexToString: one_column {
        /// The labels. Without them, those in the input's attribute are used.
        labels: Vec<String>,
    }
}

impl Spec for IndexToString {
    fn check(&self) -> Result<()> {
        self.column_pairs().map(drop)
    }

    fn wiring(&self, _: &Available) -> Result<Wiring> {
        Ok(Wiring::pairs(self.column_pairs()?, Kind::NUMBER, Kind::TEXT))
    }

    /// Spark's prediction columns carry no labels.
    fn settle_for_spark(saved: &mut Saved, inputs: &[Column]) -> Result<()> {
        if Self::from_json(&saved.params)?.labels().is_none_or(<[_]>::is_empty) {
            saved.params.insert(
                "labels".into(),
                inputs[0].attribute()?.unwrap_or_default().labels().into(),
            );
        }
        Ok(())
    }
}

impl Stateless for IndexToString {
    fn plan(&self, inputs: &[Column], outputs: &[&str]) -> Result<Step> {
        let labels = match self.labels() {
            Some(labels) if !labels.is_empty() => LargeStringArray::from_iter_values(labels),
            _ => {
                let attribute = inputs[0].attribute()?.unwrap_or_default();
                LargeStringArray::from_iter_values(attribute.labels().ok_or_else(|| {
                    Error::new(ErrorKind::Metadata, "the column's attribute has no labels")
                        .with_remedy("Set labels, or keep the column's field metadata, which some engines drop")
                })?)
            }
        };
        let output = Column::scalar(outputs[0], DataType::LargeUtf8).about(&inputs[0]);
        Ok(Step::new(output, move |inputs| index_to_string(&inputs[0].to_array(), &labels)))
    }
}
