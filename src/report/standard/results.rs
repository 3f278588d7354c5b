//! The standard sections of a structure or a flow: its main fringes, its tables and its animation.

use fringeview_analysis::{HotSpot, Worst};
use fringeview_model::{Axis, Mesh, Result, ValueType, plain_name};
use fringeview_scene::{Liberties, field_heading, function_nodes, response_field, show_the_fringe};
use fringeview_view::{At, EntryKind, Settings};

use super::main_fields::{flow_velocity, has_a_telling_name, telling_fields};
use super::{Plan, fringed};
use crate::report::context::is_fatal;

const MOST_FRINGES: usize = 4;
/// Where fewer fields have telling names, others are shown too.
const FEWEST_FRINGES: usize = 2;

/// What came of trying the fields.
#[derive(Default)]
struct Fringes {
    /// The first that is shown, and the end of its values that is the worst.
    main: Option<(Settings, Worst)>,
    /// Whether one has no picture, since it has nothing but zeros.
    has_zeros: bool,
}

impl Plan<'_> {
    /// A run with energies has those and its health, in place of the ranges of its fields.
    pub(super) fn add_results(
        &mut self,
        look: &Settings,
        mesh: &Mesh,
        has_energies: bool,
    ) -> Result<()> {
        let model = &self.run.model;
        let Fringes { main, has_zeros } = self.add_fringes(look, mesh)?;
        if let Some(velocity) = flow_velocity(model) {
            self.add_streamlines(look, mesh, velocity)?;
        }
        if model.summary.cracks.is_some() {
            self.add_cracks(look, mesh);
        }
        let (mut pictured, worst) = main.unwrap_or_else(|| (look.clone(), Worst::Highest));
        // A table is of the whole model, whatever the picture hides to be clear.
        let mut whole = Settings {
            fringe: pictured.fringe.clone(),
            ..self.plain.clone()
        };
        whole.table.seeks_lowest = worst == Worst::Lowest;
        if whole.fringe.field.is_some() && model.state_count() > 2 && !has_energies {
            self.add(EntryKind::Range, whole.clone());
        }
        if response_field(model).is_some() && function_nodes(model).is_empty() {
            let place = self
                .peak(&whole, Worst::Highest)?
                .and_then(|peak| peak.entity);
            if let Some(node) = place.filter(|place| place.is_node()) {
                self.add_functions(node);
            }
        }
        if !model.parts().is_empty() {
            self.add(EntryKind::Parts, whole);
        }
        if has_zeros || !has_energies && !model.own_fields().is_empty() {
            self.add_plain(EntryKind::Fields);
        }
        if model.axis_at(pictured.state) == Axis::Frequency {
            self.add(EntryKind::Animation, pictured.with_time_of(model));
        } else if model.state_count() > 2 {
            pictured.cracks.shown = true;
            self.add(EntryKind::Animation, pictured).needs_cracks = model.summary.cracks.is_some();
        }
        Ok(())
    }

    /// A structure is shown where it is worst. A flow's worst is often its start, so its end is.
    fn add_fringes(&mut self, look: &Settings, mesh: &Mesh) -> Result<Fringes> {
        let model = &self.run.model;
        let (mut fringes, mut shown) = (Fringes::default(), Vec::new());
        for field in telling_fields(model, mesh) {
            let most = if has_a_telling_name(model, field) {
                MOST_FRINGES
            } else {
                FEWEST_FRINGES
            };
            if shown.len() >= most || shown.contains(&plain_name(&field.name)) {
                continue;
            }
            let mut settings = fringed(look, field);
            let Some((worst, state)) = self.worst_end(&settings)? else {
                fringes.has_zeros = true;
                continue;
            };
            let (at, state) = match (flow_velocity(model), worst) {
                (Some(_), _) => (At::Last, model.state_count()),
                (None, Worst::Highest) => (At::Highest, state),
                (None, Worst::Lowest) => (At::Lowest, state),
            };
            settings.state = state;
            let liberties = Liberties {
                may_reveal: true,
                may_cut: true,
            };
            let is_cut = show_the_fringe(self.run, state, liberties, &mut settings, self.progress)?;
            fringes
                .main
                .get_or_insert_with(|| (settings.clone(), worst));
            let entry = self.add_view(field_heading(field), settings, at);
            entry.text = is_cut.then(|| "The model is cut open to show its inside.".into());
            shown.push(plain_name(&field.name));
        }
        Ok(fringes)
    }

    fn peak(&self, settings: &Settings, worst: Worst) -> Result<Option<HotSpot>> {
        let Some(request) = settings.fringe.request(0.0) else {
            return Ok(None);
        };
        let query = worst.sought(&self.run.query(&request)?.per_state());
        let search = (query, settings.selection(&self.run.model), worst);
        self.shared.peak(search, self.progress)
    }

    /// Returns the end that lies further from zero, with its state. A field of zeros has none.
    fn worst_end(&self, settings: &Settings) -> Result<Option<(Worst, usize)>> {
        let mut whole = settings.clone();
        // The values may lie on parts that start hidden.
        whole.parts.show_all();
        let field = settings.fringe.field_in(&self.run.model);
        let may_be_negative = field.is_some_and(|field| {
            matches!(field.value_type, ValueType::Scalar | ValueType::Tuple(_))
                && !field.complex
                && !field.name.contains("plastic")
        });
        let mut ends = vec![Worst::Highest];
        ends.extend(may_be_negative.then_some(Worst::Lowest));
        let (mut furthest, mut found) = (0.0, None);
        for worst in ends {
            match self.peak(&whole, worst) {
                Ok(Some(peak)) if peak.value.abs() > furthest => {
                    (furthest, found) = (peak.value.abs(), Some((worst, peak.state)));
                }
                Ok(_) => {}
                Err(fault) if is_fatal(&fault) => return Err(fault),
                // Its section will say why it cannot be read.
                Err(_) => return Ok(Some((worst, self.run.model.state_count()))),
            }
        }
        Ok(found)
    }
}
