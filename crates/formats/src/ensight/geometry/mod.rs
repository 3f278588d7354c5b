//! What a geometry file holds, whichever format it has. Binary arrays are located here, not
//! decoded.

mod block;
mod byu;
mod ensight6;
mod fast;
mod gold;
mod header;
mod particles;
mod repeats;

use std::path::PathBuf;
use std::sync::Arc;

use fringeview_model::{Entities, Error, Outline, Part, Precision, Result, Slab};
pub(super) use particles::emitters;

use super::element::ElementType;
use super::plot3d;
use super::stream::{Encoding, Integers, Place};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Grammar {
    Gold,
    /// EnSight5 too, which is EnSight6 without blocks.
    EnSight6,
    Particles,
    Emitters,
    Plot3d,
    Fast,
    Byu,
}

impl Grammar {
    /// Returns the name that `info` prints.
    pub fn format(self) -> &'static str {
        match self {
            Self::Gold => "ensight-gold",
            Self::EnSight6 => "ensight6",
            Self::Particles => "ensight-measured",
            Self::Emitters => "ensight-emitters",
            Self::Plot3d => "plot3d",
            Self::Fast => "fast-unstructured",
            Self::Byu => "movie-byu",
        }
    }

    /// Points that are shown with a model, and have no part number of their own.
    pub fn is_points(self) -> bool {
        matches!(self, Self::Particles | Self::Emitters)
    }
}

pub(super) struct Geometry {
    pub path: PathBuf,
    pub grammar: Grammar,
    /// This applies to EnSight's own grammars, whose variable files have the same encoding.
    pub encoding: Encoding,
    pub precision: Precision,
    pub title: String,
    /// The nodes of all unstructured parts, where those have none of their own.
    pub shared: Option<Nodes>,
    pub parts: Vec<PartGeometry>,
    /// The header promises ids that the parts do not have.
    pub lacks_ids: bool,
    /// This is the first part that is given again with its nodes in other places.
    pub moved_repeat: Option<i64>,
}

impl Geometry {
    fn new(place: &Place, grammar: Grammar, precision: Precision) -> Self {
        let (path, encoding, title) = (place.path.clone(), Encoding::Ascii, String::new());
        Self {
            path,
            grammar,
            encoding,
            precision,
            title,
            shared: None,
            parts: Vec::new(),
            lacks_ids: false,
            moved_repeat: None,
        }
    }

    /// Returns the lists of nodes in the mesh's order.
    pub fn nodes(&self) -> impl Iterator<Item = &Nodes> {
        self.shared
            .iter()
            .chain(self.parts.iter().map(|part| &part.nodes))
    }
}

#[derive(Clone, Default)]
pub(super) struct Nodes {
    pub count: usize,
    pub ids: Option<Integers>,
    /// This is `None` where they lie on `axes`.
    stored: Option<Slab>,
    axes: [Vec<f64>; 3],
}

impl Nodes {
    fn stored(positions: Slab, ids: Option<Integers>) -> Self {
        Self {
            count: positions.entities.len(),
            ids,
            stored: Some(positions),
            ..Self::default()
        }
    }

    /// Says whether the last number of the stored coordinates is zero.
    fn end_in_zero(&self) -> bool {
        let (Some(stored), Some(last)) = (&self.stored, self.count.checked_sub(1)) else {
            return false;
        };
        let mut z = [0_f64];
        stored.read(0, 2, last, &mut z);
        z == [0.0]
    }

    /// Returns the positions, for entities that count from 0.
    pub fn positions(&self) -> Slab {
        self.stored.clone().unwrap_or_else(|| {
            let [xs, ys, zs] = &self.axes;
            let mut values = Vec::with_capacity(3 * self.count);
            for (&z, &y) in zs.iter().flat_map(|z| ys.iter().map(move |y| (z, y))) {
                values.extend(xs.iter().flat_map(|&x| [x, y, z]));
            }
            Slab::owned(Entities::Run(0..self.count), values, 3)
        })
    }
}

#[derive(Clone)]
pub(super) struct PartGeometry {
    pub part: Part,
    pub nodes: Nodes,
    pub sections: Vec<Section>,
    pub grid: Option<Grid>,
    /// Whether the step says that the part keeps its elements, and so need not repeat them.
    pub keeps_elements: bool,
}

