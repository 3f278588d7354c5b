//! The cells of a step, with the ids of its nodes, elements and parts.

use fringeview_model::{ElementKind, Mesh, Model, Result};

use super::file::StepFile;
use crate::Options;
use crate::notes::{AddIf, Notes};
use crate::vtk::Grid;

pub(super) const NODE_IDS: &str = "node_id";
pub(super) const ELEMENT_IDS: &str = "element_id";
pub(super) const PART_IDS: &str = "part_id";

/// The format calls these rows a partition. The steps that follow use it, until there is another.
pub(super) fn write(file: &mut StepFile, model: &Model, mesh: &Mesh, grid: &Grid) -> Result<()> {
    let Grid { cells, nodes, .. } = grid;
    file.append("NumberOfPoints", &[nodes.len() as i64], 1)?;
    file.append("NumberOfCells", &[cells.count() as i64], 1)?;
    file.append("NumberOfConnectivityIds", &[cells.items.len() as i64], 1)?;
    file.append("Types", &grid.types, 1)?;
    file.append("Offsets", &cells.offsets, 1)?;
    file.append("Connectivity", &cells.items, 1)?;
    file.append_polyhedra(&grid.faces, &grid.cell_faces)?;

    let node_id = |&node: &u32| mesh.node_ids.get(node as usize);
    let ids = Vec::from_iter(nodes.iter().map(node_id));
    file.append(&format!("PointData/{NODE_IDS}"), &ids, 1)?;
    let elements = || grid.elements.iter().map(|&at| mesh.element(at as usize));
    let ids = Vec::from_iter(elements().map(|element| element.id()));
    file.append(&format!("CellData/{ELEMENT_IDS}"), &ids, 1)?;
    let ids = Vec::from_iter(elements().map(|element| model.parts()[element.part()].id));
    file.append(&format!("CellData/{PART_IDS}"), &ids, 1)
}

/// Lists the chosen parts, so that a `part_id` can be looked up.
pub(super) fn write_parts(file: &mut StepFile, model: &Model, options: &Options) -> Result<()> {
    let chosen = options.sorted_parts(model)?;
    if chosen.is_empty() {
        return Ok(());
    }
    let parts = || chosen.iter().map(|&part| &model.parts()[part]);
    file.write_field_data("part_ids", &Vec::from_iter(parts().map(|part| part.id)))?;
    file.write_field_texts("part_names", parts().map(|part| part.name()))
}

pub(super) fn add_notes(mesh: &Mesh, grid: &Grid, notes: &mut Notes) {
    notes.add_if(
        grid.drops_nodes,
        "some elements have inner or cubic nodes that VTK's cells have no place for; those stay \
            as points of no cell",
    );
    notes.add_if(
        grid.faces.count() > 0,
        "polyhedra need a reader of VTKHDF 2.5 or later",
    );
    notes.add_if(
        grid.repeats_nodes(),
        "a node that parts share is a point of each, so that averaged values can jump there",
    );
    for (block, _) in mesh.blocks().filter(|(_, elements)| !elements.is_empty()) {
        notes.add_if(
            block.kind == ElementKind::ThickShell,
            "thick shells are written as solids",
        );
        let blanked = block.blanked.as_deref().unwrap_or_default();
        notes.add_if(blanked.contains(&true), "blanked cells are left out");
    }
}
