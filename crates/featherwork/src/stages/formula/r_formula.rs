use std::collections::{BTreeMap, BTreeSet};

use featherwork_fit::categorical::{LabelCounts, LabelOrder};

use super::expansion::{Encoding, expand};
use super::labels::{FormulaLabels, Visit};
pub use super::model::RFormulaModel;
use super::parse::parse;
use super::terms::Product;
use crate::contract::{EstimateWired, Findings, Kept};
use crate::stages::prelude::*;

/// What a term's column may hold, beside vectors.
fn scalar_kinds() -> Kind {
    Kind::NUMBER | Kind::BOOLEAN | Kind::TEXT
}

parameters! {
    /// Makes features and a label from a formula in R's notation, such as `y ~ a + b:c`.
    ///
    /// `+` adds a term and `-` removes one. `:` multiplies, `a*b` is `a + b + a:b`, and `^2` crosses
    /// terms with themselves. `.` is every column but the label. `- 1` or `+ 0` removes the
    /// intercept, which gives the first text term a slot for its last category too.
    ///
    /// - Input: numbers, booleans, vectors, and text, which is indexed and made one-hot.
    /// - Output: a vector, and the label as a double if the data has it. A text label is indexed.
    pub struct RFormula: custom {
        /// The formula.
        formula: String,
        /// The output column of features.
        features_col: String = "features",
        /// The output column of labels. If it exists already, it is left as it is.
        label_col: String = "label",
        /// Whether a label that is a number is indexed too.
        force_index_label: bool = false,
        /// What to do with a null, a NaN or an unseen label.
        handle_invalid: HandleInvalid = HandleInvalid::Error,
        /// The order of a text term's categories, of which the last has no slot.
        string_indexer_order_type: LabelOrder = LabelOrder::FrequencyDesc,
    }
}

/// A formula whose dots are expanded.
#[derive(Debug, Clone)]
pub(super) struct Resolved {
    /// Empty if there is none.
    pub(super) label: String,
    pub(super) terms: Vec<Product>,
    pub(super) has_intercept: bool,
}

impl Resolved {
    /// The columns that the terms name, in alphabetical order.
    pub(super) fn columns(&self) -> BTreeSet<&str> {
        self.terms.iter().flatten().map(|name| &name[..]).collect()
    }
}

impl RFormula {
    fn resolve(&self, available: &Available) -> Result<Resolved> {
        let formula = parse(required("formula", self.formula())?)?;
        let label = available.spelling(formula.label);
        let others = available.iter().filter(|(name, kind)| {
            **name != *label && (scalar_kinds() | Kind::VECTOR).includes(*kind)
        });
        Ok(Resolved {
            label: formula.label.to_owned(),
            terms: formula
                .terms
                .resolve(&others.map(|(name, _)| name.into()).collect::<Vec<_>>())?,
            has_intercept: formula.terms.has_intercept(),
        })
    }

    fn indexes_label(&self, label: &str, available: &Available) -> bool {
        self.force_index_label() || available.kind(label).is_ok_and(|kind| kind == Kind::TEXT)
    }

    /// Reads the columns of the terms in the table's order, and then the label if it is written.
    /// Writes the features, each term that is a vector again with its size, and then the label.
    pub(super) fn wire(
        &self,
        formula: &Resolved,
        (indexed, vectors): (bool, Kind),
        available: &Available,
    ) -> Result<Wiring> {
        let taken = |name: &str| available.iter().find(|(known, _)| *known == name);
        let exists = |output: &str| {
            Error::new(ErrorKind::DuplicateColumn, "the output column exists already")
                .with_column(output)
                .with_remedy("Give the output another name")
        };
        if taken(self.features_col()).is_some() {
            return Err(exists(self.features_col()));
        }
        let mut terms = BTreeMap::new();
        for name in formula.columns() {
            let found = available.resolve(name)?;
            terms.insert((found.position, found.path), (name, found.name, found.kind));
        }
        let mut wiring = Wiring::default()
            .writes(self.features_col(), Kind::VECTOR)
            .overwriting()
            .dropping_rows(self.handle_invalid() == HandleInvalid::Skip);
        for (name, spelling, kind) in terms.into_values() {
            wiring = wiring.reads(name, scalar_kinds() | vectors);
            if kind.includes(Kind::VECTOR) {
                wiring = wiring.writes(&spelling, kind);
            }
        }
        let (label, output) = (&formula.label[..], self.label_col());
        match taken(output) {
            Some((_, kind))
                if indexed && available.contains(label) || !kind.includes(Kind::NUMBER) =>
            {
                return Err(exists(output));
            }
            Some(_) => {}
            _ if label.is_empty() => {}
            _ if !available.contains(label) => {
                wiring.passed_over.push((output.into(), label.into()))
            }
            _ => {
                let kinds =
                    Kind::NUMBER | if indexed { Kind::TEXT | Kind::LABEL } else { Kind::BOOLEAN };
                wiring = wiring.reads(label, kinds).writes(output, Kind::NUMBER);
            }
        }
        Ok(wiring)
    }
}

