//! Which number is meant. A [`FieldRequest`] says it in names, as flags and view files do, and
//! [`FieldQuery::new`] is the one place where those are checked against a model.

use std::sync::Arc;

use fringeview_model::{
    Axis, Choice, Error, Field, FieldData, Location, Mesh, Model, Real, Result, ValueType,
};

use crate::comparison::{Comparison, Minuend};
use crate::placeholders::{may_have_placeholders, read_meaningful};
use crate::scalar::stored_components;
use crate::unit_check::check_field_units;
use crate::{
    Averaging, Axes, ComplexPart, Component, Envelope, Layer, ScalarChoice, Selected, Selection,
    scalar_at,
};

/// Which number of which field, by name, so that it applies to any run.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct FieldRequest {
    pub field: String,
    /// Without one, the field's default is meant.
    pub component: Option<String>,
    pub layer: Layer,
    /// It is ignored for a real field.
    pub complex: ComplexPart,
    /// The angle in the cycle of a complex field or of a mode, in degrees.
    pub phase: f64,
    /// It is ignored for a field that is not on elements.
    pub averaging: Averaging,
    pub envelope: Option<Envelope>,
    /// Whether the baseline run's values are subtracted.
    pub difference: bool,
    /// They are ignored for a number that is the same in all axes.
    pub axes: Axes,
}

/// One number for each entity of a model, in any state.
#[derive(Clone)]
pub struct FieldQuery {
    model: Arc<Model>,
    field: usize,
    choice: ScalarChoice,
    averaging: Averaging,
    envelope: Option<Envelope>,
    minus: Option<Arc<Comparison>>,
    /// Whether it is real, and swings with the shape in the states that are modes.
    swings: bool,
    axes: Axes,
    /// Whether other axes were asked for that this number cannot have, although it needs some.
    stays_global: bool,
}

/// Why some values are missing although the file has them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    /// So many entities have a value, but no counterpart in the baseline.
    Unmatched(usize),
    OutsideTimes,
    Placeholders,
    /// An envelope lacks the entities that only other states have.
    OtherMeshes,
}

impl Gap {
    pub fn describe(self, location: Location) -> String {
        match self {
            Self::Unmatched(count) => {
                format!(
                    "{count} {}s have no match in the other run",
                    location.label()
                )
            }
            Self::OutsideTimes => "the other run does not reach this time".into(),
            Self::Placeholders => {
                "values of 1e20 or 1e30 are taken for placeholders, and left out".into()
            }
            Self::OtherMeshes => format!(
                "the mesh changes: {}s that this state lacks are left out",
                location.label()
            ),
        }
    }
}

impl FieldQuery {
    /// `baseline` is the run to subtract, should the request ask for a difference.
    pub fn new(
        model: &Arc<Model>,
        request: &FieldRequest,
        baseline: Option<&Arc<Comparison>>,
    ) -> Result<Self> {
        let index = model.find_field(&request.field)?;
        let field = &model.fields()[index];
        let component = Component::find(field, request.component.as_deref())?;
        let mut choice = ScalarChoice::meaningful(component, request.layer);
        if field.complex {
            choice.complex = request.complex;
        }
        let minus = match baseline {
            _ if !request.difference => None,
            Some(baseline) => Some(baseline),
            None => {
                return Err(Error::request(
                    "this view shows a difference, but there is no other run to subtract",
                ));
            }
        };
        let can_be_averaged = Averaging::applies_to(field);
        let query = Self {
            averaging: if can_be_averaged {
                request.averaging
            } else {
                Averaging::None
            },
            envelope: request.envelope,
            swings: swings_in_modes(model, index) && request.envelope.is_none(),
            ..Self::of_scalar(model, index, choice, minus)?
        };
        query.at_phase(request.phase).in_axes(request.axes)
    }

