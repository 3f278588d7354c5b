//! One model for every format: meshes, parts, states and fields, with no knowledge of files or
//! GPUs.
//!
//! Above this module a `state` counts from 1, as the user's does, and 0 is the undeformed mesh.

mod bytes;
mod cells;
mod choice;
mod crack;
mod curve;
mod curve_files;
mod deck;
mod entity;
mod entity_set;
mod error;
mod field;
mod formula;
mod id_ranges;
mod incidence;
mod lists;
mod memory;
mod mesh;
#[cfg(target_os = "linux")]
mod pages;
/// Other systems are left to their own ways.
#[cfg(not(target_os = "linux"))]
mod pages {
    pub fn has_large_pages(_map: &[u8]) -> bool {
        false
    }

    pub fn fetch(_map: &[u8]) {}
}
mod paths;
mod progress;
mod reader;
mod real;
mod shape;
mod slab;
mod transpose;
mod unit_system;

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

pub use bytes::Bytes;
pub use cells::{Cell, Cells, highest};
pub use choice::Choice;
pub use crack::{Crack, CrackFile, CrackIds, CrackStatus};
pub use curve::Curve;
use curve_files::Catalogue;
pub use curve_files::{CurveFiles, CurveList, Ending, read_curves_in};
pub use deck::{Deck, DeckFile, DeckMaterial, DeckPart, DeckSection};
pub use entity::{Entity, EntityIndex};
pub use entity_set::EntitySet;
pub use error::{Error, ErrorKind, Result};
pub use field::{Field, Location, Precision, Surface, ValueType, plain_name};
pub use formula::{Formula, Operands};
pub use id_ranges::IdRanges;
pub use incidence::Incidence;
pub use lists::short_list;
pub use memory::{MeshSize, address_limit, usable_memory};
pub use mesh::{Block, Cloud, Element, ElementKind, Group, Ids, Members, Membership, Mesh};
pub use paths::{folder_of, path_for_c, real_path};
pub use progress::Progress;
pub use reader::{Attachment, Axis, Part, PeriodicCopies, Reader, State, Summary};
pub use real::Real;
pub use shape::{Outline, Shape};
pub use slab::{ByteOrder, Column, Entities, Number, Slab};
#[cfg(target_arch = "x86_64")]
pub use transpose::four_rows;
pub use unit_system::UnitSystem;

/// An open result file. It holds the mesh and a table of the states; values are read on request.
pub struct Model {
    /// Its fields start with `coordinates`, then `alive` where elements can be deleted.
    pub summary: Summary,
    reader: Arc<dyn Reader>,
    /// These compute the last of the fields, which are not the file's.
    formulas: Vec<Formula>,
    check: Arc<dyn Fn() -> Result<()> + Send + Sync>,
    catalogue: Arc<Catalogue>,
    ending: Arc<dyn Fn() -> Option<Ending> + Send + Sync>,
}

/// One field in one state.
pub struct FieldData {
    /// Says how many entities the mesh has at the field's location, with a value or without.
    pub entity_count: usize,
    pub slabs: Vec<Slab>,
    /// Says whether a single number is all that will be derived from it.
    pub is_read_once: bool,
}

impl Model {
    /// The index of `coordinates` among the fields.
    pub const COORDINATES: usize = 0;

    pub fn new(mut summary: Summary, reader: impl Reader + 'static) -> Self {
        let mut fields = vec![Field::new(
            "coordinates",
            Location::Node,
            ValueType::Vector,
            summary.precision,
        )];
        if summary.elements_can_be_deleted {
            fields.push(Field {
                covers_deleted: true,
                categories: &["deleted", "alive"],
                ..Field::new(
                    "alive",
                    Location::Element,
                    ValueType::Scalar,
                    Precision::Single,
                )
            });
        }
        let built_in = fields.len();
        fields.append(&mut summary.fields);
        field::make_names_unique(&mut fields, built_in);
        summary.fields = fields;
        Self {
            summary,
            reader: Arc::new(reader),
            formulas: Vec::new(),
            check: Arc::new(|| Ok(())),
            catalogue: Arc::default(),
            ending: Arc::new(|| None),
        }
    }

    /// Says how [`Self::check_files`] is done.
    pub fn with_check(self, check: impl Fn() -> Result<()> + Send + Sync + 'static) -> Self {
        Self {
            check: Arc::new(check),
            ..self
        }
    }

    /// Fails, for good, once a file has changed while it was being read. Slabs are read in place,
    /// so whoever decodes them must call this afterwards, before showing or writing what came of
    /// it.
    pub fn check_files(&self) -> Result<()> {
        (self.check)()
    }