impl PartGeometry {
    fn new(id: i64, name: impl Into<String>, sections: Vec<Section>) -> Self {
        Self {
            part: Part {
                id,
                name: name.into(),
            },
            nodes: Nodes::default(),
            sections,
            grid: None,
            keeps_elements: false,
        }
    }

    pub fn has_elements(&self) -> bool {
        self.grid.is_some() || !self.sections.is_empty()
    }
}

/// The cells of a structured block.
#[derive(Clone, Default)]
pub(super) struct Grid {
    /// Counts the nodes along i, j and k.
    pub size: [usize; 3],
    pub iblank: Option<Integers>,
    /// A flag for each cell; `None` where none is a ghost.
    pub ghosts: Option<Arc<[bool]>>,
    pub ids: Option<Integers>,
}

impl Grid {
    pub fn cell_count(&self) -> usize {
        if self.size.contains(&0) {
            0
        } else {
            self.size.iter().map(|nodes| (nodes - 1).max(1)).product()
        }
    }
}

/// Elements of one type.
#[derive(Clone)]
pub(super) struct Section {
    pub keyword: String,
    pub element_type: ElementType,
    pub count: usize,
    pub ids: Option<Integers>,
    /// Says where the faces of each polyhedron start.
    pub cell_starts: Vec<u32>,
    /// Says where the nodes of each polygon, or of each face of a polyhedron, start.
    pub face_starts: Vec<u32>,
    /// These count from 1, among the shared nodes where there are any, else within the part.
    pub nodes: Integers,
}

impl Section {
    fn new(
        keyword: &str,
        element_type: ElementType,
        count: usize,
        ids: Option<Integers>,
        nodes: Integers,
    ) -> Self {
        Self {
            keyword: keyword.into(),
            element_type,
            count,
            ids,
            cell_starts: vec![],
            face_starts: vec![],
            nodes,
        }
    }

    fn linear(
        keyword: &str,
        outline: Outline,
        count: usize,
        ids: Option<Integers>,
        nodes: Integers,
    ) -> Self {
        Self::new(keyword, ElementType::linear(outline), count, ids, nodes)
    }
}

pub(super) fn read(place: &Place) -> Result<Geometry> {
    parse(place, false)?.ok_or_else(|| unknown(place))
}

/// Returns `None` where the file is no geometry.
pub(super) fn recognise(place: &Place) -> Result<Option<Geometry>> {
    parse(place, false)
}

/// The parts alone, without the cost of parsing EnSight's text.
pub(super) fn read_parts(place: &Place) -> Result<Vec<Part>> {
    Ok(parse(place, true)?
        .ok_or_else(|| unknown(place))?
        .parts
        .into_iter()
        .map(|geometry| geometry.part)
        .collect())
}

/// Returns whether a file starts as the geometry files of every EnSight version do.
pub(super) fn has_header(head: &[u8]) -> bool {
    header::is_present(head)
}

fn unknown(place: &Place) -> Error {
    let cause = format!(
        "not a geometry: it has no \"node id\" line as EnSight's has, and its length fits \
         no layout of a PLOT3D, FAST or Movie.BYU file: it may be cut short, have decimal \
         commas, or have over {} blocks",
        plot3d::MOST_BLOCKS
    );
    Error::unknown_format(&place.path, cause)
}

fn parse(place: &Place, names_only: bool) -> Result<Option<Geometry>> {
    let bytes = place.bytes()?;
    if place.start.is_some() || header::is_present(&bytes) {
        return header::read(place, &bytes, names_only).map(Some);
    }
    if particles::lists_emitters(&bytes) {
        return Ok(Some(emitters(place)?.0));
    }
    let readings = plot3d::readings(&place.path, bytes.clone())?;
    let exact = readings
        .iter()
        .find_map(|reading| fast::read(place, reading.clone()));
    let exact = exact.or_else(|| {
        readings
            .iter()
            .find_map(|reading| byu::read(place, reading.clone()))
    });
    let grid = || block::of_plot3d(place, plot3d::File::detect(&readings, |_| true)?);
    Ok(exact
        .or_else(grid)
        .or_else(|| byu::read_columns(place, bytes)))
}