    /// As [`Self::new`], for a caller that has found the field's index and the component itself.
    pub fn of_scalar(
        model: &Arc<Model>,
        field: usize,
        choice: ScalarChoice,
        minus: Option<&Arc<Comparison>>,
    ) -> Result<Self> {
        let described = &model.fields()[field];
        choice.layer.check(described)?;
        if !ComplexPart::all_of(choice.component).contains(&choice.complex) {
            let (component, part) = (choice.component.label(described), choice.complex.label());
            return Err(Error::request(format!("{component} has no {part}")));
        }
        if let Some(minus) = minus {
            let (twin, _) = minus.counterpart(described, choice)?;
            let baseline = minus.baseline();
            check_field_units(model, described, baseline, &baseline.fields()[twin])?;
        }
        Ok(Self {
            model: model.clone(),
            field,
            choice,
            averaging: Averaging::None,
            envelope: None,
            minus: minus.cloned(),
            swings: false,
            axes: Axes::Global,
            stays_global: false,
        })
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn field(&self) -> &Field {
        &self.model.fields()[self.field]
    }

    pub fn field_index(&self) -> usize {
        self.field
    }

    pub fn choice(&self) -> ScalarChoice {
        self.choice
    }

    /// As [`Self::choice`], without a phase that has no meaning in this state.
    pub fn choice_in(&self, state: usize) -> ScalarChoice {
        ScalarChoice {
            phase: if self.cycles(state) {
                self.choice.phase
            } else {
                0.0
            },
            ..self.choice
        }
    }

    pub fn averaging(&self) -> Averaging {
        self.averaging
    }

    pub fn envelope(&self) -> Option<Envelope> {
        self.envelope
    }

    /// Whether deleted elements count. An envelope keeps the peaks that they had while they lived,
    /// so that it is the same in every state, and agrees with the hot spots.
    pub fn counts_deleted(&self) -> bool {
        self.envelope.is_some() || self.field().covers_deleted
    }

    /// Returns the run that is subtracted.
    pub fn minus(&self) -> Option<&Arc<Comparison>> {
        self.minus.as_ref()
    }

    /// Whether the values of some state change as the phase goes round.
    pub fn takes_phase(&self) -> bool {
        self.swings || self.field().complex && self.choice.complex == ComplexPart::Real
    }

    /// Whether this state's do.
    pub fn cycles(&self, state: usize) -> bool {
        self.takes_phase() && (!self.swings || self.model.axis_at(state) == Axis::Mode)
    }

    /// Returns it at another phase, in degrees, where it has a cycle.
    pub fn at_phase(&self, phase: f64) -> Self {
        let mut turned = self.clone();
        if self.takes_phase() {
            turned.choice.phase = phase;
        }
        turned
    }

    /// Returns it in other axes, if they change it.
    pub fn in_axes(&self, axes: Axes) -> Result<Self> {
        let (mut other, component) = (self.clone(), self.choice.component);
        if axes
            .why_unchanged(&self.model, self.field, Some(component))
            .is_none()
        {
            axes.check(&self.model)?;
            self.minus
                .iter()
                .try_for_each(|minus| axes.check(minus.baseline()))?;
            other.axes = axes;
        } else if axes != Axes::Global {
            let is_formula = self.field >= self.model.own_fields().end && !self.field().is_derived;
            let has_direction =
                Axes::matter_to(self.field()) && matches!(component, Component::Stored(_));
            other.stays_global = is_formula || has_direction;
        }
        Ok(other)
    }

    pub fn axes(&self) -> Axes {
        self.axes
    }

    /// Says which axes it is in, unless they go without saying.
    fn axes_words(&self) -> Option<String> {
        (self.axes != Axes::Global || self.stays_global).then(|| self.axes.label())
    }

    /// Returns it for another layer, or combination of layers.
    pub fn in_layer(&self, layer: Layer) -> Self {
        let mut other = self.clone();
        other.choice.layer = layer;
        other
    }

    /// Returns it for one component of its vector. The extremes of the components may lie in
    /// different layers and make no vector, so the first layer stands in for them.
    pub(crate) fn of_axis(&self, axis: usize) -> Self {
        let mut other = self.per_state();
        other.choice.component = Component::Stored(axis);
        if self.choice.layer.is_extreme() {
            other.choice.layer = Layer::Number(1);
        }
        if self.choice.complex != ComplexPart::Imaginary {
            other.choice.complex = ComplexPart::Real;
        }
        other
    }

    pub(crate) fn in_global_axes(&self) -> Self {
        Self {
            axes: Axes::Global,
            ..self.clone()
        }
    }

    /// Returns what counts for it in a state.
    pub fn selected(&self, selection: &Selection, state: usize) -> Result<Selected> {
        let selected = selection.in_state(&self.model, state)?;
        Ok(if self.counts_deleted() {
            selected.with_deleted()
        } else {
            selected
        })
    }

    /// Returns it without averaging and envelope, as histories and hot spots take it.
    pub fn per_state(&self) -> Self {
        Self {
            averaging: Averaging::None,
            envelope: None,
            ..self.clone()
        }
    }

    /// Returns the field and the component with their unit, as in `stress, von Mises [MPa]`.
    pub fn label(&self) -> String {
        let field = self.field();
        let mut label = field.name.clone();
        if field.value_type != ValueType::Scalar {
            label += &format!(", {}", self.choice.component.label(field));
        }
        if let Some(unit) = field.unit.as_ref().filter(|_| self.keeps_unit()) {
            label += &format!(" [{unit}]");
        }
        label
    }

    /// Returns what the legend adds to the label, a line for each choice. `name_of` names a run.
    pub fn legend_details(&self, name_of: impl Fn(&Model) -> String) -> Vec<String> {
        let field = self.field();
        let mut lines = Vec::from_iter(self.axes_words());
        if field.complex {
            lines.push(self.choice.complex.label().into());
        }
        if field.layers > 1 {
            lines.push(self.choice.layer.label());
        }
        lines.extend(self.total_words());
        lines.extend(field.methods.iter().map(|&method| method.into()));
        if self.counts_deleted() && self.model.summary.elements_can_be_deleted {
            lines.push("with deleted elements".into());
        }
        if let Some(minus) = &self.minus {
            lines.push(format!("minus {}", name_of(minus.baseline())));
        }
        if let Some(envelope) = self.envelope {
            lines.push(envelope.label().into());
        }
        if Averaging::applies_to(field) {
            lines.push(self.averaging.label().into());
        }
        lines
    }

    /// Describes one state's number on one line, as curves name it.
    pub fn describe(&self) -> String {
        let field = self.field();
        let mut words = vec![self.label()];
        words.extend(self.axes_words());
        if field.layers > 1 {
            words.push(self.choice.layer.label());
        }
        if field.complex {
            words.push(self.choice.complex.label().into());
        }
        words.extend(self.total_words());
        words.extend(field.methods.iter().map(|&method| method.into()));
        if self.averaging != Averaging::None {
            words.push(self.averaging.label().into());
        }
        if self.minus.is_some() {
            words.push("difference".into());
        }
        words.join(", ")
    }

    /// Says that the values are totals, if they are.
    pub fn total_words(&self) -> Option<String> {
        Some(format!("total of the whole {}", self.field().total_of?))
    }

    /// Whether its numbers are in the field's unit, and not angles, ratios or times.
    pub fn keeps_unit(&self) -> bool {
        self.choice.complex != ComplexPart::Phase
            && self.averaging != Averaging::RelativeDifference
            && self.choice.component.name(self.field()) != "triaxiality"
            && !self.envelope.is_some_and(Envelope::is_time)
    }

    /// As [`Self::read`], for some entities alone, which must rise.
    pub(crate) fn read_at(
        &self,
        state: usize,
        mesh: &Arc<Mesh>,
        entities: &[usize],
    ) -> Result<Vec<f64>> {
        if self.minus.is_none() {
            let data = self.axes.data_for(
                Some(self.choice.component),
                &self.model,
                self.field,
                state,
                mesh,
            )?;
            let values = scalar_at(self.field(), &data, self.choice_in(state), entities);
            drop(data);
            self.model.check_files()?;
            // Only the whole field shows whether a large number is a placeholder.
            if !may_have_placeholders(&values) {
                return Ok(values);
            }
        }
        let mut all = Vec::new();
        self.read(state, mesh, &mut all)?;
        Ok(entities.iter().map(|&entity| all[entity]).collect())
    }

    /// As [`Self::read`] for each stored component in place of its own, which must be a stored one
    /// too, row after row. Returns `None` where they must be read one by one: for a difference, an
    /// envelope or averaging, and where some may be placeholders.
    pub fn read_stored<T: Real>(&self, state: usize, mesh: &Mesh) -> Result<Option<Vec<T>>> {
        if self.minus.is_some() || self.envelope.is_some() || self.averaging != Averaging::None {
            return Ok(None);
        }
        let data = FieldData {
            is_read_once: true,
            ..self.axes.data(&self.model, self.field, state, mesh)?
        };
        let values = stored_components(self.field(), &data, self.choice_in(state));
        drop(data);
        self.model.check_files()?;
        Ok((!may_have_placeholders(&values)).then_some(values))
    }

    /// Fills `values` with one state's own numbers, for every entity of `mesh`, which is the
    /// state's.
    pub fn read<T: Real>(
        &self,
        state: usize,
        mesh: &Arc<Mesh>,
        values: &mut Vec<T>,
    ) -> Result<Vec<Gap>> {
        let (model, choice) = (&*self.model, self.choice_in(state));
        let data = self
            .axes
            .data_for(Some(choice.component), model, self.field, state, mesh)?;
        let mut gaps = Vec::new();
        let mut has_placeholders;
        if let Some(minus) = &self.minus {
            // The difference is taken before it is rounded to `T`.
            let mut own = Vec::new();
            has_placeholders = read_meaningful(self.field(), data, choice, &mut own);
            model.check_files()?;
            let minuend = Minuend {
                model,
                state,
                mesh,
                field: self.field(),
                choice,
                axes: self.axes,
            };
            let subtracted = minus.subtract_from(&minuend, &mut own)?;
            has_placeholders |= subtracted.has_placeholders;
            if subtracted.is_outside_times {
                gaps.push(Gap::OutsideTimes);
            }
            if subtracted.unmatched > 0 {
                gaps.push(Gap::Unmatched(subtracted.unmatched));
            }
            values.clear();
            values.extend(own.into_iter().map(T::narrow));
        } else {
            has_placeholders = read_meaningful(self.field(), data, choice, values);
            model.check_files()?;
        }
        if has_placeholders {
            gaps.push(Gap::Placeholders);
        }
        Ok(gaps)
    }
}

/// Whether a real field is part of the shape of the model's modes. A scalar on elements, such as a
/// thickness or an energy, is not; nor is a formula, which need not be linear.
pub fn swings_in_modes(model: &Model, index: usize) -> bool {
    let field = &model.fields()[index];
    let is_linear = field.value_type != ValueType::Scalar || field.location == Location::Node;
    is_linear
        && !field.complex
        && model.own_fields().contains(&index)
        && (1..=model.state_count()).any(|state| model.axis_at(state) == Axis::Mode)
}

/// Queries are equal only if they are of the very same runs.
impl PartialEq for FieldQuery {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.model, &other.model)
            && self.minus.as_ref().map(Arc::as_ptr) == other.minus.as_ref().map(Arc::as_ptr)
            && (self.field, self.choice) == (other.field, other.choice)
            && (self.axes, self.stays_global) == (other.axes, other.stays_global)
            && (self.averaging, self.envelope) == (other.averaging, other.envelope)
    }
}
