mod expansion;
mod labels;
mod model;
mod parse;
mod r_formula;
mod terms;

super::register! {
    r_formula::RFormula => RFormulaModel,
}
