//! Every kernel, beside a plain copy of its input.

mod clustering;
mod forest;
mod linear;
mod lsh;
mod numbers;
mod selection;
mod tabular;
mod text;
mod tree;
mod vector;

use criterion::Criterion;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    for family in [
        tabular::all,
        numbers::all,
        text::all,
        vector::all,
        selection::all,
        lsh::all,
        linear::all,
        tree::all,
        forest::all,
        clustering::all,
    ] {
        family(&mut criterion);
    }
    criterion.final_summary();
}
