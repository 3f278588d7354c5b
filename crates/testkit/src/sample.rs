//! Models held in memory, for tests of whatever is built on the model.

use std::sync::Arc;

use fringeview_model::*;

#[derive(Clone, Default)]
pub struct SampleState {
    pub coordinates: Option<Vec<Slab>>,
    /// There is an entry for each of the summary's fields.
    pub values: Vec<Vec<Slab>>,
    pub alive: Option<Vec<bool>>,
}

struct SampleReader {
    mesh: Arc<Mesh>,
    states: Vec<SampleState>,
}

impl Reader for SampleReader {
    fn mesh(&self, _index: usize) -> Result<Arc<Mesh>> {
        Ok(self.mesh.clone())
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        Ok(self.states[index].coordinates.clone())
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        Ok(self.states[index].values[field].clone())
    }

    fn alive(&self, index: usize) -> Result<Option<Vec<bool>>> {
        Ok(self.states[index].alive.clone())
    }
}

/// State `n` is at time `n - 1`; part `n` has id `10 * n`.
pub fn model(mesh: Mesh, part_count: usize, fields: Vec<Field>, states: Vec<SampleState>) -> Model {
    let summary = Summary {
        title: "sample".into(),
        parts: (1..=part_count as i64)
            .map(|n| Part {
                id: 10 * n,
                name: format!("part {n}"),
            })
            .collect(),
        states: (0..states.len())
            .map(|index| State::at(index as f64))
            .collect(),
        fields,
        geometry_moves: states.iter().any(|state| state.coordinates.is_some()),
        elements_can_be_deleted: states.iter().any(|state| state.alive.is_some()),
        ..Summary::new("sample", "sample".into(), Precision::Single)
    };
    Model::new(
        summary,
        SampleReader {
            mesh: Arc::new(mesh),
            states,
        },
    )
}

/// Builds unit cubes, or unit squares where `size[2]` is 0; x runs fastest. Element ids count from
/// 101, and the elements are dealt into `part_count` equal runs.
pub fn brick(size: [u32; 3], part_count: usize) -> Mesh {
    let [nx, ny, nz] = size.map(|cells| cells + 1);
    let nodes = (0..nx * ny * nz)
        .map(|n| [n % nx, n / nx % ny, n / (nx * ny)].map(f64::from))
        .collect();
    let grid = Cells::Grid {
        size: [nx, ny, nz],
        first_node: 0,
    };
    let count = grid.len();
    let shape = grid.get(0).shape;
    let cells = Cells::Uniform {
        shape,
        nodes: (0..count)
            .flat_map(|cell| grid.get(cell).nodes.to_vec())
            .collect(),
    };
    let parts = Membership::Each(
        (0..count)
            .map(|cell| (cell * part_count / count) as u32)
            .collect(),
    );
    let block = Block::new(
        ElementKind::of_dimension(shape.outline.dimension()),
        cells,
        Ids::From(101),
        parts,
    );
    Mesh::new(nodes, Ids::From(1), vec![block], part_count).unwrap()
}

/// Makes rows of `width` components for the entities from 0 on.
pub fn rows(values: &[f32], width: usize) -> Vec<Slab> {
    vec![Slab::owned(
        Entities::Run(0..values.len() / width),
        values.to_vec(),
        width,
    )]
}

/// Returns the first layer of a field on nodes or elements, as `id: x y z, ...`, without the rows
/// that have no value.
pub fn listing(model: &Model, name: &str, state: usize) -> String {
    let (field, mesh) = (model.find_field(name).unwrap(), model.mesh(state).unwrap());
    let mut rows = std::collections::BTreeMap::new();
    for slab in model.data(field, state, &mesh).unwrap().slabs {
        for row in 0..slab.entities.len() {
            let mut values = vec![0_f64; slab.columns.len()];
            for (component, value) in values.chunks_mut(1).enumerate() {
                slab.read(0, component, row, value);
            }
            let entity = slab.entities.at(row);
            rows.extend((!values.iter().all(|value| value.is_nan())).then_some((entity, values)));
        }
    }
    let on_nodes = model.fields()[field].location == Location::Node;
    let text = |(entity, values): (usize, Vec<f64>)| {
        let id = if on_nodes {
            mesh.node_ids.get(entity)
        } else {
            mesh.element(entity).id()
        };
        let values: Vec<_> = values
            .iter()
            .map(|value| format!("{value:?}").trim_end_matches(".0").to_owned())
            .collect();
        format!("{id}: {}", values.join(" "))
    };
    rows.into_iter().map(text).collect::<Vec<_>>().join(", ")
}
