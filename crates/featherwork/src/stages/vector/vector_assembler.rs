use std::collections::HashSet;
use std::sync::LazyLock;

use arrow_schema::DataType;
use featherwork_kernels::vector::{assemble, assembled_shape};

use crate::contract::{MAX_DESCRIBED_SLOTS, Outcome};
use crate::stages::prelude::*;

parameters! {
    /// Joins columns into one vector.
    ///
    /// - Input: numbers, booleans and vectors.
    /// - Output: a vector with their attributes, sparse if any input is.
    pub struct VectorAssembler: many_to_one {
        /// What to do with a null, or a NaN outside a vector. To keep it fills its slots with NaN.
        handle_invalid: HandleInvalid = HandleInvalid::Error,
    }
}

impl Spec for VectorAssembler {
    fn wiring(&self, _: &Available) -> Result<Wiring> {
        Ok(Wiring::default()
            .reads_all(
                required("inputCols", self.input_cols())?,
                Kind::NUMBER | Kind::BOOLEAN | Kind::VECTOR,
            )
            .writes(self.output_col(), Kind::VECTOR)
            .dropping_rows(self.handle_invalid() == HandleInvalid::Skip))
    }
}

impl Stateless for VectorAssembler {
    fn plan(&self, inputs: &[Column], outputs: &[&str]) -> Result<Step> {
        let shape = assembled_shape(inputs.iter().map(Column::shape))?;
        let mut attributes = Vec::new();
        if shape.size() <= MAX_DESCRIBED_SLOTS {
            for (input, name) in inputs.iter().zip(self.input_cols().unwrap_or_default()) {
                add_attributes(input, name, &mut attributes)?;
            }
        }
        let output = Column::vector(outputs[0], shape)?
            .with_slots(attributes.into_iter().enumerate())
            .with_slot_names(joined_names(inputs))
            .assembled();
        let handle_invalid = self.handle_invalid();
        if inputs.is_empty() {
            return Ok(Step::filtering(vec![output], |_, rows| {
                let empty = Vectors::from_rows(std::iter::repeat_n([], rows));
                Ok(Outcome { columns: vec![empty.into()], keep: None })
            }));
        }
        let step = Step::new(output, move |inputs| assemble(inputs, handle_invalid));
        Ok(step
            .skipping_nulls(handle_invalid == HandleInvalid::Skip)
            .described(move |chain, inputs| Some(vec![chain.assemble(inputs, handle_invalid)?])))
    }
}

/// Adds Spark's attribute for each slot of `input`. Only a double keeps the one that it has.
fn add_attributes(input: &Column, name: &str, attributes: &mut Vec<Attribute>) -> Result<()> {
    if !input.is_vector() {
        let own = if *input.data_type() == DataType::Float64 { input.attribute()? } else { None };
        attributes.push(own.unwrap_or_default().with_name(name));
        return Ok(());
    }
    let group = input.group()?;
    attributes.extend((0..input.width()).map(|slot| {
        let attribute = group.get(slot).cloned().unwrap_or_default();
        let name = attribute
            .name()
            .map_or_else(|| format!("{name}_{slot}"), |own| format!("{name}_{own}"));
        attribute.with_name(name)
    }));
    Ok(())
}

/// The inputs' slot names end to end. A name that two slots share gets its column's before it.
pub(in crate::stages) fn joined_names(
    inputs: &[Column],
) -> impl Fn(usize) -> String + Send + Sync + use<> {
    let mut end = 0;
    let parts = inputs.iter().map(|input| {
        end += input.width();
        (end - input.width(), input.name().to_owned(), input.slot_names())
    });
    let parts: Arc<[_]> = parts.collect();
    let all = Arc::clone(&parts);
    let repeated = LazyLock::new(move || {
        let mut seen = HashSet::new();
        let names = all.iter().flat_map(|(_, _, names)| names.iter().take(MAX_DESCRIBED_SLOTS));
        names.filter(|name| !seen.insert(name.clone())).collect::<HashSet<_>>()
    });
    move |slot| {
        let (start, column, names) =
            &parts[parts.partition_point(|(start, ..)| *start <= slot) - 1];
        let name = names.name(slot - start);
        if name != *column && repeated.contains(&name) { format!("{column}.{name}") } else { name }
    }
}
