//! The domains of other solvers (ICFD, CESE, EM, stochastic particles), which end each state of a
//! coupled run.
//!
//! A domain's values lie on the structure, on a mesh in the root file, or on a mesh that comes with
//! each state.

mod header;
mod names;
mod patch;

use std::sync::Arc;

use fringeview_model::{Cells, ElementKind, Entities, Location, Membership, Mesh, Result, Slab};
pub(crate) use header::Header;
use header::{Body, WHAT};
use parking_lot::Mutex;
use patch::{MeshLayout, Parts, Patch, Target, Volumes};

use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::header::control::Control;
use crate::lsdyna::header::titles::{CESE_TITLES, ICFD_TITLES, Titles};
use crate::lsdyna::mesh::assembly::Assembly;
use crate::lsdyna::state::fields::{FieldCatalogue, FieldSource, Origin, Table, type_of_width};
use crate::lsdyna::state::index::States;

struct Domain {
    label: &'static str,
    /// The components of each variable.
    widths: Vec<usize>,
    /// This is set where the mesh comes with each state.
    mesh_layout: Option<MeshLayout>,
    size: usize,
    parts: Parts,
    /// This is set where the mesh does not change.
    target: Option<Target>,
    /// This is false once its mesh has failed to decode.
    is_shown: bool,
}

/// A domain within one state.
struct Placed<'a> {
    patch: Option<Patch<'a>>,
    values: Cursor<'a>,
    size: usize,
}

/// The whole mesh of one state.
struct StateMesh {
    index: usize,
    mesh: Arc<Mesh>,
    /// There is an entry for each domain.
    targets: Vec<Option<Result<Target>>>,
}

#[derive(Default)]
pub(crate) struct Domains {
    list: Vec<Domain>,
    /// The word of a state at which they start.
    start: usize,
    part_count: usize,
    volumes: Volumes,
    latest: Mutex<Option<Arc<StateMesh>>>,
}

impl Domains {
    pub fn new(headers: &[Header]) -> Self {
        let domain = |header: &Header| Domain {
            label: header.label,
            widths: header
                .variables
                .iter()
                .map(|&id| names::width(id))
                .collect(),
            mesh_layout: if let Body::Changing(mesh_layout) = header.body {
                Some(mesh_layout)
            } else {
                None
            },
            size: header.size,
            parts: Parts::default(),
            target: None,
            is_shown: true,
        };
        Self {
            list: headers.iter().map(domain).collect(),
            ..Self::default()
        }
    }

    /// Counts the words that the domains take from `start` on.
    pub fn measure(&self, start: Cursor) -> Result<usize> {
        let mut cursor = start;
        self.walk(&mut cursor)
            .map(|_| cursor.position - start.position)
    }

