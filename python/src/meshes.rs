//! Meshes, sets and cracks.

use fringeview_export::vtk::Grid;
use fringeview_model::{Choice, Error};
use fringeview_reading::{self as reading, Geometry, Rows, shape_name};
use pyo3::prelude::*;

use crate::options::SelectionOptions;
use crate::run::Handle;
use crate::table::{Column, Table};

#[pyfunction]
pub fn mesh(
    py: Python,
    handle: &Handle,
    state: usize,
    selection: SelectionOptions,
) -> PyResult<Table> {
    handle.read(py, move |open, progress| {
        let mut geometry = Geometry::read(open, state, &selection.choosing()?, progress)?;
        let (mut offsets, mut connectivity, mut face_sizes) = (vec![0], Vec::new(), Vec::new());
        for cell in geometry.cells() {
            connectivity.extend(
                cell.nodes
                    .iter()
                    .map(|&node| geometry.node_row(node) as i64),
            );
            offsets.push(connectivity.len() as i64);
            face_sizes.extend(Geometry::face_sizes(&cell).map(|size| size as i64));
        }
        progress.check()?;
        let shapes = geometry.cells().map(|cell| shape_name(cell.shape.outline));
        let mut table = Table::default();
        table.add("kinds", geometry.elements.kinds().collect());
        table.add("shapes", shapes.collect());
        table.add("offsets", Column::Integers(offsets));
        table.add("connectivity", Column::Integers(connectivity));
        table.add("face_sizes", Column::Integers(face_sizes));
        table.add("alive", Column::Flags(std::mem::take(&mut geometry.alive)));
        add_ids_and_positions(&mut table, geometry);
        Ok(table)
    })
}

/// Returns VTK's arrays, and the row that each point and each cell has in the values.
#[pyfunction]
pub fn vtk_grid(
    py: Python,
    handle: &Handle,
    state: usize,
    selection: SelectionOptions,
) -> PyResult<Table> {
    handle.read(py, move |open, progress| {
        let (run, selection) = selection.choosing()?.select(open, progress)?;
        let selected = selection.in_state(&run.model, state)?;
        let geometry = Geometry::of(&run.model, &selected)?;
        if !selected.mesh.can_be_drawn() {
            return Err(Error::request_of(run.model.path(), "it has no mesh"));
        }
        let (grid, mut table) = (Grid::new(&selected), Table::default());
        if grid.drops_nodes {
            let omission = "VTK lacks some of the shapes, so their cells have fewer nodes";
            table.omissions.push(omission.into());
        }
        table.add("point_rows", rows_of(&grid.nodes, &geometry.nodes));
        table.add("cell_rows", rows_of(&grid.elements, &geometry.elements));
        add_ids_and_positions(&mut table, geometry);
        table.add("types", Column::Bytes(grid.types));
        table.add("cell_offsets", Column::Integers(grid.cells.offsets));
        table.add("cell_points", Column::Integers(grid.cells.items));
        table.add("face_offsets", Column::Integers(grid.faces.offsets));
        table.add("face_points", Column::Integers(grid.faces.items));
        table.add(
            "cell_face_offsets",
            Column::Integers(grid.cell_faces.offsets),
        );
        table.add("cell_faces", Column::Integers(grid.cell_faces.items));
        Ok(table)
    })
}

fn add_ids_and_positions(table: &mut Table, geometry: Geometry) {
    let part_ids = geometry.elements.part_ids().unwrap_or_default();
    table.add("node_ids", Column::Integers(geometry.nodes.ids()));
    table.add("element_ids", Column::Integers(geometry.elements.ids()));
    table.add("part_ids", Column::Integers(part_ids));
    let positions = geometry.positions.into_flattened();
    table.add("positions", Column::Doubles(positions));
}

/// `entities` must rise, and all have rows.
fn rows_of(entities: &[u32], rows: &Rows) -> Column {
    let mut wanted = entities.iter().peekable();
    let is_wanted =
        |(_, entity): &(usize, usize)| wanted.next_if(|&&next| next as usize == *entity).is_some();
    let found = rows.entities().enumerate().filter(is_wanted);
    found.map(|(row, _)| row).collect()
}

#[pyfunction]
pub fn sets(py: Python, handle: &Handle) -> PyResult<Vec<(String, Table)>> {
    handle.read(py, |open, progress| {
        let listed = |set: reading::Set| {
            let mut table = Table::default();
            table.add_of("element_ids", &set.elements, |element| element.1);
            table.add_of("kinds", &set.elements, |element| element.0);
            table.add("node_ids", Column::Integers(set.node_ids));
            (set.name, table)
        };
        Ok(reading::sets(open, progress)?
            .into_iter()
            .map(listed)
            .collect())
    })
}

#[pyfunction]
pub fn cracks(
    py: Python,
    handle: &Handle,
    state: usize,
    selection: SelectionOptions,
) -> PyResult<Table> {
    handle.read(py, move |open, progress| {
        let planes = reading::cracks(open, state, &selection.choosing()?, progress)?;
        let mut table = Table::default();
        table.add_of("id", &planes, |plane| plane.element_id);
        table.add_of("part", &planes, |plane| plane.part_id);
        table.add_of("width", &planes, |plane| f64::from(plane.crack.width));
        table.add_of("status", &planes, |plane| plane.crack.status.word());
        table.add_vectors(["nx", "ny", "nz"], &planes, |plane| {
            plane.crack.normal.map(f64::from).into()
        });
        Ok(table)
    })
}
