//! A model whose crack lines are one more part, so that an export carries them like any other.

use std::sync::Arc;

use fringeview_analysis::{Adjacency, Blanking, Selection, crack_lines, solid_patches, vectors};
use fringeview_model::{
    Block, Cells, Crack, ElementKind, Entities, EntityIndex, EntitySet, Error, Field, Ids,
    Location, Membership, Mesh, Model, Outline, Part, Precision, Reader, Result, Shape, Slab,
    ValueType,
};
use glam::{DVec3, Vec3};
use parking_lot::Mutex;

use crate::{ExportedField, Geometry, Options};

/// Returns the model and the options that export its crack lines too, where it has any to export.
pub(crate) fn with_crack_part(
    model: &Model,
    options: &Options,
) -> Result<Option<(Model, Options)>> {
    if model.summary.cracks.is_none()
        || options.geometry != Geometry::Moving
        || options.states.contains(&0)
    {
        return Ok(None);
    }
    options.sorted_parts(model)?;
    let cracked = with_crack_lines(model, options.selection.clone());
    let mut options = options.clone();
    let added = model.fields().len()..cracked.fields().len();
    options.fields.extend(added.map(ExportedField::whole));
    options.selection = keeping_crack_lines(model, &options)?;
    Ok(Some((cracked, options)))
}

/// The lines are those of the chosen elements already. A list of ids, or a box, would drop them.
fn keeping_crack_lines(model: &Model, options: &Options) -> Result<Selection> {
    let blanking = options.selection.blanking();
    if blanking.is_none() {
        return Ok(options.selection.clone());
    }
    let (mut blanked, mut previous) = (EntitySet::default(), None);
    for state in options.sorted_states(model)? {
        let mesh = model.mesh(state)?;
        if previous.is_none_or(|previous| !Arc::ptr_eq(&previous, &mesh)) {
            let flags: Vec<bool> = blanking.kept(&mesh).iter().map(|kept| !kept).collect();
            blanked = blanked.union(&EntitySet::of_elements(&EntityIndex::of(&mesh), &flags));
        }
        previous = Some(mesh);
    }
    // Keeping "only" every element still leaves out the nodes that no element uses.
    let keeps_only_some = blanking.only.is_some() || blanking.within.is_some();
    Ok(options.selection.clone().under(Blanking {
        only: keeps_only_some.then(EntitySet::all_elements),
        blanked,
        within: None,
    }))
}

/// The lines lie on the outer faces of the selection. Their part and their two fields come last.
fn with_crack_lines(model: &Model, selection: Selection) -> Model {
    let mut summary = model.summary.clone();
    summary.fields.drain(..model.built_in_fields());
    let field = |name| {
        Field::new(
            name,
            Location::Element,
            ValueType::Scalar,
            Precision::Single,
        )
    };
    summary
        .fields
        .extend(["crack_line_width", "crack_line_status"].map(field));
    let id = model
        .parts()
        .iter()
        .map(Part::id)
        .max()
        .unwrap_or(0)
        .saturating_add(1);
    summary.parts.push(Part {
        id,
        name: "crack lines".into(),
    });
    (summary.geometry_moves, summary.cracks) = (true, None);
    let (base, reader) = (
        model.duplicate(),
        Cracked {
            model: model.duplicate(),
            selection,
            last: Mutex::new(None),
        },
    );
    Model::new(summary, reader).with_check(move || base.check_files())
}

struct Cracked {
    model: Model,
    selection: Selection,
    last: Mutex<Option<Arc<Lines>>>,
}

/// The crack lines of one state.
struct Lines {
    state: usize,
    /// The model's own mesh.
    base: Arc<Mesh>,
    adjacency: Arc<Adjacency>,
    mesh: Arc<Mesh>,
    cracks: Vec<Crack>,
    /// Two for each line, deformed.
    ends: Vec<[f64; 3]>,
}

