mod expansion;
mod labels;
mod model;
mod parse;
mod r_formula;
mod terms;

crate::contract::register! {
    r_formula::RFormula => RFormulaModel,
}
