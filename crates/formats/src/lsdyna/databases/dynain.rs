//! dynain.bin. The manual gives only its header, so the mesh is shown only where it proves its own
//! layout.

use std::collections::BTreeSet;
use std::sync::Arc;

use fringeview_model::{
    ElementKind, Error, Ids, Membership, Model, Outline, Part, Result, Shape, Summary,
};

use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::files::volume::Volume;
use crate::lsdyna::mesh::assembly::{Assembly, CellList};
use crate::lsdyna::mesh::lookup::Lookup;
use crate::lsdyna::mesh::shapes::{reduce_shell, reduce_solid};
use crate::lsdyna::mesh_only::MeshOnly;
use crate::source::Source;
use crate::words::WordFormat;

const HEADER_WORDS: usize = 100;
/// Names what each pair of header words places and counts.
const SECTIONS: [&str; 15] = [
    "nodes",
    "solids",
    "shells",
    "adaptive constraints",
    "solid stress states",
    "shell stress states",
    "shell strain states",
    "boundary conditions",
    "coordinate systems by nodes",
    "coordinate systems by vectors",
    "beam stress states",
    "thick shells",
    "thick shell stress states",
    "beams",
    "solid strain states",
];
const ELEMENTS: [(usize, ElementKind, usize); 4] = [
    (1, ElementKind::Solid, 8),
    (11, ElementKind::ThickShell, 8),
    (2, ElementKind::Shell, 4),
    (13, ElementKind::Beam, 2),
];

pub(crate) struct Header {
    format: WordFormat,
    /// Holds the first word and the count of each section.
    sections: Vec<(usize, usize)>,
}

impl Header {
    /// Returns `None` unless the first section follows the header at once, and all lie within the
    /// file.
    pub fn of(source: &Source) -> Option<Self> {
        let head = source.head(8 * HEADER_WORDS as u64).ok()?;
        WordFormat::ALL.into_iter().find_map(|format| {
            let at = |word| usize::try_from(format.integer(&head, word)?).ok();
            let pairs: Vec<_> = (0..SECTIONS.len())
                .map(|n| at(2 * n).zip(at(2 * n + 1)))
                .collect::<Option<_>>()?;
            let used = || pairs.iter().filter(|pair| pair.1 > 0);
            // Locations may count from 0 or from 1.
            let base = used()
                .map(|pair| pair.0)
                .min()?
                .checked_sub(HEADER_WORDS)
                .filter(|&base| base <= 1)?;
            let words = source.len() as usize / format.size();
            let sections = pairs
                .iter()
                .map(|pair| (pair.0.saturating_sub(base), pair.1))
                .collect();
            used()
                .all(|pair| pair.0.saturating_add(pair.1) <= words + base)
                .then_some(Self { format, sections })
        })
    }

    /// Returns the rows of a section, if they fill the space up to the next with at least `least`
    /// words each.
    fn rows<'a>(
        &self,
        volume: &'a Volume,
        section: usize,
        least: usize,
    ) -> Option<(Cursor<'a>, usize, usize)> {
        let (start, count) = self.sections[section];
        let cursor = Cursor::new(volume, self.format, start);
        let next = self
            .sections
            .iter()
            .filter(|other| other.1 > 0 && other.0 > start)
            .map(|other| other.0)
            .min();
        let words = match next {
            Some(next) => next - start,
            // The last may be padded, or followed by an end marker.
            None => (cursor.written().ok()? - usize::from(cursor.ends_with_marker().ok()?))
                .checked_next_multiple_of(count)?,
        };
        (words.checked_rem(count)? == 0 && words / count >= least)
            .then(|| (cursor, count, words / count))
    }

    /// Reads the mesh. A node is taken as its id and position, and an element as its id, part and
    /// nodes, as the keywords have them.
    fn mesh(&self, volume: &Volume) -> Option<Assembly> {
        let (mut cursor, count, width) = self.rows(volume, 0, 4)?;
        let bytes = cursor.take(count * width, "").ok()?;
        let ids: Vec<i64> = self.format.integers(&bytes).step_by(width).collect();
        let position = |node: usize| {
            [1, 2, 3].map(|word| {
                self.format
                    .real(&bytes, node * width + word)
                    .unwrap_or(f64::NAN)
            })
        };
        let nodes: Vec<_> = (0..count).map(position).collect();
        // An integer read as a real is tiny.
        let is_real = |&value: &f64| value == 0.0 || (1e-35..1e30).contains(&value.abs());
        if !are_distinct(&ids) || !nodes.as_flattened().iter().all(is_real) {
            return None;
        }
        let (lookup, mut blocks) = (Lookup::of(&ids), Vec::new());
        for (section, kind, corners) in ELEMENTS
            .into_iter()
            .filter(|kind| self.sections[kind.0].1 > 0)
        {
            let (mut cursor, count, width) = self.rows(volume, section, 2 + corners)?;
            let (mut cells, mut ids, mut parts) = (CellList::new(), Vec::new(), Vec::new());
            for row in cursor.integers(count * width, "").ok()?.chunks(width) {
                let mut nodes = lookup.find_all(&row[2..2 + corners])?;
                let outline = match corners {
                    8 => reduce_solid(nodes.first_chunk_mut()?),
                    4 => reduce_shell(nodes.first_chunk_mut()?),
                    _ => Outline::Line,
                };
                cells.push(Shape::linear(outline), &nodes);
                ids.push(row[0]);
                if row[1] <= 0 {
                    return None;
                }
                parts.push(row[1]);
            }
            if !are_distinct(&ids) {
                return None;
            }
            blocks.push((kind, cells.finish(), ids, parts));
        }
        let part_ids = Vec::from_iter(
            blocks
                .iter()
                .flat_map(|block| block.3.clone())
                .collect::<BTreeSet<_>>(),
        );
        let parts = part_ids
            .iter()
            .map(|&id| Part {
                id,
                name: String::new(),
            })
            .collect();
        let mut assembly = Assembly::new(nodes, Ids::listed(ids.clone()), Vec::new(), parts);
        for (kind, cells, ids, parts) in blocks {
            assembly.add_block(
                kind,
                cells,
                Some(Ids::listed(ids)),
                Membership::Each(Lookup::of(&part_ids).find_all(&parts)?),
            );
        }
        (!assembly.blocks.is_empty()).then_some(assembly)
    }

    pub fn read(&self, source: &Source) -> Result<Model> {
        let held = SECTIONS
            .iter()
            .zip(&self.sections)
            .filter(|section| section.1.1 > 0);
        let held = held
            .map(|(name, section)| format!("{} {name}", section.1))
            .collect::<Vec<_>>()
            .join(", ");
        let Some(mut assembly) = self.mesh(&Volume::new(source, &[])) else {
            let cause = format!(
                "this binary dynain file holds {held}, but cannot be shown: the manual \
                 gives only its header, and no mesh fits that header's offsets; open the \
                 run's d3plot instead"
            );
            return Err(Error::unsupported(source.path(), cause));
        };
        let mut summary = Summary::new("dynain", source.path().to_owned(), self.format.precision);
        summary.warnings.push(format!(
            "the file holds {held}; only the mesh is shown, since the manual describes none \
             of the rest"
        ));
        summary.parts = std::mem::take(&mut assembly.parts);
        let mesh = Arc::new(assembly.finish(summary.parts.len(), source.path())?);
        Ok(Model::new(summary, MeshOnly(mesh)))
    }
}

fn are_distinct(ids: &[i64]) -> bool {
    ids.iter().all(|&id| id > 0) && ids.iter().collect::<BTreeSet<_>>().len() == ids.len()
}
