//! One state's geometry file.

use super::file::BinaryFile;
use super::values::{Buffers, State};
use crate::error::Result;
use crate::model::Model;

/// Of the geometry's files.
pub(super) const STEM: &str = "geometry";

pub(super) fn write(file: &mut BinaryFile, state: &State, buffers: &mut Buffers) -> Result<()> {
    let State { model, mesh, plan, .. } = state;
    let positions = model.data(Model::COORDINATES, state.state, mesh)?;
    buffers.decode(&positions, &[0, 1, 2], 0);
    drop(positions);

    let id_mode = |fits| if fits { "given" } else { "assign" };
    file.line("C Binary")?;
    file.line(title(model))?;
    file.line("Written by fringeview")?;
    file.line(&format!("node id {}", id_mode(plan.node_ids_fit)))?;
    file.line(&format!("element id {}", id_mode(plan.element_ids_fit)))?;
    let mut ids: Vec<i32> = Vec::new();
    // An empty part is written too, so that a reader's list of parts is the same in every step.
    for (part, label) in plan.parts.iter().zip(state.parts) {
        file.part(label.number)?;
        file.line(&label.name)?;
        file.line("coordinates")?;
        file.count(part.nodes.len())?;
        if plan.node_ids_fit {
            ids.clear();
            ids.extend(part.nodes.iter().map(|&node| mesh.node_ids.get(node as usize) as i32));
            file.words(&ids)?;
        }
        file.words(buffers.gather(&part.nodes))?;
        for section in &part.sections {
            file.line(&section.keyword())?;
            file.count(section.elements.len())?;
            if plan.element_ids_fit {
                ids.clear();
                ids.extend(section.elements.iter().map(|&element| mesh.element(element as usize).id() as i32));
                file.words(&ids)?;
            }
            file.words(&section.connectivity)?;
        }
    }
    Ok(())
}

/// Readers would take a title that looks like one of the header's keywords for that keyword.
fn title(model: &Model) -> &str {
    let lower = model.title().to_lowercase();
    if ["node id", "begin time step"].iter().any(|keyword| lower.starts_with(keyword)) { "" } else { model.title() }
}