impl Cracked {
    fn lines(&self, index: usize) -> Result<Arc<Lines>> {
        // Not held while working: this runs on pool threads, which take other tasks while they
        // wait.
        let last = self.last.lock().clone();
        if let Some(lines) = last.clone().filter(|lines| lines.state == index + 1) {
            return Ok(lines);
        }
        let mesh = self.model.mesh(index + 1)?;
        let known = last
            .filter(|lines| Arc::ptr_eq(&lines.base, &mesh))
            .map(|lines| lines.adjacency.clone());
        let lines = Arc::new(self.find(
            index + 1,
            &mesh,
            known.unwrap_or_else(|| Arc::new(Adjacency::new(&mesh))),
        )?);
        *self.last.lock() = Some(lines.clone());
        Ok(lines)
    }

    fn find(&self, state: usize, mesh: &Arc<Mesh>, adjacency: Arc<Adjacency>) -> Result<Lines> {
        let (model, origin) = (
            &self.model,
            mesh.nodes.first().copied().map_or(DVec3::ZERO, DVec3::from),
        );
        let places = vectors(
            &model.data(Model::COORDINATES, state, mesh)?,
            0.0,
            Vec3::NAN,
            |_, place| (DVec3::from(place) - origin).as_vec3(),
        );
        let centre = |element: usize| {
            let cell = mesh.element(element).cell();
            cell.corners()
                .iter()
                .map(|&node| places[node as usize])
                .sum::<Vec3>()
                / cell.corners().len() as f32
        };
        let selected = self
            .selection
            .in_state_of_mesh(model, state, mesh.clone())?;
        let (shown, all_cracks) = (selected.elements(), model.cracks(state, mesh)?);
        let (mut nodes, mut ends, mut cracks) = (mesh.nodes.clone(), Vec::new(), Vec::new());
        for patch in solid_patches(mesh, &adjacency, &shown, false, origin) {
            let place = |vertex: usize| places[patch.nodes[vertex] as usize];
            for line in crack_lines(&patch, &all_cracks, place, centre) {
                nodes.extend(line.ends.map(|end| {
                    (origin + end.mix(|vertex| patch.positions[vertex].into()).as_dvec3())
                        .to_array()
                }));
                ends.extend(
                    line.ends
                        .map(|end| (origin + end.mix(place).as_dvec3()).to_array()),
                );
                cracks.push(line.crack);
            }
        }

        // New ids start above the model's own.
        let mut node_ids: Vec<i64> = (0..mesh.nodes.len())
            .map(|node| mesh.node_ids.get(node))
            .collect();
        let highest_node = node_ids.iter().copied().max().unwrap_or(0);
        node_ids.extend((1..=ends.len() as i64).map(|step| highest_node.saturating_add(step)));
        let element_ids = mesh
            .blocks()
            .flat_map(|(block, all)| (0..all.len()).map(|index| block.ids.get(index)));
        let ids = Ids::From(element_ids.max().unwrap_or(0).saturating_add(1));
        let cells = Cells::Uniform {
            shape: Shape::linear(Outline::Line),
            nodes: (mesh.nodes.len() as u32..nodes.len() as u32).collect(),
        };
        let mut blocks: Vec<Block> = mesh.blocks().map(|(block, _)| block.clone()).collect();
        blocks.push(Block::new(
            ElementKind::Beam,
            cells,
            ids,
            Membership::All(model.parts().len() as u32),
        ));
        let mut whole = Mesh::new(
            nodes,
            Ids::listed(node_ids),
            blocks,
            model.parts().len() + 1,
        )
        .map_err(|cause| Error::unsupported(model.path(), cause))?;
        whole.groups.clone_from(&mesh.groups);
        // The lines of a group's elements must be exported with that group.
        for group in whole
            .groups
            .iter_mut()
            .filter(|group| !group.members.elements.is_empty())
        {
            let first_line = mesh.element_count() as u32;
            group
                .members
                .elements
                .extend((first_line..).take(cracks.len()));
        }
        Ok(Lines {
            state,
            base: mesh.clone(),
            adjacency,
            mesh: Arc::new(whole),
            cracks,
            ends,
        })
    }
}

