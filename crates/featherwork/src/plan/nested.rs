//! Stages that run inside another stage.

use arrow_schema::Schema;

use super::{Graph, Program};
use crate::contract::{Column, Outcome, Step};
use crate::{Result, Stage};

/// One step that runs the fitted `stages` on `inputs`, and gives the columns named `outputs`.
pub(crate) fn nested_step(stages: &[Stage], inputs: &[Column], outputs: &[&str]) -> Result<Step> {
    let schema = Schema::new(inputs.iter().map(|input| input.field().clone()).collect::<Vec<_>>());
    let mut graph = Graph::wire(&schema, stages, 0)?;
    graph.columns.iter_mut().zip(inputs).for_each(|(slot, input)| *slot = Some(input.clone()));
    graph.plan_all()?;
    let slots = outputs.iter().map(|name| Ok(graph.available.find(name)?.slot));
    let slots = slots.collect::<Result<Vec<_>>>()?;
    let columns = slots.iter().filter_map(|slot| graph.columns[*slot].clone()).collect();
    let program = Program::new(&graph, Some(&slots), &[]);
    Ok(Step::filtering(columns, move |inputs, rows| {
        let read = program.inputs.iter().map(|at| inputs[*at].clone());
        let frame = program.run(read, rows, &|_, _| Ok(()))?;
        let columns = slots.iter().map(|slot| frame.values(*slot).clone()).collect();
        Ok(Outcome { columns, keep: frame.kept() })
    }))
}
