//! The deformed shape without its results, in a file for each state.

mod keyword;
mod stl;
#[cfg(test)]
mod tests;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fringeview_analysis::Places;
use fringeview_model::{Element, Error, Mesh, Model, Progress, Result};
use glam::DVec3;

use crate::notes::{AddIf, Notes};
use crate::steps::DELETED_NOTE;
use crate::{Draft, Format, Options, csv};

const BUFFER_BYTES: usize = 1 << 20;

/// What counts of one state, with the nodes where they truly are.
struct DeformedShape<'a> {
    model: &'a Model,
    state: usize,
    mesh: Arc<Mesh>,
    /// There is a flag for each element.
    kept: Vec<bool>,
    /// There is one for each node of the mesh.
    places: Vec<DVec3>,
}

pub(crate) fn export_stl(
    model: &Model,
    options: &Options,
    progress: &Progress,
) -> Result<Vec<String>> {
    let mut surfaces = stl::Surfaces::default();
    each_state(
        model,
        options,
        Format::Stl,
        progress,
        |shape, path, notes| {
            let triangles = surfaces.triangles(shape, notes)?;
            draft_of(path, |out| {
                stl::write(out, shape, &triangles, options.encoding)
            })
        },
    )
}

pub(crate) fn export_keyword(
    model: &Model,
    options: &Options,
    progress: &Progress,
) -> Result<Vec<String>> {
    for (_, path) in options.shape_files(model)? {
        keyword::check_is_no_deck(&path)?;
    }
    each_state(
        model,
        options,
        Format::Keyword,
        progress,
        |shape, path, notes| {
            let mesh = keyword::KeywordMesh::new(shape, notes)?;
            draft_of(path, |out| mesh.write(out))
        },
    )
}

impl Options {
    /// Returns each state with the file of its shape. Of several states, `f.stl` gives `f0001.stl`
    /// and so on.
    pub fn shape_files(&self, model: &Model) -> Result<Vec<(usize, PathBuf)>> {
        let states = self.sorted_states(model)?;
        if let [state] = states[..] {
            return Ok(vec![(state, self.path.clone())]);
        }
        let numbered = |state: usize| {
            let mut name = self.path.file_stem().unwrap_or_default().to_owned();
            name.push(format!("{state:04}."));
            name.push(self.path.extension().unwrap_or_default());
            (state, self.path.with_file_name(name))
        };
        Ok(states.into_iter().map(numbered).collect())
    }
}

fn each_state(
    model: &Model,
    options: &Options,
    format: Format,
    progress: &Progress,
    mut write: impl FnMut(&DeformedShape, &Path, &mut Notes) -> Result<Draft>,
) -> Result<Vec<String>> {
    let files = options.shape_files(model)?;
    options.sorted_parts(model)?;
    for (_, path) in &files {
        options.check_spares_inputs(path, model)?;
    }
    let mut notes = Notes::new();
    if let [(_, first), .., (_, last)] = &files[..] {
        notes.insert(format!(
            "each state is a file, from {} to {}",
            first.display(),
            last.display()
        ));
    }
    progress.begin("Exporting states", files.len());
    for (state, path) in &files {
        let shape = DeformedShape::read(model, options, *state, &mut notes)?;
        if shape.mesh.element_count() == 0 {
            return Err(format.lacks_mesh(model));
        }
        progress.check()?;
        let draft = write(&shape, path, &mut notes)?;
        progress.step()?;
        draft.commit()?;
    }
    Ok(notes.into_iter().collect())
}

fn draft_of(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<Draft> {
    let mut draft = Draft::of(path)?;
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, draft.file());
    write(&mut out)
        .and_then(|()| out.flush())
        .map_err(|cause| Error::io(path, cause))?;
    drop(out);
    Ok(draft)
}

impl<'a> DeformedShape<'a> {
    fn read(model: &'a Model, options: &Options, state: usize, notes: &mut Notes) -> Result<Self> {
        let selected = options.selection.in_state(model, state)?;
        let places = Places::of(model, state, &selected.mesh)?.all();
        model.check_files()?;
        let mut shape = Self {
            model,
            state,
            kept: selected.elements().into_owned(),
            mesh: selected.mesh.clone(),
            places,
        };
        notes.add_if(
            *shape.kept != *selected.with_deleted().elements(),
            DELETED_NOTE,
        );
        let mut nodes = shape.places.iter().zip(&shape.mesh.nodes);
        if model.is_vibration(state) {
            let note = "a mode or a frequency response has no size, so the shape is undeformed";
            notes.insert(note.into());
        } else if state > 0 && nodes.all(|(place, resting)| place.to_array() == *resting) {
            notes.insert("no node has moved in a chosen state, so its shape is undeformed".into());
        }
        notes.add_if(
            !model.summary.periodic_copies.is_empty(),
            "periodic copies are left out",
        );
        notes.extend(options.note_on_group(&shape.mesh));
        notes.add_if(
            shape.drop_repeats(),
            "elements that only repeat or mark others, such as named surfaces, are left out",
        );
        notes.add_if(
            shape.drop_placeless(),
            "elements with a node that has no finite place are left out",
        );
        Ok(shape)
    }

    /// Leaves out the auxiliary elements, unless nothing else is chosen. Says whether there were
    /// any.
    fn drop_repeats(&mut self) -> bool {
        let is_auxiliary = |(_, element): (usize, Element)| element.block.auxiliary;
        if self.elements().all(is_auxiliary) || !self.elements().any(is_auxiliary) {
            return false;
        }
        for (_, elements) in self.mesh.blocks().filter(|(block, _)| block.auxiliary) {
            self.kept[elements].fill(false);
        }
        true
    }

    /// Leaves out the elements that have diverged, and says whether there were any.
    fn drop_placeless(&mut self) -> bool {
        if (0..self.places.len() as u32).all(|node| self.has_place(node)) {
            return false;
        }
        let placeless: Vec<usize> = self
            .elements()
            .filter(|(_, element)| {
                !element
                    .cell()
                    .nodes
                    .iter()
                    .all(|&node| self.has_place(node))
            })
            .map(|(number, _)| number)
            .collect();
        for &number in &placeless {
            self.kept[number] = false;
        }
        !placeless.is_empty()
    }

    fn has_place(&self, node: u32) -> bool {
        self.places[node as usize].as_vec3().is_finite()
    }

    /// Returns the elements that count, each with its number in the mesh.
    fn elements(&self) -> impl Iterator<Item = (usize, Element<'_>)> {
        let numbers = (0..self.kept.len()).filter(|&number| self.kept[number]);
        numbers.map(|number| (number, self.mesh.element(number)))
    }

    /// Says which shape it is, as in `state 3, time 0.02`.
    fn describe(&self) -> String {
        match self.model.state(self.state) {
            Some(state) if !self.model.is_vibration(self.state) => format!(
                "state {}, {} {}",
                self.state,
                self.model.measure_at(self.state),
                csv::time(state.time, self.model.summary.precision)
            ),
            _ => "the undeformed mesh".into(),
        }
    }

    fn refusal(&self, cause: &str) -> Error {
        Error::request_of(self.model.path(), format!("{}: {cause}", self.describe()))
    }
}
