//! What a field is plotted along.

use fringeview_model::{Entity, Mesh, Model, Result};
use glam::DVec3;

use super::chains::chains;
use super::domain::Domain;
use super::node_path;
use super::plane::{Between, SectionPlane};
use super::sides::{GridSurface, Side, edges, open_sides, rings};
use crate::{Selected, is_valid_place};

#[derive(Debug, Clone, PartialEq)]
pub enum Course {
    /// The points are evenly spaced, and include both ends.
    Line { ends: [DVec3; 2], points: usize },
    /// The shortest way along edges, from each node to the next.
    Nodes(Vec<Entity>),
    /// The lines of the part with this id, or else the free edges of its shells.
    Edge(i64),
    /// Where a plane cuts shells, or else the skin of solids.
    Cut(SectionPlane),
    /// A line of flat structured blocks.
    Grid(GridSurface),
}

/// A straight piece of a course, in one element.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stretch {
    pub element: u32,
    pub(super) ends: [Between; 2],
}

impl Stretch {
    pub(super) fn between_nodes(element: u32, places_in_cell: [usize; 2]) -> Self {
        Self {
            element,
            ends: places_in_cell.map(Between::node),
        }
    }

    /// Interpolates any vector that is known at the nodes, at both its ends.
    pub fn blend(&self, mesh: &Mesh, at_node: impl Fn(u32) -> DVec3) -> [DVec3; 2] {
        let cell = mesh.element(self.element as usize).cell();
        self.ends
            .map(|end| end.blend(|place| at_node(cell.nodes[place])))
    }

    pub(super) fn places(&self, domain: &Domain) -> [DVec3; 2] {
        self.blend(domain.mesh(), |node| domain.places[node as usize])
    }
}

impl Course {
    pub const MOST_POINTS: usize = 1_000_000;

    /// Returns how it runs through the mesh, for drawing. A straight line has no stretches.
    pub fn stretches(&self, model: &Model, selected: &Selected) -> Result<Vec<Stretch>> {
        Ok(self
            .chains(model, &Domain::new(model, selected.clone())?, |_| true)?
            .concat())
    }

    /// Returns its unbroken runs through the `suitable` elements.
    pub(super) fn chains(
        &self,
        model: &Model,
        domain: &Domain,
        suitable: impl Fn(u32) -> bool,
    ) -> Result<Vec<Vec<Stretch>>> {
        let (mesh, counts) = (domain.mesh(), domain.selected.elements());
        let mut stretches = match self {
            Self::Line { .. } => Vec::new(),
            Self::Nodes(nodes) => return Ok(vec![node_path::through(domain, nodes, suitable)?]),
            Self::Edge(id) => {
                let part = model.find_part(*id)?;
                let [lines, shells] = [1, 2].map(|dimension| {
                    let mut elements = domain.elements_of(dimension);
                    elements.retain(|&element| mesh.element(element as usize).part() == part);
                    elements
                });
                let whole_lines = lines.iter().map(|&element| Side { element, number: 0 });
                along_sides(
                    domain,
                    if lines.is_empty() {
                        open_sides(domain, &shells)
                    } else {
                        whole_lines.collect()
                    },
                )
            }
            Self::Grid(line) => {
                let mut sides = line.sides(model, mesh)?;
                sides.retain(|side| {
                    counts[side.element as usize]
                        && domain.cell(side.element).shape.outline.dimension() == 2
                });
                along_sides(domain, sides)
            }
            Self::Cut(plane) => {
                let attempts = [2, 3]
                    .into_iter()
                    .flat_map(|dimension| plane.either_way().map(|plane| (dimension, plane)));
                let mut cuts =
                    attempts.map(|(dimension, plane)| cut(domain, plane, dimension, &suitable));
                cuts.find(|cut| !cut.is_empty()).unwrap_or_default()
            }
        };
        stretches.retain(|stretch| stretch.places(domain).into_iter().all(is_valid_place));
        Ok(chains(domain, stretches))
    }
}

fn along_sides(domain: &Domain, sides: Vec<Side>) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    for Side { element, number } in sides {
        let edge = &edges(&domain.cell(element))[number as usize];
        stretches.extend(
            edge.windows(2)
                .map(|pair| Stretch::between_nodes(element, [pair[0], pair[1]])),
        );
    }
    stretches
}

fn cut(
    domain: &Domain,
    plane: SectionPlane,
    dimension: usize,
    suitable: impl Fn(u32) -> bool,
) -> Vec<Stretch> {
    let mut elements = domain.cut_by(plane, &domain.elements_of(dimension));
    elements.retain(|&element| suitable(element));
    let faces = match dimension {
        3 => open_sides(domain, &elements),
        _ => elements
            .into_iter()
            .map(|element| Side { element, number: 0 })
            .collect(),
    };
    let mut stretches = Vec::new();
    for Side { element, number } in faces {
        let cell = domain.cell(element);
        let crossings = plane.crossings(&rings(&cell)[number as usize], |place| {
            domain.places[cell.nodes[place] as usize]
        });
        stretches.extend(
            crossings
                .as_chunks()
                .0
                .iter()
                .map(|&ends| Stretch { element, ends }),
        );
    }
    stretches
}