    fn walk<'a>(&self, cursor: &mut Cursor<'a>) -> Result<Vec<Placed<'a>>> {
        let place = |domain: &Domain| {
            let patch = domain
                .mesh_layout
                .map(|mesh_layout| mesh_layout.read(cursor))
                .transpose()?;
            let size = patch.as_ref().map_or(domain.size, |patch| patch.size);
            Ok(Placed {
                patch,
                size,
                values: cursor.skip(size * domain.widths.iter().sum::<usize>(), WHAT)?,
            })
        };
        self.list.iter().map(place).collect()
    }

    /// Adds the parts, the meshes that do not change, and the fields. No grid is made that
    /// `family_words` cannot fill.
    #[expect(clippy::too_many_arguments)]
    pub fn add_to(
        &mut self,
        headers: &[Header],
        control: &Control,
        titles: &Titles,
        family_words: usize,
        assembly: &mut Assembly,
        catalogue: &mut FieldCatalogue,
        warnings: &mut Vec<String>,
    ) {
        for (index, (domain, header)) in self.list.iter_mut().zip(headers).enumerate() {
            if !matches!(header.body, Body::Elements { .. } | Body::Nodes(_)) {
                domain.parts = add_parts(header, titles, assembly);
            }
            let whole = |entities| {
                Some(Target {
                    entities,
                    points: 1,
                })
            };
            let (on_elements, target) = match &header.body {
                Body::Elements { class, points } => {
                    let first = control.first_element(*class);
                    let entities = Entities::Run(first..first + control.elements(*class).count);
                    (
                        true,
                        (header.size > 0).then_some(Target {
                            entities,
                            points: *points,
                        }),
                    )
                }
                Body::Nodes(nodes) => (false, whole(Entities::Listed(nodes.as_slice().into()))),
                Body::Grid(..) if header.size > family_words => (false, None),
                Body::Grid(size, corners) => (
                    false,
                    whole(add_grid(*size, corners, &domain.parts, assembly)),
                ),
                Body::Mesh(patch) => {
                    let target =
                        patch.add_to(assembly, domain.label, &domain.parts, &mut self.volumes);
                    (
                        patch.on_elements,
                        target
                            .map_err(|fault| warnings.push(left_out(domain.label, fault)))
                            .ok(),
                    )
                }
                Body::Changing(mesh_layout) => (mesh_layout.is_on_elements(), None),
            };
            if target.is_none() && domain.mesh_layout.is_none() {
                continue;
            }
            let location = if on_elements {
                Location::Element
            } else {
                Location::Node
            };
            let prefix = domain.label.to_lowercase().replace(' ', "_");
            for (variable, (&id, &width)) in header.variables.iter().zip(&domain.widths).enumerate()
            {
                let (name, origin) = (
                    format!("{prefix}_{}", names::name(id)),
                    Origin::Domain {
                        domain: index,
                        variable,
                    },
                );
                let field = catalogue.add(&name, location, type_of_width(width), origin);
                field.layers = field
                    .layers
                    .max(target.as_ref().map_or(1, |target| target.points));
            }
            domain.target = target;
        }
        let has_points = |domain: &Domain| {
            domain
                .target
                .as_ref()
                .is_some_and(|target| target.points > 1)
        };
        if self
            .list
            .iter()
            .any(|domain| has_points(domain) || domain.widths.iter().any(|&width| width > 1))
        {
            catalogue.warnings.push(
                "multi-solver vectors and integration points are read entity by entity, \
                 which no real file has confirmed"
                    .into(),
            );
        }
    }

    /// Settles where the domains start, and gives up those whose mesh makes no sense in the first
    /// or the last state.
    pub fn validate(
        &mut self,
        start: usize,
        part_count: usize,
        base: &Arc<Mesh>,
        states: &States,
        warnings: &mut Vec<String>,
    ) {
        (self.start, self.part_count) = (start, part_count);
        let Some(last) = states.places.len().checked_sub(1) else {
            return;
        };
        for index in [last, 0] {
            let Ok(Some(state_mesh)) = self.state_mesh(base, states, index) else {
                return;
            };
            for (domain, target) in self.list.iter_mut().zip(&state_mesh.targets) {
                if let (true, Some(Err(fault))) = (domain.is_shown, target) {
                    warnings.push(left_out(domain.label, fault));
                    (domain.is_shown, *self.latest.get_mut()) = (false, None);
                }
            }
        }
    }

    /// Returns the whole mesh of a state, or `None` where no mesh changes.
    fn state_mesh(
        &self,
        base: &Arc<Mesh>,
        states: &States,
        index: usize,
    ) -> Result<Option<Arc<StateMesh>>> {
        if index >= states.places.len()
            || !self
                .list
                .iter()
                .any(|domain| domain.mesh_layout.is_some() && domain.is_shown)
        {
            return Ok(None);
        }
        let latest = self.latest.lock().clone();
        if latest.as_ref().is_some_and(|latest| latest.index == index) {
            return Ok(latest);
        }
        let state = states.cursor(index);
        let placed = self.walk(&mut state.ahead(self.start))?;
        let mut patches: Vec<_> = placed
            .iter()
            .enumerate()
            .filter_map(|(n, placed)| Some((n, placed.patch.as_ref()?)))
            .collect();
        // A surface needs its volume's nodes.
        patches.sort_by_key(|(_, patch)| patch.coordinates.is_none());
        let (mut assembly, mut volumes) = (Assembly::reopen(base), self.volumes.clone());
        let mut targets = vec![None; self.list.len()];
        for (number, patch) in patches {
            let domain = &self.list[number];
            if domain.is_shown {
                targets[number] =
                    Some(patch.add_to(&mut assembly, domain.label, &domain.parts, &mut volumes));
            }
        }
        let mesh = assembly.finish(self.part_count, state.source.path())?;
        let mesh = latest
            .map(|latest| latest.mesh.clone())
            .filter(|same| **same == mesh)
            .unwrap_or_else(|| Arc::new(mesh));
        let state_mesh = Some(Arc::new(StateMesh {
            index,
            mesh,
            targets,
        }));
        self.latest.lock().clone_from(&state_mesh);
        Ok(state_mesh)
    }

    /// Returns `base` with the meshes of a state.
    pub fn mesh(&self, base: &Arc<Mesh>, states: &States, index: usize) -> Result<Arc<Mesh>> {
        Ok(self
            .state_mesh(base, states, index)?
            .map_or_else(|| base.clone(), |state_mesh| state_mesh.mesh.clone()))
    }

    pub fn slab(
        &self,
        number: usize,
        variable: usize,
        base: &Arc<Mesh>,
        states: &States,
        index: usize,
    ) -> Result<Option<Slab>> {
        let domain = &self.list[number];
        let target = match domain.mesh_layout {
            None => domain.target.clone(),
            Some(_) => self
                .state_mesh(base, states, index)?
                .and_then(|state_mesh| state_mesh.targets[number].clone())
                .transpose()?,
        };
        let Some(Target { entities, points }) = target else {
            return Ok(None);
        };
        let placed = &self.walk(&mut states.cursor(index).ahead(self.start))?[number];
        let (width, before) = (
            domain.widths[variable],
            domain.widths[..variable].iter().sum::<usize>(),
        );
        let table = Table {
            start: placed.size * before,
            row_words: points * width,
            entities,
        };
        let layers = (0..points).map(|point| point * width).collect();
        FieldSource {
            layers,
            ..table.columns(0, width)
        }
        .slab(placed.values)
        .map(Some)
    }
}

