//! How the stages see the input: members as columns, and each in the type that was fitted on.

use std::sync::Arc;

use arrow_array::{ArrayRef, new_null_array};
use arrow_schema::{DataType, Field, FieldRef, Fields, Schema};
use featherwork_kernels::support::Lists;

use super::drift::{convert, first_value, integer_labels, value_type, with_gaps_null};
use super::input::{Observed, Observer, Probe, Question};
use super::place::Place;
use super::validate::validate_text;
use crate::contract::{Available, Column, Kind, Step, members};
use crate::{Error, ErrorKind, Result};

/// The input's columns, beside those that the model was fitted on.
#[derive(Clone)]
pub(crate) struct InputView {
    /// As in the input, except that the blanks have the fields that were fitted on.
    pub(super) fields: Fields,
    /// What has the wrong kind of type only because it has no values.
    blanks: Vec<Place>,
    /// What has a value that the fitted type cannot hold, and so did not merely drift from it.
    pub(super) exceeding: Vec<Place>,
    fitted: Option<Arc<Available>>,
}

/// What is done to a column or a member before a stage sees it.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Conversion {
    Nothing,
    /// This place, which is the member or a struct around it, has no values.
    Blank(Place),
    /// Integers came as floats, for a stage that computes in doubles anyway.
    Gaps,
    /// Integers came as floats, for a stage that prints them.
    IntegerLabels,
    Exact(DataType),
}

impl InputView {
    /// The input as it is.
    pub(crate) fn plain(schema: &Schema) -> Self {
        Self {
            fields: schema.fields().clone(),
            blanks: Vec::new(),
            exceeding: Vec::new(),
            fitted: None,
        }
    }

    /// Looks at the rows of each column whose kind is not the one in `fitted`, and says what it saw.
    pub(super) fn new(
        schema: &Schema,
        fitted: Option<&Schema>,
        observer: Observer<'_>,
    ) -> Result<(Self, Vec<(Probe, Observed)>)> {
        let fitted = fitted.map(|fitted| Arc::new(Available::of_fields(fitted.fields())));
        let mut view = Self { fitted, ..Self::plain(schema) };
        let mut strangers = Vec::new();
        (0..view.fields.len()).for_each(|at| view.find_strangers(Place::whole(at), &mut strangers));
        let (untyped, doubtful): (Vec<_>, Vec<_>) = strangers
            .into_iter()
            .partition(|place| value_type(place.field(&view.fields).data_type()).is_null());
        let ask = |place| Probe { place, question: Question::HasValues };
        let observed = Probe::ask_all(doubtful.into_iter().map(ask).collect(), observer)?;
        let blank = observed.iter().filter(|(_, seen)| *seen == Observed::Nulls);
        view.blanks = untyped.into_iter().chain(blank.map(|(it, _)| it.place.clone())).collect();
        if !view.blanks.is_empty() {
            let mut fields = view.fields.to_vec();
            for place in &view.blanks {
                view.fitted(place).inspect(|fitted| place.set_field(&mut fields, fitted));
            }
            view.fields = fields.into();
        }
        Ok((view, observed))
    }

    fn find_strangers(&self, place: Place, strangers: &mut Vec<Place>) {
        let Some(fitted) = self.fitted(&place) else { return };
        let (found, fitted) = (place.field(&self.fields).data_type(), fitted.data_type());
        if found == fitted || value_type(fitted).is_null() {
            return;
        }
        if let Some((members, _)) = members(found).zip(members(fitted)) {
            (0..members.len()).for_each(|at| self.find_strangers(place.member(at), strangers));
        } else if value_type(found).is_null() || !Kind::of(found).includes(Kind::of(fitted)) {
            strangers.push(place);
        }
    }

    /// The field that had the same names when the model was fitted.
    pub(super) fn fitted(&self, place: &Place) -> Option<FieldRef> {
        let fitted = self.fitted.as_ref()?;
        let names: Vec<_> = place.fields(&self.fields).iter().map(|field| field.name()).collect();
        fitted.get(&names)?.field
    }

