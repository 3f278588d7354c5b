//! Which states an export has.

use egui::{DragValue, Ui};

use crate::ui::widgets::row;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Shown,
    Span,
    /// The shown state goes once round its cycle.
    Cycle,
}

pub(super) struct StateChoice {
    pub extent: Extent,
    pub shown: usize,
    first: usize,
    last: usize,
    step: usize,
    count: usize,
}

impl StateChoice {
    pub fn new(shown: usize, count: usize) -> Self {
        Self {
            extent: Extent::Span,
            shown,
            first: count.min(1),
            last: count,
            step: 1,
            count,
        }
    }

    pub fn states(&self) -> Vec<usize> {
        match self.extent {
            Extent::Shown | Extent::Cycle => vec![self.shown],
            Extent::Span => (self.first..=self.last).step_by(self.step).collect(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, offers_cycle: bool) {
        let has_others = self.count > 1 || self.shown != self.count;
        if !has_others && !offers_cycle {
            return;
        }
        row(ui, "States", |ui| {
            let shown = match self.shown {
                0 => "Undeformed".into(),
                state => format!("State {state}"),
            };
            ui.radio_value(&mut self.extent, Extent::Shown, shown);
            if offers_cycle {
                ui.radio_value(&mut self.extent, Extent::Cycle, "Its cycle");
            }
            if has_others {
                ui.radio_value(&mut self.extent, Extent::Span, "From");
                ui.add_enabled_ui(self.extent == Extent::Span, |ui| self.span(ui));
            }
        });
    }

    fn span(&mut self, ui: &mut Ui) {
        let number = |ui: &mut Ui, value: &mut usize, range, name: &str| {
            ui.add(DragValue::new(value).range(range).speed(0.1))
                .accessible_name(name);
        };
        number(ui, &mut self.first, 1..=self.last, "First state to export");
        ui.weak("to");
        number(
            ui,
            &mut self.last,
            self.first..=self.count,
            "Last state to export",
        );
        ui.weak("in steps of");
        number(ui, &mut self.step, 1..=self.count, "Step between states");
    }
}
