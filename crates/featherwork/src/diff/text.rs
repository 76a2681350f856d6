//! A diff as text.

use std::fmt::{self, Formatter};

use super::ModelDiff;
use super::slots::{ColumnChange, SlotChange};
use super::stages::{Change, StageChange};

/// The most items of a list that are displayed, except by `{:#}`.
const SHOWN: usize = 3;

impl fmt::Display for ModelDiff {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.stages.iter().try_for_each(|stage| write_stage(f, stage))?;
        self.columns.iter().try_for_each(|column| write_column(f, column))?;
        if let Some(cause) = &self.slots_unknown {
            writeln!(f, "The slots of the vectors were not compared. {cause}")?;
        }
        f.write_str(match (self.is_empty(), self.changes_meaning) {
            (true, _) => "The models do not differ.",
            (false, true) => "Some indices or slots changed their meaning.",
            (false, false) => "No index or slot changed its meaning.",
        })
    }
}

fn write_stage(f: &mut Formatter<'_>, change: &StageChange) -> fmt::Result {
    let stage = change.stage;
    match (change.old_position, change.new_position) {
        (Some(at), None) => writeln!(f, "stages[{at}] {stage} of the old model: removed")?,
        (None, Some(at)) => writeln!(f, "stages[{at}] {stage}: added")?,
        (_, at) => writeln!(f, "stages[{}] {stage}", at.unwrap_or_default())?,
    }
    for Change { name, old, new } in &change.parameters {
        let [old, new] =
            [old, new].map(|it| if it.is_null() { "unset".into() } else { it.to_string() });
        writeln!(f, "  {name}: {old} -> {new}")?;
    }
    for labels in &change.labels {
        let column = labels.column.escape_debug();
        write_list(
            f,
            format_args!("{column}, came"),
            labels.came.iter().map(|it| format!("{it:?}")),
        )?;
        write_list(
            f,
            format_args!("{column}, went"),
            labels.went.iter().map(|it| format!("{it:?}")),
        )?;
        let moved =
            labels.moved.iter().map(|Change { name, old, new }| format!("{name:?} {old} -> {new}"));
        write_list(f, format_args!("{column}, moved"), moved)?;
    }
    for learned in &change.learned {
        if learned.shifts.is_empty() {
            writeln!(f, "  {}: changed", learned.name)?;
        }
        let shifts = learned.shifts.iter().map(|Change { name, old, new }| {
            let shift = format!("{} {} -> {}", name.escape_debug(), rounded(*old), rounded(*new));
            shift.trim_start().to_owned()
        });
        write_list(f, format_args!("{}", learned.name), shifts)?;
    }
    Ok(())
}

fn write_column(f: &mut Formatter<'_>, change: &ColumnChange) -> fmt::Result {
    let ColumnChange { column, unit, old_size, new_size, changed } = change;
    let units = if *unit == "slot" { "slots" } else { "indices" };
    writeln!(f, "column {column:?}: {old_size} -> {new_size} {units}")?;
    let changed = changed.iter().map(|SlotChange { at, old, new }| match new {
        None => format!("{unit} {at} {old:?} is gone"),
        Some(new) if new == old => format!("{unit} {at} {old:?} holds other indices"),
        Some(new) => format!("{unit} {at} {old:?} -> {new:?}"),
    });
    write_list(f, format_args!("meaning"), changed)
}

/// One line for the items, if there are any.
fn write_list(
    f: &mut Formatter<'_>,
    heading: fmt::Arguments<'_>,
    items: impl ExactSizeIterator<Item = String>,
) -> fmt::Result {
    let (count, shown) = (items.len(), if f.alternate() { usize::MAX } else { SHOWN });
    let more = (count > shown).then(|| format!("... {count} in all"));
    match count {
        0 => Ok(()),
        _ => writeln!(
            f,
            "  {heading}: {}",
            items.take(shown).chain(more).collect::<Vec<_>>().join(", ")
        ),
    }
}

/// To six significant digits.
fn rounded(number: f64) -> f64 {
    format!("{number:.5e}").parse().unwrap_or(number)
}
