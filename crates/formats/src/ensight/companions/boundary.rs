//! Boundary files: named surfaces and lines, cut from structured blocks by their indices.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use fringeview_model::{Block, Cells, ElementKind, Error, Ids, Membership, Part, Result};

use super::super::layout::Layout;
use super::{content_lines, read_text};

pub(in super::super) struct Boundaries {
    path: PathBuf,
    pub parts: Vec<Part>,
    patches: Vec<Patch>,
}

struct Patch {
    line: usize,
    part: i64,
    /// This counts from 0 among the structured blocks.
    grid: usize,
    /// The least and the greatest i, j and k: from 1, or from -1 at the far side.
    planes: [i64; 6],
    step: [i64; 3],
    /// A negative count asks for as many as fit.
    instances: i64,
}

impl Boundaries {
    pub fn is_boundary_file(head: &str) -> bool {
        content_lines(head)
            .next()
            .is_some_and(|(line, _)| line.to_lowercase().starts_with("ensbnd"))
    }

    /// Its parts are numbered from `first_id`.
    pub fn read(path: &Path, first_id: i64) -> Result<Self> {
        let text = read_text(path)?;
        let is_divider = |line: &str| line.eq_ignore_ascii_case("boundaries");
        if !Self::is_boundary_file(&text) || !content_lines(&text).any(|(line, _)| is_divider(line))
        {
            return Err(Error::damaged(
                path,
                "a boundary file starts with ENSBND and has a line BOUNDARIES",
            ));
        }
        let mut lines = content_lines(&text).skip(1);
        let names = lines.by_ref().take_while(|(line, _)| !is_divider(line));
        let parts: Vec<Part> = names
            .zip(first_id..)
            .map(|((name, _), id)| Part {
                id,
                name: name.into(),
            })
            .collect();
        if let Some(pair) = parts.windows(2).find(|pair| pair[0].name == pair[1].name) {
            let cause = format!("the boundary \"{}\" is named twice in a row", pair[0].name);
            return Err(Error::damaged(path, cause));
        }
        let patch = |(text, line): (&str, usize)| {
            let number = |word: &str| {
                if word == "$" {
                    Some(-1)
                } else {
                    word.parse::<i32>().ok().map(i64::from)
                }
            };
            let mut numbers: Vec<i64> = text
                .split('#')
                .next()?
                .split_whitespace()
                .map(number)
                .collect::<Option<_>>()?;
            if numbers.len() == 8 {
                numbers.extend([0, 0, 0, 1]);
            }
            let [boundary, grid, planes @ .., di, dj, dk, instances]: [i64; 12] =
                numbers.try_into().ok()?;
            let (part, grid) = (
                parts.get(usize::try_from(boundary - 1).ok()?)?.id,
                usize::try_from(grid - 1).ok()?,
            );
            Some(Patch {
                line,
                part,
                grid,
                planes,
                step: [di, dj, dk],
                instances,
            })
        };
        let cause = "expected a boundary's number, a block's, six planes, and perhaps three steps \
             and a count";
        let patches =
            lines.map(|line| patch(line).ok_or_else(|| Error::at_line(path, line.1, cause)));
        Ok(Self {
            path: path.to_owned(),
            patches: patches.collect::<Result<_>>()?,
            parts,
        })
    }

    /// Fails where a patch does not fit its block.
    pub fn check(&self, layout: &Layout) -> Result<()> {
        for patch in &self.patches {
            self.cells(patch, layout)?;
        }
        Ok(())
    }

    /// They use the structured blocks' nodes, and follow `element_count` other elements.
    pub fn blocks(
        &self,
        layout: &Layout,
        part_indices: &HashMap<i64, u32>,
        mut element_count: usize,
    ) -> Result<Vec<Block>> {
        let block = |patch: &Patch| {
            let (cells, ids) = (
                self.cells(patch, layout)?,
                Ids::From(element_count as i64 + 1),
            );
            element_count += cells.len();
            let kind = ElementKind::of_dimension(cells.get(0).shape.outline.dimension());
            Ok(Block {
                auxiliary: true,
                ..Block::new(kind, cells, ids, Membership::All(part_indices[&patch.part]))
            })
        };
        self.patches.iter().map(block).collect()
    }

    fn cells(&self, patch: &Patch, layout: &Layout) -> Result<Cells> {
        let fault = |cause: String| Error::at_line(&self.path, patch.line, cause);
        let &(size, first_node) = layout
            .grids
            .get(patch.grid)
            .ok_or_else(|| fault(format!("there is no block {}", patch.grid + 1)))?;
        let size = size.map(|nodes| nodes as i64);
        let ends: [[i64; 2]; 3] = std::array::from_fn(|axis| {
            let mut ends = [0, 1]
                .map(|end| patch.planes[2 * axis + end])
                .map(|at| if at < 0 { size[axis] + at } else { at - 1 });
            ends.sort_unstable();
            ends
        });
        let extent = ends.map(|[low, high]| high - low + 1);
        let moved =
            |instance: i64, axis: usize| ends[axis].map(|end| end + instance * patch.step[axis]);
        let fits = |&instance: &i64| {
            (0..3).all(|axis| {
                moved(instance, axis)
                    .iter()
                    .all(|end| (0..size[axis]).contains(end))
            })
        };
        let wanted = if patch.step == [0; 3] {
            1
        } else {
            usize::try_from(patch.instances)
                .unwrap_or(usize::MAX)
                .max(1)
        };
        let instances = (0..).take_while(fits).take(wanted).count();
        if instances == 0 || instances < wanted && patch.instances > 0 {
            return Err(fault(format!(
                "the planes do not lie in a block of {size:?} nodes"
            )));
        } else if !extent.contains(&1) {
            return Err(fault(
                "a boundary is a surface or a line, not a volume".into(),
            ));
        }
        let local = Cells::Grid {
            size: extent.map(|nodes| nodes as u32),
            first_node: 0,
        };
        let mut nodes = Vec::new();
        for (instance, cell) in (0..instances as i64)
            .flat_map(|instance| (0..local.len()).map(move |cell| (instance, cell)))
        {
            nodes.extend(local.get(cell).nodes.iter().map(|&node| {
                let node = i64::from(node);
                let within = [
                    node % extent[0],
                    node / extent[0] % extent[1],
                    node / (extent[0] * extent[1]),
                ];
                let [i, j, k] = [0, 1, 2].map(|axis| moved(instance, axis)[0] + within[axis]);
                (first_node as i64 + i + size[0] * (j + size[1] * k)) as u32
            }));
        }
        Ok(Cells::Uniform {
            shape: local.get(0).shape,
            nodes,
        })
    }
}
