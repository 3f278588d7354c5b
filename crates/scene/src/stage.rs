//! One state while its frame is built, and the sketches that tools draw on it.

use std::ops::{Add, Mul};
use std::sync::Arc;

use fringeview_analysis::{MOST_PRIMITIVES, Patch, Primitive, Tag};
use fringeview_model::{ElementKind, Mesh};
use glam::{DVec3, Mat3, Vec3};

use super::frame::{Anchor, Item, Marker, Role, Values};
use super::fringe::Fringe;
use super::motion::Displacements;
use super::recipe::Recipe;

pub(super) struct Stage<'a> {
    pub recipe: &'a Recipe,
    pub state: usize,
    pub mesh: &'a Mesh,
    pub origin: DVec3,
    /// The length of the model's diagonal.
    pub size: f64,
    pub displacements: Option<&'a Displacements<'a>>,
    /// The factor on displacements at which the section planes cut.
    pub cutting_scale: f32,
    /// What following has turned the model by.
    pub turn: Mat3,
    pub fringe: Option<&'a Fringe<'a>>,
}

/// A point that moves with the model, measured from the frame's origin.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Site {
    pub position: Vec3,
    pub displacement: Vec3,
    pub value: f32,
}

impl Site {
    pub fn at_scale(self, scale: f32) -> Vec3 {
        self.position + scale * self.displacement
    }

    pub fn mean(sites: impl ExactSizeIterator<Item = Self>) -> Self {
        let share = 1.0 / sites.len() as f32;
        sites.fold(Self::default(), Add::add) * share
    }
}

impl Add for Site {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            position: self.position + other.position,
            displacement: self.displacement + other.displacement,
            value: self.value + other.value,
        }
    }
}

impl Mul<f32> for Site {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self {
            position: self.position * factor,
            displacement: self.displacement * factor,
            value: self.value * factor,
        }
    }
}

impl Item {
    pub(super) fn site(&self, vertex: u32) -> Site {
        Site {
            position: self.patch.positions[vertex as usize].into(),
            displacement: self.displacement(vertex as usize),
            value: 0.0,
        }
    }
}

impl Stage<'_> {
    #[inline]
    pub fn node(&self, node: u32) -> Site {
        Site {
            position: (DVec3::from(self.mesh.nodes[node as usize]) - self.origin).as_vec3(),
            displacement: self
                .displacements
                .map_or(Vec3::ZERO, |moved| moved.at(node)),
            value: 0.0,
        }
    }

    pub fn amid(&self, nodes: &[u32]) -> Site {
        Site::mean(nodes.iter().map(|&node| self.node(node)))
    }

    pub fn centre(&self, element: usize) -> Site {
        self.amid(self.mesh.element(element).cell().corners())
    }

    /// `part` is asked for only where the view is exploded, since a node's takes a search.
    pub fn anchor(&self, nodes: &[u32], part: impl FnOnce() -> Option<usize>) -> Anchor {
        Anchor {
            undeformed: nodes
                .iter()
                .map(|&node| DVec3::from(self.mesh.nodes[node as usize]))
                .sum::<DVec3>()
                / nodes.len() as f64,
            displacement: self.amid(nodes).displacement.as_dvec3(),
            part: self.recipe.exploded.then(part).flatten(),
        }
    }

    /// A flag in empty space would mislead, so what a plane removes says so instead.
    pub fn unless_cut_away(&self, mut marker: Marker) -> Marker {
        let site = |anchor: &Anchor| Site {
            position: (anchor.undeformed - self.origin).as_vec3(),
            displacement: anchor.displacement.as_vec3(),
            value: 0.0,
        };
        if marker
            .anchor
            .take_if(|anchor| self.recipe.sections.is_some() && !self.keeps(site(anchor)))
            .is_some()
        {
            marker.owner += ", cut away";
        }
        marker
    }

    /// Whether no section plane removes the site.
    pub fn keeps(&self, site: Site) -> bool {
        let point = site.at_scale(self.cutting_scale).extend(1.0);
        let mut planes = self
            .recipe
            .sections
            .iter()
            .flat_map(|(sections, _)| &sections.planes);
        planes.all(|plane| {
            f64::from(plane.equation(self.origin).dot(point)) <= super::pose::CLIP_SLACK * self.size
        })
    }
}

/// One primitive of a sketch; one with fewer than four corners repeats its last.
pub(super) struct Mark {
    pub sites: [Site; 4],
    pub tag: Tag,
    pub element: usize,
    pub colour: [u8; 3],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Paint {
    ByPart,
    /// The first site's value.
    OneValue,
    EachValue,
    Colour,
    Ink,
}

impl Mark {
    pub fn line(from: Site, to: Site, mesh: &Mesh, element: usize, colour: [u8; 3]) -> Self {
        Self {
            sites: [from, to, to, to],
            tag: Tag::new(mesh.element(element).part(), 0),
            element,
            colour,
        }
    }
}

/// Marks as items. They share no vertices, which costs memory and spares bookkeeping.
pub(super) fn sketch(
    marks: &[Mark],
    (role, kind, primitive): (Role, ElementKind, Primitive),
    paint: Paint,
) -> Vec<Item> {
    let count = match primitive {
        Primitive::Face => 4,
        Primitive::Line => 2,
        Primitive::Point => 1,
    };
    let item = |marks: &[Mark]| {
        let sites = || marks.iter().flat_map(|mark| &mark.sites[..count as usize]);
        let patch = Patch {
            kind,
            primitive,
            nodes: Vec::new(),
            positions: Arc::new(sites().map(|site| site.position.into()).collect()),
            corners: Arc::new(
                (0..marks.len() as u32)
                    .map(|mark| [0, 1, 2, 3].map(|corner| count * mark + corner.min(count - 1)))
                    .collect(),
            ),
            tags: Arc::new(marks.iter().map(|mark| mark.tag).collect()),
            elements: marks.iter().map(|mark| mark.element as u32).collect(),
        };
        let values = match paint {
            Paint::ByPart => Values::None,
            Paint::OneValue => Values::PerPrimitive(Arc::new(
                marks.iter().map(|mark| mark.sites[0].value).collect(),
            )),
            Paint::EachValue => {
                Values::PerVertex(Arc::new(sites().map(|site| site.value).collect()))
            }
            Paint::Colour => Values::Colours(Arc::new(
                marks
                    .iter()
                    .map(
                        |Mark {
                             colour: [r, g, b], ..
                         }| [*r, *g, *b, 0],
                    )
                    .collect(),
            )),
            Paint::Ink => Values::Ink,
        };
        let displacements = Some(Arc::new(sites().map(|site| site.displacement).collect()));
        Item {
            values,
            displacements,
            ..Item::plain(role, Arc::new(patch))
        }
    };
    marks.chunks(MOST_PRIMITIVES).map(item).collect()
}