impl Spec for RFormula {
    fn check(&self) -> Result<()> {
        let formula = parse(required("formula", self.formula())?)?;
        let has_label = !formula.label.is_empty();
        ensure(
            has_label || !self.force_index_label(),
            "forceIndexLabel",
            "false with no label",
            true,
        )
    }

    fn wiring(&self, available: &Available) -> Result<Wiring> {
        let formula = self.resolve(available)?;
        if self.force_index_label() {
            available.kind(&formula.label)?;
        }
        let indexed = self.indexes_label(&formula.label, available);
        let wiring = self.wire(&formula, (indexed, Kind::VECTOR), available)?;
        Ok(Wiring { findings: Some(Arc::new(formula)), ..wiring })
    }
}

impl EstimateWired for RFormula {
    fn start_wired(&self, inputs: &[Column], findings: &Findings, kept: &Kept) -> Result<Fit> {
        let formula = findings.as_deref().and_then(|found| found.downcast_ref::<Resolved>());
        let formula = formula.expect("the wiring resolved the formula").clone();
        let available = &Available::of(inputs);
        let position: BTreeMap<&str, usize> =
            inputs.iter().enumerate().map(|(at, input)| (input.name(), at)).collect();
        let input_of = |name: &str| position[&available.spelling(name)[..]];
        let skips = self.handle_invalid() == HandleInvalid::Skip;
        let (mut encodings, mut visits) = (BTreeMap::new(), Vec::new());
        for name in formula.columns() {
            let input = &inputs[input_of(name)];
            let encoding = match available.kind(name)? {
                Kind::TEXT => {
                    visits.push(Visit { input: input_of(name), counted: true, skips });
                    Encoding::Text
                }
                _ if input.is_vector() => Encoding::Vector(input.width()),
                _ => Encoding::Number,
            };
            encodings.insert(name.to_owned(), encoding);
        }
        let mut counts = vec![LabelCounts::new(self.string_indexer_order_type()); visits.len()];
        if self.indexes_label(&formula.label, available) {
            // Spark indexes the label last, after the assembler has skipped rows.
            let alone = formula.terms.iter().filter(|term| skips && term.len() == 1);
            visits.extend(
                alone.filter(|term| encodings[&term[0][..]] != Encoding::Text).map(|term| Visit {
                    input: input_of(&term[0]),
                    counted: false,
                    skips,
                }),
            );
            visits.push(Visit { input: inputs.len() - 1, counted: true, skips: false });
            counts.push(LabelCounts::new(LabelOrder::FrequencyDesc));
        }
        let (params, kept) = (self.clone(), kept.clone());
        let build = move |counts: Vec<Vec<(String, u64)>>| {
            let texts = encodings.iter().filter(|(_, encoding)| **encoding == Encoding::Text);
            let indexed = texts
                .map(|(name, _)| (params.features_col(), &name[..]))
                .chain([(params.label_col(), "")]);
            let labels = counts.iter().zip(indexed).map(|(counts, indexed)| {
                let labels = counts.iter().map(|(label, _)| &label[..]);
                kept.followed_by(indexed, labels, usize::MAX).into_iter().map(Into::into).collect()
            });
            let expansion = expand(&params, &formula, &encodings, labels)?;
            Ok(RFormulaModel::new(params.clone(), formula.clone(), expansion))
        };
        if counts.is_empty() {
            return build(Vec::new()).map(Fit::ready);
        }
        Ok(Fit::scan(FormulaLabels::new(visits, counts), build))
    }
}
