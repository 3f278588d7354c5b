//! Each number that is fringed remembers its range and its colours.

use fringeview_analysis::{Averaging, ComplexPart, Component, Envelope, Layer};
use fringeview_model::{Choice, Field, Model};

use super::{ColourScale, Fringe, RangeMode, Settings};

#[derive(Debug, Clone, PartialEq)]
pub struct Look {
    pub range: RangeMode,
    pub colours: ColourScale,
    pub legend_title: Option<String>,
}

impl Fringe {
    /// Names the number, as far as that changes what its values mean: `stress, von-mises`.
    pub fn look_name(&self, model: &Model) -> Option<String> {
        let field = self.field_in(model)?;
        let mut words = vec![field.name.as_str()];
        if field.components().len() > 1 {
            words.push(
                Component::find(field, self.component.as_deref())
                    .ok()?
                    .name(field),
            );
        }
        let kinds = [
            (
                field.complex && self.complex == ComplexPart::Phase,
                self.complex.word(),
            ),
            (self.envelope.is_some_and(Envelope::is_time), "time"),
            (
                self.averaging == Averaging::RelativeDifference,
                self.averaging.word(),
            ),
            (self.difference, "difference"),
            (self.is_in_other_axes(model), "local"),
        ];
        words.extend(kinds.into_iter().filter(|kind| kind.0).map(|kind| kind.1));
        Some(words.join(", "))
    }

    fn is_in_other_axes(&self, model: &Model) -> bool {
        let Some(index) = self
            .field
            .as_ref()
            .and_then(|name| model.find_field(name).ok())
        else {
            return false;
        };
        let component = Component::find(&model.fields()[index], self.component.as_deref()).ok();
        self.axes.why_unchanged(model, index, component).is_none()
    }
}

impl Settings {
    /// Fringes a field. It keeps the component and a single layer where the field has them too.
    pub fn choose_field(&mut self, field: &Field) {
        let fringe = &mut self.fringe;
        fringe.field = Some(field.name.clone());
        fringe
            .component
            .take_if(|name| Component::find(field, Some(name)).is_err());
        fringe.component = Component::first_fringed(field).or(fringe.component.take());
        if !Layer::all(field).contains(&fringe.layer) {
            fringe.layer = Layer::default();
        }
        fringe.start_on_worst_layer(field);
    }

    /// Puts the look away under the name that the fringe had `before`, and takes out that of the
    /// number that is fringed now. A number that has none starts afresh.
    pub fn change_look(&mut self, before: Option<String>, model: &Model) {
        let now = self.fringe.look_name(model);
        if now == before {
            return;
        }
        let left = Look {
            range: self.fringe.range,
            colours: self.colours.clone(),
            legend_title: self.labels.legend_title.take(),
        };
        let fresh = Look {
            range: match left.range {
                RangeMode::Fixed(_) => RangeMode::ThisState,
                automatic => automatic,
            },
            colours: ColourScale {
                map: left.colours.map,
                smooth: left.colours.smooth,
                ..ColourScale::default()
            },
            legend_title: None,
        };
        self.looks.extend(before.map(|name| (name, left)));
        let found = now.and_then(|name| self.looks.remove(&name));
        self.wear(found.unwrap_or(fresh));
        // These were values of the number before.
        self.threshold = None;
        if self.iso_field.is_none() {
            self.iso_levels.clear();
        }
    }

    pub fn wear(&mut self, look: Look) {
        self.fringe.range = look.range;
        self.colours = look.colours;
        self.labels.legend_title = look.legend_title;
    }
}