fn left_out(label: &str, fault: impl std::fmt::Display) -> String {
    format!("the domain {label} is left out: {fault}")
}

fn add_parts(header: &Header, titles: &Titles, assembly: &mut Assembly) -> Parts {
    let (label, [internal, user]) = (header.label, &header.parts);
    if user.is_empty() {
        let name = if matches!(header.body, Body::Changing(MeshLayout::Particles)) {
            "Stochastic particles"
        } else {
            label
        };
        return Parts {
            only: Some(assembly.add_part(None, name.into())),
            ..Parts::default()
        };
    }
    let titles = match label {
        "ICFD" | "ICFD surface" => titles.list(ICFD_TITLES),
        "FSI surface" => titles.list(CESE_TITLES),
        _ => &[],
    };
    let add = |&id: &i64| {
        let title = titles
            .iter()
            .find(|title| title.0 == id && !title.1.is_empty());
        let name = title.map_or_else(
            || format!("{label} {id}"),
            |title| format!("{} ({label} {id})", title.1),
        );
        assembly.add_part(Some(id), name)
    };
    let indices: Vec<u32> = user.iter().map(add).collect();
    let pairs = [user, internal]
        .into_iter()
        .flat_map(|numbers| numbers.iter().copied().zip(indices.iter().copied()));
    Parts {
        listed: pairs.collect(),
        only: None,
    }
}

/// Returns its nodes.
fn add_grid(
    size: [usize; 3],
    corners: &[[f64; 3]],
    parts: &Parts,
    assembly: &mut Assembly,
) -> Entities {
    let position = |node: usize| {
        let steps = [
            node % size[0],
            node / size[0] % size[1],
            node / (size[0] * size[1]),
        ];
        let fraction = |axis: usize| steps[axis] as f64 / (size[axis] - 1).max(1) as f64;
        [0, 1, 2]
            .map(|axis| corners[0][axis] + (corners[1][axis] - corners[0][axis]) * fraction(axis))
    };
    let nodes = assembly.add_nodes(
        &(0..size.iter().product()).map(position).collect::<Vec<_>>(),
        None,
    );
    let kind = ElementKind::of_dimension(size.iter().filter(|&&nodes| nodes > 1).count());
    let cells = Cells::Grid {
        size: size.map(|nodes| nodes as u32),
        first_node: nodes.start as u32,
    };
    assembly.add_block(kind, cells, None, Membership::All(parts.only.unwrap_or(0)));
    Entities::Run(nodes)
}