    /// A changed file also explains an error better than the error itself does.
    fn checked<T>(&self, read: Result<T>) -> Result<T> {
        self.check_files().and(read)
    }

    /// Returns another handle on the same files.
    pub fn duplicate(&self) -> Self {
        Self {
            summary: self.summary.clone(),
            reader: self.reader.clone(),
            formulas: self.formulas.clone(),
            check: self.check.clone(),
            catalogue: self.catalogue.clone(),
            ending: self.ending.clone(),
        }
    }

    /// Returns the same model, read through a reader that wraps its own.
    pub fn with_reader_wrapped<R: Reader + 'static>(
        &self,
        wrap: impl FnOnce(Arc<dyn Reader>) -> R,
    ) -> Self {
        Self {
            reader: Arc::new(wrap(self.reader.clone())),
            ..self.duplicate()
        }
    }

    /// Returns what the input deck says of the part with an id.
    pub fn deck_part(&self, id: i64) -> Option<&DeckPart> {
        self.summary.deck.as_ref()?.parts.get(&id)
    }

    /// Returns the same model with one more field, whose name must be new.
    pub fn with_field(&self, field: Field, formula: Formula) -> Self {
        let mut extended = self.duplicate();
        extended.summary.fields.push(field);
        extended.formulas.push(formula);
        extended
    }

    pub fn entity_count(&self, location: Location, mesh: &Mesh) -> usize {
        match location {
            Location::Node => mesh.nodes.len(),
            Location::Element => mesh.element_count(),
            Location::ElementNode => mesh.element_node_count(),
            Location::Part => self.parts().len(),
        }
    }

    /// Returns the format's name, as `fringeview info` prints it.
    pub fn format(&self) -> &str {
        self.summary.format
    }

    /// Returns the title, which is empty where the file has none.
    pub fn title(&self) -> &str {
        &self.summary.title
    }

    /// Returns the parts in the file's order.
    pub fn parts(&self) -> &[Part] {
        &self.summary.parts
    }

    /// Returns the time or frequency of each state.
    pub fn times(&self) -> Vec<f64> {
        self.summary.states.iter().map(|state| state.time).collect()
    }

    /// Returns every field, `coordinates` included.
    pub fn fields(&self) -> &[Field] {
        &self.summary.fields
    }

    /// Returns what was wrong with the file, yet did not stop it from opening.
    pub fn warnings(&self) -> &[String] {
        &self.summary.warnings
    }

    pub fn path(&self) -> &Path {
        &self.summary.files[0]
    }

    pub fn state_count(&self) -> usize {
        self.summary.states.len()
    }

    /// Returns `None` for the undeformed mesh.
    pub fn state(&self, state: usize) -> Option<&State> {
        self.summary.states.get(state.checked_sub(1)?)
    }

    pub fn axis_at(&self, state: usize) -> Axis {
        self.state(state)
            .and_then(|state| state.axis)
            .unwrap_or(self.summary.axis)
    }

    /// Returns the states that lie on one axis, such as the modes of a file of several analyses.
    pub fn states_on(&self, axis: Axis) -> Vec<usize> {
        (1..=self.state_count())
            .filter(|&state| self.axis_at(state) == axis)
            .collect()
    }

    /// Whether the state is a mode or a response at a frequency. Its displacements are amplitudes,
    /// so the nodes never truly are at its `coordinates`.
    pub fn is_vibration(&self, state: usize) -> bool {
        state > 0 && self.axis_at(state) != Axis::Time
    }

    /// Returns the state that is nearest to a time or a frequency, or 0 where there are none. Of
    /// several that are equally near, it is the one whose number is nearest to `preferred`.
    pub fn state_near(&self, time: f64, preferred: usize) -> usize {
        let distance = |state: usize| (self.summary.states[state - 1].time - time).abs();
        let nearest = (1..=self.state_count()).min_by(|&one, &other| {
            let by_number = one.abs_diff(preferred).cmp(&other.abs_diff(preferred));
            distance(one).total_cmp(&distance(other)).then(by_number)
        });
        nearest.unwrap_or(0)
    }

    /// Returns what a state's `time` is, such as `frequency`.
    pub fn measure_at(&self, state: usize) -> &str {
        let usual = if self.axis_at(state) == Axis::Time {
            "time"
        } else {
            "frequency"
        };
        self.state(state)
            .and_then(|state| state.measure.as_deref())
            .unwrap_or(usual)
    }

    /// Returns what the times of all states are, such as `time or frequency`.
    pub fn measure(&self) -> String {
        let mut seen = HashSet::new();
        let measures = self
            .all_states()
            .into_iter()
            .map(|state| self.measure_at(state));
        measures
            .filter(|&measure| seen.insert(measure))
            .collect::<Vec<_>>()
            .join(" or ")
    }

    /// Returns how many fields come before the file's own.
    pub fn built_in_fields(&self) -> usize {
        1 + usize::from(self.summary.elements_can_be_deleted)
    }

    /// Returns the indices of the file's own fields. The computed ones follow.
    pub fn own_fields(&self) -> Range<usize> {
        self.built_in_fields()..self.fields().len() - self.formulas.len()
    }

    pub fn find_field(&self, name: &str) -> Result<usize> {
        let names = || self.fields().iter().map(Field::name);
        names()
            .position(|known| known == name)
            .ok_or_else(|| Error::unknown("field", name, names()))
    }

    pub fn find_part(&self, id: i64) -> Result<usize> {
        let ids = || self.parts().iter().map(Part::id);
        ids()
            .position(|known| known == id)
            .ok_or_else(|| Error::unknown("part", id, ids()))
    }

    /// Returns the number of each state. A model that holds only a mesh has just state 0.
    pub fn all_states(&self) -> Vec<usize> {
        (self.state_count().min(1)..=self.state_count()).collect()
    }

    /// Fails where the model has no such state.
    pub fn check_state(&self, state: usize) -> Result<()> {
        self.index_of(state).map(drop)
    }

    pub fn mesh(&self, state: usize) -> Result<Arc<Mesh>> {
        self.checked(self.reader.mesh(self.index_of(state)?.unwrap_or(0)))
    }

    /// Returns a flag for each element of `mesh`, the state's; `None` where none is deleted.
    pub fn alive(&self, state: usize, mesh: &Mesh) -> Result<Option<Vec<bool>>> {
        let Some(index) = self.index_of(state)? else {
            return Ok(None);
        };
        match self.checked(self.reader.alive(index))? {
            Some(flags) if flags.len() != mesh.element_count() => {
                Err(self.mismatch("the deletion table", state))
            }
            flags => Ok(flags),
        }
    }

    /// Returns a flag for each of a few elements of `mesh`, the state's.
    pub fn are_alive(&self, state: usize, mesh: &Mesh, elements: &[usize]) -> Result<Vec<bool>> {
        if let Some(index) = self.index_of(state)?
            && let Some(flags) = self.checked(self.reader.are_alive(index, elements))?
        {
            return Ok(flags);
        }
        let all = self.alive(state, mesh)?;
        let is_alive = |&element: &usize| all.as_ref().is_none_or(|all| all[element]);
        Ok(elements.iter().map(is_alive).collect())
    }

    /// Returns the values of a field on `mesh`, the state's. The undeformed mesh has only the
    /// built-in fields.
    pub fn data(&self, field: usize, state: usize, mesh: &Mesh) -> Result<FieldData> {
        self.data_among(field, &mut Operands::new(self, state, mesh))
    }

    fn data_among(&self, field: usize, operands: &mut Operands) -> Result<FieldData> {
        let (state, mesh) = (operands.state, operands.mesh);
        let index = self.index_of(state)?;
        let described = &self.fields()[field];
        let entity_count = self.entity_count(described.location, mesh);
        let first_computed = self.own_fields().end;
        let all = Entities::Run(0..entity_count);
        let slabs = match (field.checked_sub(self.built_in_fields()), index) {
            _ if field >= first_computed => {
                self.checked(self.formulas[field - first_computed](operands))?
            }
            (Some(own), Some(index)) => self.checked(self.reader.values(own, index))?,
            (Some(_), None) => Vec::new(),
            (None, _) if field == Self::COORDINATES => {
                let moved = match index {
                    Some(index) => self.checked(self.reader.coordinates(index))?,
                    None => None,
                };
                moved.unwrap_or_else(|| {
                    vec![Slab::owned(all, mesh.nodes.as_flattened().to_vec(), 3)]
                })
            }
            (None, _) => {
                let flags = self
                    .alive(state, mesh)?
                    .unwrap_or_else(|| vec![true; entity_count]);
                vec![Slab::owned(
                    all,
                    flags.into_iter().map(f32::from).collect(),
                    1,
                )]
            }
        };
        let component_count = described.components().len();
        if !slabs
            .iter()
            .all(|slab| slab.fits(entity_count, component_count))
        {
            return Err(self.mismatch(&described.name, state));
        }
        Ok(FieldData {
            entity_count,
            slabs,
            is_read_once: false,
        })
    }

    /// Adds the curves of more files. They are listed after all that the model has so far.
    pub fn with_curve_files(self, files: impl CurveFiles + 'static) -> Self {
        Self {
            catalogue: Arc::new(self.catalogue.with(Arc::new(files))),
            ..self
        }
    }

    /// Whether there are curves, or files that may hold some. It reads nothing.
    pub fn has_curves(&self) -> bool {
        !self.summary.curves.is_empty() || self.catalogue.has_files()
    }

    /// Lists the summary's curves, then those of the files beside it, which the first call reads.
    pub fn curve_list(&self, progress: &Progress) -> Result<Arc<CurveList>> {
        self.checked(self.catalogue.list(&self.summary.curves, progress))
    }

    /// Returns the curve with this label and its place in the list. The summary's own are found
    /// without a look into other files.
    pub fn find_curve(&self, label: &str, progress: &Progress) -> Result<Option<(usize, Curve)>> {
        let own = &self.summary.curves;
        if let Some(index) = own.iter().position(|curve| curve.is_called(label)) {
            return Ok(Some((index, own[index].clone())));
        }
        let list = self.curve_list(progress)?;
        Ok(list
            .find(label)
            .map(|index| (index, list.curves[index].clone())))
    }

    /// Returns the points of one curve of the list, as abscissa and value.
    pub fn curve(&self, curve: usize, progress: &Progress) -> Result<Vec<[f64; 2]>> {
        Ok(self.curves(&[curve], progress)?.remove(0))
    }

    /// Returns the points of several curves. Those of one file share a pass over it.
    pub fn curves(&self, curves: &[usize], progress: &Progress) -> Result<Vec<Vec<[f64; 2]>>> {
        let own = &self.summary.curves;
        let mut points = vec![Vec::new(); curves.len()];
        if let Some(&last) = curves.iter().max().filter(|&&last| last >= own.len()) {
            let count = self.curve_list(progress)?.curves.len();
            if last >= count {
                let cause = format!("no curve {}: there are {count}", last + 1);
                return Err(Error::request_of(self.path(), cause));
            }
            self.checked(self.catalogue.read(own, curves, &mut points, progress))?;
        }
        for (points, &curve) in points.iter_mut().zip(curves) {
            if curve < own.len() {
                *points = self.checked(self.reader.curve(curve, progress))?;
            }
        }
        Ok(points)
    }

    /// Says how [`Self::ending`] is found.
    pub fn with_ending(self, ending: impl Fn() -> Option<Ending> + Send + Sync + 'static) -> Self {
        Self {
            ending: Arc::new(ending),
            ..self
        }
    }

    /// Reads how the run ended from the solver's log, where there is one.
    pub fn ending(&self) -> Option<Ending> {
        (self.ending)()
    }

    pub fn attachment(&self, name: &str) -> Result<String> {
        let names = || {
            self.summary
                .attachments
                .iter()
                .map(|attachment| &attachment.name)
        };
        let found = names().position(|known| known == name);
        self.checked(
            self.reader
                .attachment(found.ok_or_else(|| Error::unknown("attachment", name, names()))?),
        )
    }

    /// Returns the cracked planes of `mesh`, the state's, sorted by element. The undeformed mesh
    /// has none.
    pub fn cracks(&self, state: usize, mesh: &Mesh) -> Result<Vec<Crack>> {
        let Some(index) = self.index_of(state)? else {
            return Ok(Vec::new());
        };
        let cracks = self.checked(self.reader.cracks(index))?;
        let inside = cracks
            .last()
            .is_none_or(|crack| (crack.element as usize) < mesh.element_count());
        if !inside || !cracks.is_sorted_by_key(|crack| crack.element) {
            return Err(self.mismatch("the crack data", state));
        }
        Ok(cracks)
    }

    fn index_of(&self, state: usize) -> Result<Option<usize>> {
        match self.state_count() {
            count if state <= count => Ok(state.checked_sub(1)),
            0 => Err(Error::request_of(
                self.path(),
                format!("no state {state}: the file holds only a mesh"),
            )),
            count => Err(Error::request_of(
                self.path(),
                format!("no state {state}: the last is {count}"),
            )),
        }
    }

    fn mismatch(&self, what: &str, state: usize) -> Error {
        Error::damaged(
            self.path(),
            format!("{what} of state {state} does not fit the mesh"),
        )
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Model")
            .field("path", &self.path())
            .finish_non_exhaustive()
    }
}