    /// What a stage that takes `wanted` needs done to `place`.
    pub(super) fn conversion(&self, place: &Place, wanted: Kind) -> Conversion {
        if let Some(blank) = self.blanks.iter().find(|blank| blank.holds(place)) {
            return Conversion::Blank(blank.clone());
        }
        let Some(fitted) = self.fitted(place) else { return Conversion::Nothing };
        let (found, fitted) = (place.field(&self.fields).data_type(), fitted.data_type());
        let as_fitted = wanted.includes(Kind::AS_FITTED | Kind::ANY);
        let exact = |to: &DataType| match self.exceeding.contains(place) {
            true => Conversion::Nothing,
            false => Conversion::Exact(to.clone()),
        };
        if let Some((item, fitted_item)) = Lists::item_type(found).zip(Lists::item_type(fitted)) {
            return match as_fitted && has_drifted(value_type(item), value_type(fitted_item)) {
                true => exact(fitted),
                false => Conversion::Nothing,
            };
        }
        let (found, fitted) = (value_type(found), value_type(fitted));
        if !has_drifted(found, fitted) {
            Conversion::Nothing
        } else if wanted.includes(Kind::LABEL) && found.is_floating() && fitted.is_integer() {
            Conversion::IntegerLabels
        } else if as_fitted || wanted.includes(Kind::LABEL) {
            exact(fitted)
        } else if found.is_floating() {
            Conversion::Gaps
        } else {
            Conversion::Nothing
        }
    }

    /// The field of `place` once it is converted. A member is named by its whole path.
    pub(super) fn converted_field(&self, place: &Place, conversion: &Conversion) -> FieldRef {
        let fields = place.fields(&self.fields);
        let names: Vec<&str> = fields.iter().map(|field| &field.name()[..]).collect();
        let field = Field::clone(fields[place.path.len()]);
        let field = field.with_name(names.join(".")).with_nullable(true);
        Arc::new(match conversion {
            Conversion::IntegerLabels => field.with_data_type(DataType::LargeUtf8),
            Conversion::Exact(to) => field.with_data_type(to.clone()),
            _ => field,
        })
    }
}

/// Whether numbers changed between integers, floats and decimals, or decimals in their digits.
fn has_drifted(found: &DataType, fitted: &DataType) -> bool {
    let are = |kind: fn(&DataType) -> bool| kind(found) && kind(fitted);
    found != fitted
        && are(DataType::is_numeric)
        && !are(DataType::is_integer)
        && !are(DataType::is_floating)
}

impl Conversion {
    /// What to ask of the rows at `place`, if some values would make it fail.
    pub(super) fn probe(&self, place: &Place) -> Option<Probe> {
        let Self::Exact(to) = self else { return None };
        Some(Probe { place: place.clone(), question: Question::Exceeds(to.clone()) })
    }

    /// The step that makes `output` from the input column that holds `place`.
    pub(super) fn step(self, place: Place, output: Column) -> Step {
        let to = output.data_type().clone();
        Step::new(output, move |inputs| self.apply(&place, &inputs[0].to_array(), &to))
    }

    fn apply(&self, place: &Place, column: &ArrayRef, to: &DataType) -> Result<ArrayRef> {
        const REMEDY: &str = "Cast the column to the type that it had when fitting, or fit again";
        match self {
            Self::Nothing => validate_text(&place.read(column)?),
            Self::Gaps => with_gaps_null(&place.read(column)?),
            Self::IntegerLabels => integer_labels(&place.read(column)?),
            Self::Exact(_) => {
                convert(&place.read(column)?, to).map_err(|error| error.with_remedy(REMEDY))
            }
            Self::Blank(blank) => {
                let found = blank.read(column)?;
                let Some(row) = first_value(&found) else {
                    return Ok(new_null_array(to, column.len()));
                };
                let problem = format!("expected {to}, found {}", found.data_type());
                Err(Error::new(ErrorKind::WrongType, problem).with_row(row).with_remedy(REMEDY))
            }
        }
    }
}
