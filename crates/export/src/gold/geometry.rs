//! One state's geometry file.

use fringeview_model::{Model, Result};

use super::file::GoldFile;
use super::part::runs_in_blocks;
use super::values::{Buffers, State};

/// The names of the geometry's files start with this.
pub(super) const STEM: &str = "geometry";

/// The nodes are where `placing_state` has them.
pub(super) fn write(
    file: &mut GoldFile,
    state: &State,
    placing_state: usize,
    buffers: &mut Buffers,
) -> Result<()> {
    let State {
        model, mesh, plan, ..
    } = state;
    buffers
        .columns
        .read_coordinates(model, placing_state, mesh)?;

    let id_mode = |fits| if fits { "given" } else { "assign" };
    file.encoding_line()?;
    file.line(title(model))?;
    file.line("Written by fringeview")?;
    file.line(&format!("node id {}", id_mode(plan.node_ids_fit)))?;
    file.line(&format!("element id {}", id_mode(plan.element_ids_fit)))?;
    let mut ids: Vec<i32> = Vec::new();
    // An empty part is written too, so that a reader's list of parts is the same in every step.
    for label in state.parts {
        let part = &plan.parts[label.index];
        file.part(label.number)?;
        file.line(&label.name)?;
        file.line("coordinates")?;
        file.count(part.nodes.len())?;
        if plan.node_ids_fit {
            ids.clear();
            ids.extend(
                part.nodes
                    .iter()
                    .map(|&node| mesh.node_ids.get(node as usize) as i32),
            );
            file.integers(&ids)?;
        }
        file.reals(buffers.gather(&part.nodes))?;
        for section in &part.sections {
            file.line(&section.keyword())?;
            file.count(section.elements.len())?;
            if plan.element_ids_fit {
                ids.clear();
                for (block, run) in runs_in_blocks(mesh, &section.elements) {
                    ids.extend(run.map(|index| block.ids.get(index) as i32));
                }
                file.integers(&ids)?;
            }
            let (sizes, nodes) = section.connectivity.split_at(section.first_node);
            file.integers(bytemuck::cast_slice(sizes))?;
            file.rows(nodes, section.row_lengths())?;
        }
    }
    Ok(())
}

/// Readers would take a title that looks like one of the header's keywords for that keyword, and
/// some pass over an empty line or a comment.
fn title(model: &Model) -> &str {
    let lower = model.title().trim().to_lowercase();
    let keywords = [
        "node id",
        "begin time step",
        "c binary",
        "fortran binary",
        "particle coordinates",
        "#",
    ];
    if lower.is_empty() || keywords.iter().any(|keyword| lower.starts_with(keyword)) {
        "untitled"
    } else {
        model.title()
    }
}
