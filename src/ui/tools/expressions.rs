//! The user's own fields. A mistake is marked in the formula as it is typed.

use egui::text::{LayoutJob, TextFormat};
use egui::{Button, Stroke, TextEdit, Ui};
use fringeview_analysis::{Expression, displacement_field};
use fringeview_model::{Field, Model};
use fringeview_scene::{readable, with_formulas};
use fringeview_view::Settings;

use crate::ui::documents::Contents;
use crate::ui::widgets::{drop_down, entered, hint, remark, removable, row, search_box};

#[derive(Default)]
pub(super) struct ExpressionsPanel {
    draft: Expression,
}

impl ExpressionsPanel {
    pub fn show(&mut self, ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
        self.list(ui, contents, settings);
        usual_fields(ui, contents.model(), settings);
        // A field that is being redefined sees only those that come before it.
        let known = &settings.expressions;
        let place = known
            .iter()
            .position(|expression| expression.name == self.draft.name.trim())
            .unwrap_or(known.len());
        let model = if place < known.len() {
            with_formulas(contents.active_source(), &known[..place])
        } else {
            contents.model().clone()
        };

        row(ui, "Name", |ui| {
            search_box(ui, &mut self.draft.name, "Field name", "utilisation")
        });
        let is_entered = formula_field(ui, &mut self.draft.formula, &model);
        let draft = Expression {
            name: self.draft.name.trim().into(),
            formula: self.draft.formula.clone(),
        };
        let is_taken = model.find_field(&draft.name).is_ok();
        let mistake = draft
            .mistake(&model)
            .map(|mistake| mistake.message)
            .or(is_taken.then(|| "The file has a field of that name.".into()));
        if let Some(mistake) = mistake
            .as_ref()
            .filter(|_| !draft.formula.trim().is_empty())
        {
            remark(ui, mistake, ui.visuals().error_fg_color);
        }
        let is_ready = mistake.is_none() && !draft.name.is_empty();
        let clicked = ui
            .add_enabled(
                is_ready,
                Button::new(if place < known.len() {
                    "Redefine"
                } else {
                    "Add the field"
                }),
            )
            .clicked();
        if let Some(Ok(extended)) =
            (is_ready && (clicked || is_entered)).then(|| draft.added_to(&model))
        {
            if let Some(field) = extended.fields().last() {
                settings.choose_field(field);
            }
            let expressions = &mut settings.expressions;
            expressions.splice(place..expressions.len().min(place + 1), [draft]);
            self.draft = Expression::default();
        }
    }

    fn list(&mut self, ui: &mut Ui, contents: &Contents, settings: &mut Settings) {
        let model = contents.model();
        settings.expressions.retain(|expression| {
            let removed = removable(
                ui,
                format!("{} = {}", expression.name, expression.formula),
                |ui| {
                    if ui.small_button("Edit").clicked() {
                        self.draft = expression.clone();
                    }
                    if model.find_field(&expression.name).is_err() {
                        ui.colored_label(ui.visuals().error_fg_color, "fails");
                    }
                },
            );
            if let Ok(index) = model.find_field(&expression.name) {
                for method in &model.fields()[index].methods {
                    hint(ui, method);
                }
            }
            settings
                .fringe
                .field
                .take_if(|name| removed && *name == expression.name);
            !removed
        });
    }
}

/// Offers what is most often derived from the displacement, and from the fringe.
fn usual_fields(ui: &mut Ui, model: &Model, settings: &mut Settings) {
    let mut offers = Vec::new();
    let mut offer = |name: String, function: &str, operand: &Field| {
        let is_word = operand.name.starts_with(char::is_alphabetic)
            && operand
                .name
                .chars()
                .all(|letter| letter.is_alphanumeric() || letter == '_');
        let formula = if is_word {
            format!("{function}({})", operand.name)
        } else {
            format!("{function}(\"{}\")", operand.name)
        };
        offers.push(Expression { name, formula });
    };
    if let Some(displacement) = displacement_field(model) {
        for strain in ["green_strain", "small_strain"] {
            offer(strain.into(), strain, &model.fields()[displacement]);
        }
    }
    if let Some(field) = settings.fringe.field_in(model) {
        for (name, function) in [
            ("gradient", "grad"),
            ("divergence", "div"),
            ("vorticity", "curl"),
            ("Q", "q_criterion"),
        ] {
            offer(format!("{name} of {}", field.name), function, field);
        }
    }
    offers.retain(|offer| model.find_field(&offer.name).is_err() && offer.mistake(model).is_none());
    let entries = |ui: &mut Ui| {
        for offer in &offers {
            if ui
                .selectable_label(false, readable(&offer.name))
                .on_hover_text(&offer.formula)
                .clicked()
                && let Some(field) = offer
                    .added_to(model)
                    .ok()
                    .as_ref()
                    .and_then(|extended| extended.fields().last())
            {
                settings.choose_field(field);
                settings.expressions.push(offer.clone());
            }
        }
    };
    if !offers.is_empty() {
        row(ui, "Derive", |ui| {
            drop_down(ui, "Derive a field", "Gradient, strain…", entries)
        });
    }
}

/// Returns whether Enter was pressed in it.
fn formula_field(ui: &mut Ui, formula: &mut String, model: &Model) -> bool {
    let mut mark_mistake = |ui: &Ui, text: &dyn egui::TextBuffer, _: f32| {
        let (text, red) = (text.as_str(), ui.visuals().error_fg_color);
        let place = Expression {
            name: String::new(),
            formula: text.into(),
        }
        .mistake(model)
        .map_or(0..0, |mistake| mistake.place);
        let plain = TextFormat::simple(
            egui::TextStyle::Body.resolve(ui.style()),
            ui.visuals().text_color(),
        );
        let wrong = TextFormat {
            color: red,
            underline: Stroke::new(1.5, red),
            ..plain.clone()
        };
        let mut job = LayoutJob::default();
        for (piece, format) in [
            (&text[..place.start], &plain),
            (&text[place.clone()], &wrong),
            (&text[place.end..], &plain),
        ] {
            job.append(piece, 0.0, format.clone());
        }
        ui.painter().layout_job(job)
    };
    let field = TextEdit::singleline(formula)
        .hint_text("stress.von_mises / 355")
        .desired_width(f32::INFINITY)
        .layouter(&mut mark_mistake);
    let help = "+ - * / ^ < >, abs, sqrt, min, max, exp, ln, log10, sin, cos, tan, atan2, time, \
        pi; vector, mag, dot, cross; grad, div, curl, q_criterion, small_strain, green_strain; \
        at_nodes, at_elements. Put other names in double quotes.";
    entered(&ui.add(field).accessible_name("Formula").on_hover_text(help))
}
