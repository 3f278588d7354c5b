//! The one search box, which finds commands, tools, fields, parts, curves and named views.

use egui::{Align, Align2, Button, Context, Key, Layout, Modifiers, RichText};
use fringeview_scene::field_heading;
use fringeview_view::Trace;

use super::PictureSource;
use crate::ui::action::Action;
use crate::ui::commands::COMMANDS;
use crate::ui::style;
use crate::ui::tools::Tool;
use crate::ui::widgets::{Reply, has_words, hint, search_box};

const MOST_SHOWN: usize = 12;
/// Only so many of the curves that are found are ranked.
const MOST_CURVES: usize = 500;
const WIDTH: f32 = 520.0;

#[derive(Default)]
pub(in crate::ui) struct Search {
    text: String,
    /// The text that `found` answers, and whether the curves had been listed by then.
    searched: Option<(String, bool)>,
    found: Vec<Entry>,
    chosen: usize,
}

struct Entry {
    name: String,
    kind: &'static str,
    action: Action,
}

impl Search {
    pub fn show(&mut self, context: &Context, source: PictureSource) -> Reply<Action> {
        let id = egui::Id::unique("search");
        let area = egui::Modal::default_area(id).anchor(Align2::CENTER_TOP, [0.0, 60.0]);
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(8);
        let shown = egui::Modal::new(id)
            .area(area)
            .frame(frame)
            .show(context, |ui| {
                ui.set_width(WIDTH);
                let pressed =
                    |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key));
                let (down, up, mut is_confirmed) = (
                    pressed(Key::ArrowDown),
                    pressed(Key::ArrowUp),
                    pressed(Key::Enter) > 0,
                );
                search_box(
                    ui,
                    &mut self.text,
                    "Search text",
                    "Commands, tools, fields, parts, curves",
                )
                .request_focus();
                let question = Some((self.text.clone(), source.contents.curve_tree().is_some()));
                if self.searched != question {
                    (self.found, self.chosen, self.searched) =
                        (find(&self.text, source), 0, question);
                }
                self.chosen = (self.chosen + down)
                    .saturating_sub(up)
                    .min(self.found.len().saturating_sub(1));
                ui.add_space(style::GAP);
                ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                    for (index, Entry { name, kind, action }) in self.found.iter().enumerate() {
                        let key = action.key_name(context);
                        let remark =
                            RichText::new(if key.is_empty() { kind } else { key.as_str() })
                                .small()
                                .weak();
                        let entry = ui.add(
                            Button::selectable(index == self.chosen, name)
                                .right_text(remark)
                                .truncate(),
                        );
                        if entry.accessible_name(format!("Found {name}")).clicked() {
                            (self.chosen, is_confirmed) = (index, true);
                        }
                    }
                });
                if self.found.is_empty() {
                    hint(ui, "Nothing has these words.");
                }
                self.found
                    .get(self.chosen)
                    .filter(|_| is_confirmed)
                    .map(|entry| entry.action.clone())
            });
        match shown.inner.clone() {
            Some(action) => Reply::Confirmed(action),
            None if shown.should_close() => Reply::Dismissed,
            None => Reply::Pending,
        }
    }
}

/// A name that is the text comes first, then those that start with it, then those that have it.
fn find(text: &str, source: PictureSource) -> Vec<Entry> {
    let (model, run, mut found) = (
        source.contents.model(),
        source.layout.settings().run,
        Vec::new(),
    );
    let mut offer = |name: &str, keywords: &str, kind, action: &dyn Fn() -> Action| {
        if has_words(&format!("{name} {keywords} {kind}"), text) {
            found.push(Entry {
                name: name.into(),
                kind,
                action: action(),
            });
        }
    };
    for tool in Tool::all_for(source.contents) {
        offer(tool.words().name, tool.words().keywords, "tool", &|| {
            Action::OpenTool(tool)
        });
    }
    for (index, named) in source.layout.named_views.iter().enumerate() {
        offer(&named.name, "", "named view", &|| Action::Recall(index));
    }
    for field in model.fields() {
        offer(&field_heading(field), &field.name, "field", &|| {
            Action::Fringe(field.name.clone())
        });
    }
    for (_, action, name) in COMMANDS
        .iter()
        .filter(|(_, action, _)| *action != Action::Search)
    {
        offer(name, "", "command", &|| action.clone());
    }
    for (index, part) in model.parts().iter().enumerate() {
        offer(
            format!("{} {}", part.id, part.name).trim_end(),
            "",
            "part",
            &|| Action::GoToPart(index),
        );
    }
    if let Some(tree) = source.contents.curve_tree() {
        let search = text
            .split_whitespace()
            .filter(|word| *word != "curve")
            .collect::<Vec<_>>()
            .join(" ");
        for curve in tree.find(&search).into_iter().take(MOST_CURVES) {
            let action = Action::Plot(vec![Trace::of_run(run, tree.source(curve))]);
            found.push(Entry {
                name: tree.label(curve),
                kind: "curve",
                action,
            });
        }
    }
    let text = text.trim().to_lowercase();
    found.dedup_by(|one, other| one.action == other.action);
    found.sort_by_cached_key(|entry| {
        let name = entry.name.to_lowercase();
        (
            name != text,
            !name.starts_with(&text),
            !has_words(&name, &text),
        )
    });
    found.truncate(MOST_SHOWN);
    found
}
