//! Chooses the sections of a report that has no template, by what each run has.

mod cracks;
mod curves;
mod main_fields;
mod modal;
mod results;
mod streamlines;

use fringeview_analysis::ComplexPart;
use fringeview_analysis::modes::mode_states;
use fringeview_model::{Entity, Field, Mesh, Progress, Result};
use fringeview_scene::{
    Builder, FrameRequest, Run, Runs, enclosed_clouds, first_look, function_nodes,
};
use fringeview_view::{At, Entry, EntryKind, Frame, Settings, Style, box_around};
use glam::DVec3;

use super::charts::energy_owner;
use super::context::{Shared, is_fatal};

/// At the size of a picture on paper, more mesh lines than this hide the colours.
const MOST_ELEMENTS_WITH_MESH_LINES: usize = 5000;

/// Returns what `standard` stands for. A section that any run has a use for is there for all.
pub(super) fn entries(
    standard: &Entry,
    runs: &Runs,
    shared: &Shared,
    progress: &Progress,
) -> Result<Vec<Entry>> {
    let mut entries: Vec<Entry> = Vec::new();
    for run in runs.all() {
        let mut plan = Plan {
            run,
            shared,
            progress,
            plain: Settings {
                units: standard.settings().units.clone(),
                limits: standard.settings().limits.clone(),
                ..Settings::default()
            },
            entries: Vec::new(),
        };
        match plan.add_all() {
            Err(fault) if is_fatal(&fault) => return Err(fault),
            // These two meet the same fault, and tell the reader of it.
            Err(_) => {
                plan.add_view("Last state", plan.plain.clone(), At::Last);
                plan.add_plain(EntryKind::Fields);
            }
            Ok(()) => {}
        }
        merge(&mut entries, plan.entries);
    }
    entries[0].text = standard.text.clone();
    Ok(entries)
}

/// Adds the entries that are new, each after those that it follows in its own list.
fn merge(entries: &mut Vec<Entry>, more: Vec<Entry>) {
    let mut place = 0;
    for entry in more {
        let is_alike = |known: &Entry| (known.kind, known.name()) == (entry.kind, entry.name());
        match entries.iter().position(is_alike) {
            Some(known) => place = place.max(known + 1),
            None => {
                entries.insert(place, entry);
                place += 1;
            }
        }
    }
}

/// The sections that suit one run.
struct Plan<'a> {
    run: &'a Run,
    shared: &'a Shared,
    progress: &'a Progress,
    /// They have nothing but the units and the limits.
    plain: Settings,
    entries: Vec<Entry>,
}

impl Plan<'_> {
    fn add(&mut self, kind: EntryKind, settings: Settings) -> &mut Entry {
        self.entries.push_mut(Entry::new(kind, settings))
    }

    fn add_plain(&mut self, kind: EntryKind) {
        self.add(kind, self.plain.clone());
    }

    fn add_view(&mut self, name: impl Into<String>, settings: Settings, at: At) -> &mut Entry {
        let entry = self.add(EntryKind::View, settings);
        (entry.name, entry.at) = (Some(name.into()), at);
        entry
    }

    fn add_all(&mut self) -> Result<()> {
        let model = &self.run.model;
        self.add_plain(EntryKind::Summary);
        let first_mesh = model.mesh(0)?;
        let (state, mesh) = if first_mesh.can_be_drawn() {
            (0, first_mesh)
        } else {
            (model.state_count(), model.mesh(model.state_count())?)
        };
        let look = mesh.can_be_drawn().then(|| self.look_of(&mesh));
        if let Some(look) = &look {
            let mut settings = Settings {
                state,
                ..look.clone()
            };
            let clouds = enclosed_clouds(model, &mesh);
            if !clouds.is_empty() {
                settings.parts.reveal(model, &clouds);
            }
            self.add_view("Model", settings, At::Saved);
        }
        let has_energies = energy_owner(model, self.progress)?.is_some();
        if has_energies || model.summary.elements_can_be_deleted || model.ending().is_some() {
            self.add_plain(EntryKind::Health);
        }
        if has_energies {
            self.add_plain(EntryKind::Energies);
        }
        if !mode_states(model).is_empty() {
            self.add_modes(look.as_ref(), &mesh)?;
        } else if let Some(look) = look.filter(|_| model.state_count() > 0) {
            self.add_results(&look, &mesh, has_energies)?;
        } else if model.state_count() > 0 {
            self.add_plain(EntryKind::Fields);
        } else if model.parts().len() > 1 {
            self.add_plain(EntryKind::Parts);
        }
        if let Some(&node) = function_nodes(model).first() {
            self.add_functions(Entity::node(node));
        } else if model.state_count() == 0 {
            self.add_first_curves()?;
        }
        Ok(())
    }

    fn look_of(&self, mesh: &Mesh) -> Settings {
        let mut look = Settings {
            units: self.plain.units.clone(),
            ..first_look(&self.run.model, mesh)
        };
        look.cracks.shown = false;
        if mesh.element_count() > MOST_ELEMENTS_WITH_MESH_LINES && look.style == Style::Mesh {
            look.style = Style::Edges;
        }
        look
    }

    /// Builds a view to find out whether it shows anything.
    fn try_out(&self, settings: &Settings) -> Result<Frame> {
        let request = FrameRequest::new(self.run, settings, settings.state)?;
        Builder::default().build(&request, self.progress)
    }
}

fn fringed(look: &Settings, field: &Field) -> Settings {
    let mut settings = look.clone();
    settings.choose_field(field);
    if field.complex {
        settings.fringe.complex = ComplexPart::Magnitude;
    }
    settings
}

fn box_of(mesh: &Mesh) -> [DVec3; 2] {
    let places = mesh.nodes.iter().map(|&place| DVec3::from(place));
    box_around(places.filter(|place| place.is_finite()))
}
