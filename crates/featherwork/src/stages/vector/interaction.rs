use std::collections::HashSet;

use featherwork_kernels::vector::{Factor, interact, interaction_shape};
use featherwork_metadata::AttributeKind;

use crate::contract::MAX_DESCRIBED_SLOTS;
use crate::stages::prelude::*;

parameters! {
    /// Gives every product of one slot from each column. Categories are made one-hot first.
    ///
    /// - Input: numbers, booleans, and vectors whose slots have attributes.
    /// - Output: a vector with slots named `a:b`, sparse if any input is or has categories.
    pub struct Interaction: many_to_one {}
}

impl Spec for Interaction {
    fn check(&self) -> Result<()> {
        let inputs = required("inputCols", self.input_cols())?;
        let distinct = inputs.iter().collect::<HashSet<_>>().len() == inputs.len();
        ensure(distinct && !inputs.is_empty(), "inputCols", "one or more distinct columns", inputs)
    }

    fn wiring(&self, _: &Available) -> Result<Wiring> {
        let kinds = Kind::NUMBER | Kind::BOOLEAN | Kind::VECTOR;
        Ok(Wiring::default()
            .reads_all(required("inputCols", self.input_cols())?, kinds)
            .writes(self.output_col(), Kind::VECTOR))
    }
}

/// An input's slots once its categories are one-hot.
struct Encoded {
    column: Column,
    names: crate::SlotNames,
    /// The attribute of each slot of the input, and where that slot starts.
    slots: Vec<(Attribute, usize)>,
    size: usize,
}

impl Encoded {
    fn of(input: &Column, name: &str) -> Result<(Self, Factor)> {
        let attributes = attributes(input, name)?;
        let counts = attributes.iter().map(|attribute| match attribute.kind() {
            AttributeKind::Nominal => attribute.category_count().ok_or_else(|| {
                Error::new(ErrorKind::Metadata, "a nominal attribute has no number of categories")
            }),
            _ => Ok(1),
        });
        let counts = counts.collect::<Result<Vec<_>>>()?;
        let mut size = 0;
        let slots = attributes.into_iter().zip(&counts).map(|(attribute, count)| {
            size += count.max(&1);
            (attribute, size - count.max(&1))
        });
        let (slots, names) = (slots.collect(), input.slot_names());
        let factor = Factor::new(input.shape())
            .with_categories(counts)
            .with_compressed_rows(input.is_assembled());
        Ok((Self { column: input.clone(), names, slots, size }, factor))
    }

    /// The input's slot that an encoded slot comes from, with the label of its category.
    fn origin(&self, encoded: usize) -> (usize, Option<String>) {
        let slot = self.slots.partition_point(|(_, start)| *start <= encoded) - 1;
        let (attribute, category) = (&self.slots[slot].0, encoded - self.slots[slot].1);
        let label = || attribute.labels().and_then(|labels| labels.get(category)).cloned();
        let is_nominal = attribute.kind() == AttributeKind::Nominal;
        (slot, is_nominal.then(|| label().unwrap_or_else(|| category.to_string())))
    }

    fn spark_name(&self, encoded: usize) -> String {
        let (slot, label) = self.origin(encoded);
        let own = self.slots[slot].0.name().map_or_else(|| slot.to_string(), Into::into);
        let group = self.column.is_vector().then(|| self.column.own_name().to_owned());
        [group, Some(own), label].into_iter().flatten().collect::<Vec<_>>().join("_")
    }

    fn telling_name(&self, encoded: usize) -> String {
        match self.origin(encoded) {
            (slot, None) => self.names.name(slot),
            (slot, Some(label)) if self.column.is_vector() => {
                format!("{}={label}", self.names.name(slot))
            }
            (_, Some(label)) => format!("{}={label}", self.column.subject()),
        }
    }
}

fn attributes(input: &Column, name: &str) -> Result<Vec<Attribute>> {
    if !input.is_vector() {
        let own = input.attribute()?.unwrap_or_default();
        // Spark leaves out the backticks, and the structs around a member.
        let name =
            if name.eq_ignore_ascii_case(input.own_name()) { name } else { input.own_name() };
        return Ok(vec![if own.name().is_some() { own } else { own.with_name(name) }]);
    }
    let group = input.group()?;
    if !group.has_attributes() || input.width() > MAX_DESCRIBED_SLOTS {
        return Err(Error::new(ErrorKind::Metadata, "the vector's slots have no attributes")
            .with_remedy("Pass it through a VectorAssembler first, which gives them some"));
    }
    Ok((0..input.width()).map(|slot| group.get(slot).cloned().unwrap_or_default()).collect())
}

/// The names of the factors of a product, joined.
fn product_name(
    inputs: &[Encoded],
    mut slot: usize,
    name: fn(&Encoded, usize) -> String,
) -> String {
    let mut names = Vec::with_capacity(inputs.len());
    for input in inputs.iter().rev() {
        names.push(name(input, slot % input.size));
        slot /= input.size;
    }
    names.reverse();
    names.join(":")
}

impl Stateless for Interaction {
    fn plan(&self, inputs: &[Column], outputs: &[&str]) -> Result<Step> {
        let named = inputs.iter().zip(self.input_cols().unwrap_or_default()).enumerate();
        let (encoded, factors): (Vec<_>, Vec<_>) = named
            .map(|(at, (input, name))| {
                Encoded::of(input, name).map_err(|error| error.with_input(at))
            })
            .collect::<Result<_>>()?;
        let shape = interaction_shape(&factors)?;
        let attribute = |slot| {
            let plain = match &encoded[..] {
                [only] if only.origin(slot).1.is_some() => Attribute::binary(),
                _ => Attribute::numeric(),
            };
            (slot, plain.with_name(product_name(&encoded, slot, Encoded::spark_name)))
        };
        let output = Column::vector(outputs[0], shape)?
            .with_slots((0..shape.size()).map(attribute))
            .with_slot_names(move |slot| product_name(&encoded, slot, Encoded::telling_name))
            .assembled();
        Ok(Step::new(output, move |inputs| interact(inputs, &factors)))
    }
}
