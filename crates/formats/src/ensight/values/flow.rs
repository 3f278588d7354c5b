//! Values from PLOT3D's solution and function files, which FAST grids use too.

use fringeview_model::{Column, Entities, Error, Result, Slab, ValueType};

use super::super::dataset::Variable;
use super::super::layout::{Layout, shifted};
use super::super::plot3d::{self, Block, File, Kind};
use super::super::stream::Place;
use super::super::timeline::Series;
use super::Content;

/// The ratio of specific heats of air. Only OVERFLOW's files give their own.
const GAMMA: f64 = 1.4;

#[derive(Clone)]
pub(in super::super) enum Flow {
    /// An array's number from 1 for each component, or 0 for a component that is zero.
    Stored {
        in_solution: bool,
        arrays: Vec<usize>,
    },
    Velocity,
    Pressure,
    Mach,
}

/// Returns each block's size and first node. A FAST grid is one row of nodes.
fn grids(layout: &Layout) -> Vec<([usize; 3], usize)> {
    if layout.grids.is_empty() {
        vec![([layout.node_count, 1, 1], 0)]
    } else {
        layout.grids.clone()
    }
}

/// `in_solution` says which of the two kinds it must be, where that is known.
pub(in super::super) fn read_file(
    place: &Place,
    layout: &Layout,
    in_solution: Option<bool>,
) -> Result<File> {
    let grids = grids(layout);
    let fits = |file: &File| {
        !matches!(file.kind, Kind::Grid { .. })
            && in_solution.is_none_or(|wanted| wanted == (file.kind != Kind::Function))
            && file
                .blocks
                .iter()
                .map(|block| block.size)
                .eq(grids.iter().map(|grid| grid.0))
    };
    File::detect(&plot3d::readings(&place.path, place.bytes()?)?, fits).ok_or_else(|| {
        let kind = in_solution.map_or("solution or function", |wanted| {
            if wanted { "solution" } else { "function" }
        });
        Error::damaged(
            &place.path,
            format!("not a whole PLOT3D {kind} file with the sizes of this grid"),
        )
    })
}

/// All that a series of files like `file` holds. A function's arrays are numbered after `function`.
pub(in super::super) fn variables(file: &File, series: &Series, function: &str) -> Vec<Variable> {
    let (in_solution, dimensions) = (file.kind != Kind::Function, file.dimensions);
    let stored = |name: &str, arrays: Vec<usize>| {
        let value_type = if arrays.len() == 1 {
            ValueType::Scalar
        } else {
            ValueType::Vector
        };
        Variable::on_nodes(
            name,
            value_type,
            Content::Flow(Flow::Stored {
                in_solution,
                arrays,
            }),
            series.clone(),
        )
    };
    let count = file
        .blocks
        .iter()
        .map(|block| block.array_count)
        .max()
        .unwrap_or(0);
    if !in_solution {
        return (1..=count)
            .map(|array| stored(&format!("{function}_{array}"), vec![array]))
            .collect();
    }
    let momentum = (0..3)
        .map(|axis| if axis < dimensions { axis + 2 } else { 0 })
        .collect();
    let mut all = vec![
        stored("density", vec![1]),
        stored("momentum", momentum),
        stored("energy", vec![dimensions + 2]),
    ];
    all.extend((dimensions + 3..=count).map(|array| stored(&format!("q{array}"), vec![array])));
    all.extend(Flow::derived(series));
    all
}

impl Flow {
    /// Returns what follows from a series of solutions.
    pub fn derived(series: &Series) -> [Variable; 3] {
        [
            ("velocity", ValueType::Vector, Self::Velocity),
            ("pressure", ValueType::Scalar, Self::Pressure),
            ("mach", ValueType::Scalar, Self::Mach),
        ]
        .map(|(name, value_type, flow)| {
            Variable::on_nodes(name, value_type, Content::Flow(flow), series.clone())
        })
    }

    pub fn read(&self, place: &Place, layout: &Layout) -> Result<Vec<Slab>> {
        let in_solution = !matches!(
            self,
            Self::Stored {
                in_solution: false,
                ..
            }
        );
        let file = read_file(place, layout, Some(in_solution))?;
        let slab = |(block, (_, first)): (&Block, ([usize; 3], usize))| {
            let slab = match self {
                Self::Stored { arrays, .. } => stored(block, arrays)?,
                _ => self.derive(block, file.dimensions),
            };
            Some(shifted(slab, first))
        };
        let slabs: Vec<Slab> = file
            .blocks
            .iter()
            .zip(grids(layout))
            .filter_map(slab)
            .collect();
        if slabs.is_empty() {
            return Err(Error::damaged(
                &place.path,
                format!("it has only {} variables", file.blocks[0].array_count),
            ));
        }
        Ok(slabs)
    }

    fn derive(&self, block: &Block, dimensions: usize) -> Slab {
        let nodes: usize = block.size.iter().product();
        let arrays: Vec<f64> = block
            .arrays
            .values()
            .take(nodes * (dimensions + 3))
            .collect();
        let width = if matches!(self, Self::Velocity) { 3 } else { 1 };
        let mut values = Vec::with_capacity(nodes * width);
        for node in 0..nodes {
            let array = |index: usize| arrays.get(index * nodes + node).copied();
            // Solvers leave zeros where they computed nothing.
            let positive = |index| {
                array(index)
                    .filter(|&value| value > 0.0)
                    .unwrap_or(f64::NAN)
            };
            let (density, energy) = (positive(0), positive(dimensions + 1));
            let gamma = array(dimensions + 2).unwrap_or(GAMMA);
            let velocity = [0, 1, 2]
                .map(|axis| array(axis + 1).filter(|_| axis < dimensions).unwrap_or(0.0) / density);
            let speed_squared: f64 = velocity.iter().map(|component| component * component).sum();
            let pressure = (gamma - 1.0) * (energy - density * speed_squared / 2.0);
            match self {
                Self::Velocity => values.extend(velocity),
                Self::Pressure => values.push(pressure),
                _ => values.push((speed_squared * density / (gamma * pressure)).sqrt()),
            }
        }
        Slab::owned(Entities::Run(0..nodes), values, width)
    }
}

/// Returns `None` where the block has too few arrays.
fn stored(block: &Block, arrays: &[usize]) -> Option<Slab> {
    let nodes = block.size.iter().product();
    let column = |&array: &usize| match array {
        0 => Some(Column::Zero),
        _ => (array <= block.array_count).then(|| Column::At((array - 1) * nodes)),
    };
    Some(Slab {
        columns: arrays.iter().map(column).collect::<Option<_>>()?,
        ..block.arrays.clone().planar(nodes, &[])
    })
}