impl Reader for Cracked {
    fn mesh(&self, index: usize) -> Result<Arc<Mesh>> {
        Ok(self.lines(index)?.mesh.clone())
    }

    fn coordinates(&self, index: usize) -> Result<Option<Vec<Slab>>> {
        let lines = self.lines(index)?;
        let mut slabs = self
            .model
            .data(Model::COORDINATES, lines.state, &lines.base)?
            .slabs;
        slabs.push(Slab::owned(
            Entities::Run(lines.base.nodes.len()..lines.mesh.nodes.len()),
            lines.ends.as_flattened().to_vec(),
            3,
        ));
        Ok(Some(slabs))
    }

    fn values(&self, field: usize, index: usize) -> Result<Vec<Slab>> {
        let (lines, field) = (self.lines(index)?, field + self.model.built_in_fields());
        let value: fn(&Crack) -> f32 = match field.checked_sub(self.model.fields().len()) {
            None => return Ok(self.model.data(field, lines.state, &lines.base)?.slabs),
            Some(0) => |crack| crack.width,
            Some(_) => |crack| crack.status.number().into(),
        };
        let elements = lines.base.element_count()..lines.mesh.element_count();
        Ok(vec![Slab::owned(
            Entities::Run(elements),
            lines.cracks.iter().map(value).collect(),
            1,
        )])
    }

    fn alive(&self, index: usize) -> Result<Option<Vec<bool>>> {
        let lines = self.lines(index)?;
        Ok(self
            .model
            .alive(lines.state, &lines.base)?
            .map(|alive| [alive, vec![true; lines.cracks.len()]].concat()))
    }
}

#[cfg(test)]
mod tests {
    use fringeview_formats::{Request, open, write_demo};

    use super::*;

    #[test]
    fn elements_chosen_by_id_or_by_a_box_keep_their_crack_lines() {
        let folder = tempfile::tempdir().unwrap();
        let model = open(&Request::new(&write_demo(folder.path()).unwrap())).unwrap();
        let (state, mesh) = (model.state_count(), model.mesh(0).unwrap());
        // Returns how many lines there are, how many of them count, and how many other elements do.
        let counts = |blanking: Blanking| {
            let mut options = Options::all(&model, "copy.case");
            (options.states, options.selection) = (vec![state], Selection::all().under(blanking));
            let (cracked, options) = with_crack_part(&model, &options).unwrap().unwrap();
            let selected = options.selection.in_state(&cracked, state).unwrap();
            let flags = selected.elements();
            let (own, lines) = flags.split_at(mesh.element_count());
            let count = |flags: &[bool]| flags.iter().filter(|&&flag| flag).count();
            (lines.len(), count(lines), count(own))
        };
        let alive = model.alive(state, &mesh).unwrap();
        let is_alive = |element: usize| alive.as_ref().is_none_or(|alive| alive[element]);
        let mut cracked = model
            .cracks(state, &mesh)
            .unwrap()
            .into_iter()
            .map(|crack| crack.element as usize);
        let element = mesh.element(cracked.find(|&element| is_alive(element)).unwrap());
        let cell = element.cell();
        let corners = cell
            .corners()
            .iter()
            .map(|&node| DVec3::from(mesh.nodes[node as usize]));
        let centre = corners.sum::<DVec3>() / cell.corners().len() as f64;

        let by_id = counts(Blanking {
            only: Some(format!("solid {}", element.id()).parse().unwrap()),
            ..Blanking::default()
        });
        let by_box = counts(Blanking {
            within: Some([centre - 1e-6, centre + 1e-6]),
            ..Blanking::default()
        });
        assert!(by_id.0 > 0);
        assert_eq!([by_id, by_box], [(by_id.0, by_id.0, 1); 2]);
    }
}
