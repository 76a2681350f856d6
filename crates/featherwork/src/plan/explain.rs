//! A plan as text: what runs, what is fused, and what is pruned.

use std::collections::HashSet;

use super::Plan;
use super::graph::Node;
use super::segment::ColumnSegment;

impl Plan {
    /// What it does to a batch: the columns that it reads, the stages that run, which of those are
    /// fused into one pass, and which are pruned because no wanted column depends on them.
    ///
    /// The text is for people, and its form may change.
    ///
    /// ```
    /// use featherwork::Pipeline;
    /// use featherwork::stages::{Imputer, StringIndexer, VectorAssembler};
    ///
    /// let batch = arrow_array::record_batch!(("c", Utf8, ["a"]), ("x", Float64, [1.0]))?;
    /// let model = Pipeline::new()
    ///     .with_stage(StringIndexer::new().with_input_col("c").with_output_col("index"))
    ///     .with_stage(Imputer::new().with_input_col("x").with_output_col("filled"))
    ///     .with_stage(VectorAssembler::new().with_input_cols(["filled"]).with_output_col("v"))
    ///     .fit(&batch)?;
    ///
    /// let text = model.plan_for(&batch)?.select(["v"])?.explain();
    /// assert!(text.contains("fused into one pass, which writes v"));
    /// assert!(text.contains("pruned:\n  stages[0] StringIndexer"));
    /// # Ok::<(), featherwork::Error>(())
    /// ```
    pub fn explain(&self) -> String {
        let mut lines = Vec::new();
        for (columns, table) in self.leading.iter() {
            columns.explain(&mut lines);
            lines.push(format!(
                "stages[{}] {}: the whole table",
                table.position,
                table.stage.name()
            ));
        }
        self.last.explain(&mut lines);
        let outputs = self.output_schema().fields().iter().map(|field| &field.name()[..]);
        lines.push(format!("gives {}\n", listed(outputs)));
        lines.join("\n")
    }
}

impl ColumnSegment {
    fn explain(&self, lines: &mut Vec<String>) {
        let program = &self.program;
        let name =
            |slot: &usize| self.graph.columns[*slot].as_ref().map_or("", |column| column.name());
        let line = |node: &Node, writes: &mut dyn Iterator<Item = usize>| {
            let inputs = listed(node.inputs.iter().map(|input| &input.name[..]));
            let outputs = listed(writes.map(|slot| name(&slot)));
            let reading = if node.is_reader() { "reading for " } else { "" };
            format!(
                "{reading}stages[{}] {}: {inputs} -> {outputs}",
                node.position,
                node.stage.name()
            )
        };
        lines.push(format!("reads {}", listed(program.inputs.iter().map(name))));
        for (at, instruction) in program.instructions.iter().enumerate() {
            let fused = program.fused.iter().find(|fused| fused.instructions.contains(&at));
            if let Some(fused) = fused.filter(|fused| fused.instructions.start == at) {
                let writes = listed(fused.writes.iter().map(name));
                lines.push(format!("fused into one pass, which writes {writes}:"));
            }
            let indent = if fused.is_some() { "  " } else { "" };
            lines.push(
                indent.to_owned()
                    + &line(&instruction.node, &mut instruction.writes.iter().copied()),
            );
        }
        let run: HashSet<_> =
            program.instructions.iter().map(|one| one.node.outputs.clone()).collect();
        let pruned = self
            .graph
            .nodes
            .iter()
            .filter(|node| !node.is_reader() && !run.contains(&node.outputs));
        for (at, node) in pruned.enumerate() {
            lines.extend((at == 0).then(|| "pruned:".to_owned()));
            lines.push(format!("  {}", line(node, &mut node.outputs.clone())));
        }
    }
}

/// Names with commas between them. A long list is cut short.
fn listed<'a>(names: impl Iterator<Item = &'a str>) -> String {
    const SHOWN: usize = 12;
    let names: Vec<String> = names.map(|name| name.escape_debug().to_string()).collect();
    match names.len() {
        0 => "nothing".to_owned(),
        1..=SHOWN => names.join(", "),
        count => format!("{} and {} more", names[..SHOWN].join(", "), count - SHOWN),
    }
}
