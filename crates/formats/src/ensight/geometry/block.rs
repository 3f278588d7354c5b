//! Structured blocks, as Gold, EnSight6 and PLOT3D store them.

use fringeview_model::{Column, ErrorKind, Result};

use super::super::plot3d::{self, Kind};
use super::super::stream::{Place, Stream};
use super::header::Parser;
use super::{Geometry, Grammar, Grid, Nodes, PartGeometry};

/// No file's length bounds its blocks that are given by their axes. A fuzzer soon writes a sound
/// block of gigabytes, and would end its run there.
const MOST_NODES_ON_AXES: usize = if cfg!(fuzzing) { 1 << 16 } else { 1 << 28 };

/// `keyword` is the line with the block's options.
pub(super) fn read(parser: &mut Parser, keyword: &str, part: &mut PartGeometry) -> Result<()> {
    let stream = &mut *parser.stream;
    let options: Vec<&str> = keyword.split(' ').skip(1).collect();
    let known = [
        "curvilinear",
        "rectilinear",
        "uniform",
        "iblanked",
        "with_ghost",
        "range",
    ];
    if let Some(option) = options.iter().find(|option| !known.contains(option)) {
        return Err(stream.unexpected(option, &format!("one of {}", known.join(", "))));
    }
    let has = |option| options.contains(&option);
    let mut grid = Grid {
        size: read_size(stream, has("range"))?,
        ..Grid::default()
    };
    let count = grid
        .size
        .iter()
        .fold(1, |count: usize, &nodes| count.saturating_mul(nodes));
    if count == 0 {
        part.grid = Some(Grid::default());
        return Ok(());
    }
    part.nodes = if has("rectilinear") || has("uniform") {
        parser.nodes_on_axes = parser.nodes_on_axes.saturating_add(count);
        let too_large = |cause: &str| {
            stream
                .fault(&format!(
                    "a block of {:?} nodes is too large: {cause}",
                    grid.size
                ))
                .with_kind(ErrorKind::Unsupported)
        };
        if parser.nodes_on_axes > MOST_NODES_ON_AXES {
            return Err(too_large(&format!(
                "a file's uniform and rectilinear blocks may have {MOST_NODES_ON_AXES}"
            )));
        }
        // Making the mesh holds the places twice, and would end the program where there is no room.
        if Vec::<[f64; 6]>::new()
            .try_reserve_exact(parser.nodes_on_axes)
            .is_err()
        {
            return Err(too_large("there is not enough memory"));
        }
        Nodes {
            count,
            axes: read_axes(stream, grid.size, has("uniform"))?,
            ..Nodes::default()
        }
    } else {
        Nodes::stored(
            stream
                .reals(count.saturating_mul(3))?
                .planar(count, &[0, 1, 2]),
            None,
        )
    };
    if has("iblanked") {
        grid.iblank = Some(stream.integers(count)?);
    }
    if has("with_ghost") {
        stream.accept("ghost_flags");
        let flags = stream.integers(grid.cell_count())?.map(|flag| flag != 0);
        grid.ghosts = flags.contains(&true).then(|| flags.into());
    }
    part.grid = Some(grid);
    Ok(())
}

/// Reads the size of the piece of the block that the file holds.
fn read_size(stream: &mut dyn Stream, has_range: bool) -> Result<[usize; 3]> {
    let whole = stream.integers(3)?.to_vec();
    if whole.iter().any(|&nodes| nodes < 0) {
        return Err(stream.fault(&format!("a block cannot have {whole:?} nodes")));
    }
    if !has_range {
        return Ok(std::array::from_fn(|axis| whole[axis] as usize));
    }
    let range = stream.integers(6)?.to_vec();
    let inside =
        |(ends, &nodes): (&[i64], &i64)| 1 <= ends[0] && ends[0] <= ends[1] && ends[1] <= nodes;
    if whole.contains(&0) || range == [0; 6] {
        Ok([0; 3])
    } else if range.chunks(2).zip(&whole).all(inside) {
        Ok(std::array::from_fn(|axis| {
            (range[2 * axis + 1] - range[2 * axis] + 1) as usize
        }))
    } else {
        Err(stream.fault(&format!(
            "the range {range:?} does not lie in a block of {whole:?} nodes"
        )))
    }
}

fn read_axes(stream: &mut dyn Stream, size: [usize; 3], uniform: bool) -> Result<[Vec<f64>; 3]> {
    if uniform {
        let given: Vec<f64> = stream.reals(6)?.values().collect();
        let axis = |axis: usize| {
            (0..size[axis])
                .map(|node| given[axis] + node as f64 * given[3 + axis])
                .collect()
        };
        return Ok(std::array::from_fn(axis));
    }
    let mut axis = |axis: usize| {
        stream
            .reals(size[axis])
            .map(|reals| reals.values().collect())
    };
    Ok([axis(0)?, axis(1)?, axis(2)?])
}

/// Returns `None` where the file holds results.
pub(super) fn of_plot3d(place: &Place, file: plot3d::File) -> Option<Geometry> {
    let Kind::Grid { .. } = file.kind else {
        return None;
    };
    let parts = file.blocks.into_iter().zip(1..).map(|(block, id)| {
        let mut positions = block.arrays.planar(block.size.iter().product(), &[0, 1, 2]);
        positions.columns[file.dimensions..].fill(Column::Zero);
        let grid = Some(Grid {
            size: block.size,
            iblank: block.iblank,
            ..Grid::default()
        });
        PartGeometry {
            nodes: Nodes::stored(positions, None),
            grid,
            ..PartGeometry::new(id, format!("block {id}"), vec![])
        }
    });
    Some(Geometry {
        parts: parts.collect(),
        ..Geometry::new(place, Grammar::Plot3d, file.precision)
    })
}
