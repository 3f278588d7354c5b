//! `fringeview cells`: the connectivity, for scripts/check_export.py. It is hidden, and may change.

use std::io::Write;

use clap::Args;
use fringeview_analysis::Selection;
use fringeview_model::Progress;

use super::flags::{Input, StateChoice};
use super::outcome::Outcome;

/// Print each element that is alive and not blanked, with its nodes as rows of `values --field
/// coordinates`
#[derive(Args)]
pub(super) struct Cells {
    #[command(flatten)]
    input: Input,

    #[arg(long, default_value = "last")]
    state: StateChoice,
}

impl Cells {
    pub fn run(&self, progress: &Progress, out: &mut impl Write) -> Outcome {
        let model = self.input.open(progress)?;
        let state = self.state.find(&model)?;
        let selected = Selection::all().in_state(&model, state)?;
        let (mesh, shown) = (&selected.mesh, selected.elements());
        writeln!(out, "kind,id,part,shape,edges,nodes_per_edge,corners,nodes")?;
        for element in (0..shown.len())
            .filter(|&at| shown[at])
            .map(|at| mesh.element(at))
        {
            let (cell, part) = (element.cell(), model.parts()[element.part()].id);
            let (outline, nodes) = (
                cell.shape.outline,
                cell.nodes.iter().map(u32::to_string).collect::<Vec<_>>(),
            );
            write!(
                out,
                "{},{},{part},{outline:?},",
                element.block.kind.name(),
                element.id()
            )?;
            let (edges, corners) = (outline.edges().len(), cell.corners().len());
            writeln!(
                out,
                "{edges},{},{corners},{}",
                cell.shape.nodes_per_edge,
                nodes.join(" ")
            )?;
        }
        Ok(())
    }
}
