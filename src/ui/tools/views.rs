//! The layout of views and charts, and the named views.

use egui::{Button, Ui};
use fringeview_model::Choice;
use fringeview_view::{Arrangement, Layout};
use lucide_icons::Icon;

use crate::ui::action::Action;
use crate::ui::panels::Desk;
use crate::ui::widgets::{entered, hint, search_box, segments, small_icon, subheading};

#[derive(Default)]
pub(super) struct ViewsPanel {
    name: String,
}

impl ViewsPanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        layout_rows(ui, desk.layout, desk.actions);
        subheading(ui, "Named views");
        let mut count = 0;
        desk.layout.named_views.retain(|named| {
            let recall = Action::Recall(count);
            count += 1;
            let row = |ui: &mut Ui| {
                let button = Button::new(&named.name)
                    .right_text(recall.key_name(ui.ctx()))
                    .truncate();
                let size = [
                    ui.available_width()
                        - ui.spacing().interact_size.y
                        - ui.spacing().item_spacing.x,
                    0.0,
                ];
                if ui
                    .add_sized(size, button)
                    .accessible_name(format!("Recall {}", named.name))
                    .clicked()
                {
                    desk.actions.push(recall);
                }
                !small_icon(ui, Icon::X, &format!("Remove {}", named.name)).clicked()
            };
            ui.horizontal(row).inner
        });
        let field = search_box(
            ui,
            &mut self.name,
            "Name of the view",
            "Name this view, and press Enter",
        );
        if entered(&field) && !self.name.trim().is_empty() {
            desk.layout
                .name_view(std::mem::take(&mut self.name).trim(), desk.contents.model());
        }
        hint(
            ui,
            "A named view keeps the camera, the time, the fringe and all tools. \
             The view file keeps them all.",
        );
    }
}

pub(in crate::ui) fn layout_rows(ui: &mut Ui, layout: &mut Layout, actions: &mut Vec<Action>) {
    ui.horizontal(|ui| {
        for action in [Action::AddView, Action::AddChart] {
            let button = ui.add_enabled(
                layout.pane_count() < Layout::MOST_PANES,
                Button::new(action.name()),
            );
            if button
                .on_disabled_hover_text("A layout has up to four views and charts")
                .clicked()
            {
                actions.push(action);
            }
        }
    });
    if layout.pane_count() > 1 {
        let arrangements: Vec<_> = Arrangement::all()
            .map(|arrangement| (arrangement, arrangement.label()))
            .collect();
        segments(ui, &mut layout.arrangement, &arrangements);
    }
    if layout.views.len() > 1 {
        let links = &mut layout.links;
        ui.checkbox(&mut links.camera, "Link the camera");
        ui.checkbox(&mut links.time, "Link the time");
        ui.checkbox(&mut links.legend, "Link the fringe and legend");
        ui.checkbox(&mut links.tools, "Link parts and tools");
    }
}
