//! The ways to select, and what is done with a selection.

use egui::{Button, DragValue, Ui};
use fringeview_model::{EntitySet, IdRanges};
use fringeview_scene::{Combine, Wanted};
use fringeview_view::{Frame, Span};

use super::by_value::span_fields;
use crate::ui::action::Action;
use crate::ui::documents::{Gesture, Selecting, Target};
use crate::ui::panels::Desk;
use crate::ui::widgets::{entered, hint, row, search_box, segments, subheading};

#[derive(Default)]
pub(super) struct SelectPanel {
    ids: String,
    mistake: Option<String>,
    /// The values to select by, with the name of the number that they are of.
    values: Option<(String, Span)>,
}

impl SelectPanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let Some(frame) = desk.contents.frame() else {
            return;
        };
        let (selection, gesture) = (&mut desk.focus.selection, &mut desk.focus.gesture);
        segments(
            ui,
            &mut selection.target,
            &[
                (Target::Nodes, "Nodes"),
                (Target::Elements, "Elements"),
                (Target::Parts, "Parts"),
            ],
        );
        segments(
            ui,
            &mut selection.combine,
            &[
                (Combine::Replace, "Replace"),
                (Combine::Add, "Add"),
                (Combine::Subtract, "Subtract"),
            ],
        );
        subheading(ui, "With the mouse");
        segments(
            ui,
            gesture,
            &[
                (Gesture::Click, "Click"),
                (Gesture::Box, "Box"),
                (Gesture::Lasso, "Lasso"),
                (Gesture::Polygon, "Polygon"),
            ],
        );
        segments(
            ui,
            &mut selection.goes_through,
            &[(false, "Visible only"), (true, "Right through")],
        );
        ui.horizontal(|ui| {
            if ui
                .add(Button::new("By feature angle").selected(*gesture == Gesture::Surface))
                .clicked()
            {
                *gesture = Gesture::Surface;
            }
            let angle = DragValue::new(&mut selection.feature_angle)
                .range(0.0..=90.0)
                .max_decimals(1)
                .suffix("°");
            ui.add(angle).accessible_name("Feature angle");
        });
        subheading(ui, "By rule");
        row(ui, "Ids", |ui| self.by_ids(ui, frame, selection));
        if let Some(mistake) = &self.mistake {
            ui.colored_label(ui.visuals().error_fg_color, mistake);
        }
        self.by_value(ui, frame, selection);
        ui.horizontal_wrapped(|ui| {
            from_the_selection(ui, selection);
            for (name, action) in [
                ("Select all", Action::SelectAll),
                ("Invert selection", Action::InvertSelection),
            ] {
                if ui
                    .button(name)
                    .on_hover_text(action.key_name(ui.ctx()))
                    .clicked()
                {
                    desk.actions.push(action);
                }
            }
        });
        hint(
            ui,
            "Extremes, ranges, hot spots, curves of parts and exports leave out what is blanked. \
             The Sets tab names a selection.",
        );
    }

    fn by_ids(&mut self, ui: &mut Ui, frame: &Frame, selection: &mut Selecting) {
        let field = search_box(ui, &mut self.ids, "Select by ids", "100..200, 305");
        if field.changed() {
            self.mistake = None;
        }
        if entered(&field) {
            match listed(&self.ids, frame, selection.target) {
                Ok(wanted) => selection.ask(wanted, selection.combine),
                Err(mistake) => self.mistake = Some(mistake),
            }
        }
    }

    fn by_value(&mut self, ui: &mut Ui, frame: &Frame, selection: &mut Selecting) {
        let (Some(fringe), Some([min, max])) = (&frame.fringe, &frame.extremes) else {
            return;
        };
        self.values.take_if(|(label, _)| *label != fringe.label);
        let suggested = [min.value.midpoint(max.value), max.value];
        let mut span = self.values.as_ref().map_or(suggested, |(_, span)| *span);
        row(ui, "Values", |ui| {
            span_fields(
                ui,
                "Selected value",
                &mut span,
                (max.value - min.value).max(f64::MIN_POSITIVE),
                &fringe.unit,
            )
        });
        if span != suggested {
            self.values = Some((fringe.label.clone(), span));
        }
        if row(ui, "", |ui| ui.button("Select by value"))
            .on_hover_text("Before averaging")
            .clicked()
        {
            selection.ask(Wanted::Values(span), selection.combine);
        }
    }
}

/// Bare ids are those of what is being selected.
fn listed(text: &str, frame: &Frame, target: Target) -> Result<Wanted, String> {
    let ids = text.parse::<IdRanges>();
    match (target, ids) {
        (Target::Parts, Ok(ids)) => {
            let parts = frame
                .run
                .parts
                .iter()
                .enumerate()
                .filter(|(_, part)| ids.contains(part.id));
            Ok(Wanted::Parts(parts.map(|(index, _)| index).collect()))
        }
        (Target::Nodes, Ok(ids)) => format!("node {ids}").parse().map(Wanted::Listed),
        _ => text.parse::<EntitySet>().map(Wanted::Listed),
    }
}

fn from_the_selection(ui: &mut Ui, selection: &mut Selecting) {
    type Rule = fn(std::sync::Arc<fringeview_scene::Chosen>) -> Wanted;
    let rules: [(&str, &str, Rule); 2] = [
        (
            "Attached",
            "All that is connected to the selection through nodes",
            Wanted::Attached,
        ),
        (
            "Adjacent",
            "One more row of elements around the selection",
            Wanted::Neighbours,
        ),
    ];
    for (name, help, rule) in rules {
        let button = ui
            .add_enabled(selection.chosen.is_some(), Button::new(name))
            .on_hover_text(help);
        if let Some(chosen) = selection.chosen.clone().filter(|_| button.clicked()) {
            selection.ask(rule(chosen), Combine::Add);
        }
    }
}
