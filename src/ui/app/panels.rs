//! Lays out the panels.

use egui::{CentralPanel, Context, Frame, Panel, Ui};
use fringeview_view::Probes;
use lucide_icons::Icon;

use super::App;
use crate::render::colour;
use crate::ui::action::Action;
use crate::ui::documents::{Document, Subject};
use crate::ui::panels::{chips, crash_offer, notices, start, timeline, toolbar};
use crate::ui::style;
use crate::ui::tools::Tool;
use crate::ui::widgets::small_icon;

/// The side panels leave the views at least this wide, and the strip leaves them this high.
const LEAST_VIEW: [f32; 2] = [400.0, 290.0];
/// With both the strip and the table under them, the views yield down to this height.
const LEAST_CROWDED_VIEW: f32 = 210.0;
const LEAST_STRIP_HEIGHT: f32 = 150.0;
const LEAST_TABLE_HEIGHT: f32 = 120.0;
const LEAST_LISTS_WIDTH: f32 = 230.0;
const LEAST_TOOL_WIDTH: f32 = 290.0;
const RAIL_WIDTH: f32 = 37.0;

impl App {
    pub(super) fn show_panels(&mut self, ui: &mut Ui, actions: &mut Vec<Action>) {
        let is_offering = self.is_offering();
        let preferences = &mut self.store.preferences;
        Panel::top("toolbar")
            .frame(style::bar(ui))
            .show(ui, |ui| match &mut self.document {
                Some(document) => toolbar::show(ui, &mut document.desk(actions), preferences),
                None => toolbar::show_menus(ui, preferences, actions),
            });
        Panel::bottom("status")
            .frame(style::bar(ui))
            .show(ui, |ui| {
                self.status.show_bar(ui, self.document.as_ref(), actions)
            });
        if is_offering {
            Panel::top("crash offer")
                .frame(style::bar(ui))
                .show(ui, |ui| {
                    crash_offer::show(ui, &self.recovery.offered, actions)
                });
        }
        let Some(mut document) = self.document.take() else {
            CentralPanel::default_margins().show(ui, |ui| {
                start::show(
                    ui,
                    preferences,
                    &self.desktop_offer,
                    &mut self.thumbnails,
                    actions,
                )
            });
            return;
        };
        if let Some(change) = &self.outdated {
            Panel::top("outdated")
                .frame(style::bar(ui))
                .show(ui, |ui| notices::offer_reload(ui, change, actions));
        }
        document.layout.settings_mut().theme = preferences.theme;
        document.focus.hovered_part = None;
        let (gesture, has_mesh) = (document.focus.gesture, document.contents.has_mesh);
        let source = document.contents.source();
        let is_only_curves = source.has_curves() && source.own_fields().is_empty();
        if !has_mesh && !is_only_curves {
            Panel::top("no mesh").frame(style::bar(ui)).show(ui, |ui| {
                notices::ask_for_mesh(ui, &document.contents, actions)
            });
        }
        let probes: Vec<Probes> = document
            .layout
            .views
            .iter()
            .map(|view| view.probes.clone())
            .collect();
        self.show_side_panels(ui, &mut document, actions);
        if document.focus.gesture != gesture {
            document.drop_unfinished_measure();
        }
        self.status.report(document.refresh());
        if has_mesh {
            self.show_views(ui, &mut document, &probes, actions);
        } else {
            CentralPanel::no_frame().show(ui, |ui| {
                self.strip
                    .show(ui, ui.max_rect(), None, &mut document.desk(actions))
            });
        }
        if !ui.input(|input| input.pointer.any_down() || input.is_scrolling()) {
            document.record();
        }
        self.document = Some(document);
    }

    fn show_side_panels(
        &mut self,
        ui: &mut Ui,
        document: &mut Document,
        actions: &mut Vec<Action>,
    ) {
        let (sizes, desk) = (
            &mut self.store.preferences.layout,
            &mut document.desk(actions),
        );
        let beside = RAIL_WIDTH + LEAST_VIEW[0] + self.tools.open.map_or(0.0, |_| LEAST_TOOL_WIDTH);
        let widths =
            LEAST_LISTS_WIDTH..=(ui.available_width() - beside).clamp(LEAST_LISTS_WIDTH, 520.0);
        let lists = Panel::left("lists")
            .default_size(sizes.parts_width)
            .size_range(widths)
            .frame(style::side(ui));
        sizes.parts_width = lists
            .show(ui, |ui| self.lists.show(ui, desk))
            .response
            .rect
            .width();
        if desk.contents.has_mesh && desk.contents.model().state_count() > 0 {
            Panel::bottom("timeline")
                .frame(style::bar(ui))
                .show(ui, |ui| timeline::show(ui, &mut self.playback, desk));
        }
        let before = self.tools.open;
        if let Some(tool) = self.tools.open {
            let widths = LEAST_TOOL_WIDTH
                ..=(ui.available_width() - RAIL_WIDTH - LEAST_VIEW[0])
                    .clamp(LEAST_TOOL_WIDTH, 520.0);
            let panel = Panel::right("tool")
                .default_size(sizes.tools_width)
                .size_range(widths)
                .frame(style::side(ui));
            sizes.tools_width = panel
                .show(ui, |ui| self.tools.show(ui, tool, desk))
                .response
                .rect
                .width();
        }
        let rail = Panel::right("rail")
            .resizable(false)
            .exact_size(RAIL_WIDTH)
            .frame(style::side(ui).inner_margin(4));
        rail.show(ui, |ui| self.tools.show_rail(ui, desk.contents));
        if self.tools.open != before {
            sizes.open_tools = self
                .tools
                .open
                .iter()
                .map(|tool| tool.words().name.into())
                .collect();
        }
    }

    /// `probes` are those that each view had before any panel was shown.
    fn show_views(
        &mut self,
        ui: &mut Ui,
        document: &mut Document,
        probes: &[Probes],
        actions: &mut Vec<Action>,
    ) {
        let asked_for = document.layout.clone();
        let frame = style::bar(ui).fill(colour(document.settings().theme.background()));
        Panel::top("chips")
            .show_separator_line(false)
            .frame(frame)
            .show(ui, |ui| chips::show(ui, &mut document.desk(actions)));
        let has_table = document.layout.settings().table.shown;
        let has_strip = document.layout.views[0].plot.shown;
        if has_table {
            self.show_table(ui, has_strip, document, actions);
        }
        if has_strip {
            self.show_strip(ui, has_table, document, actions);
        }
        CentralPanel::no_frame().show(ui, |ui| {
            self.view
                .show(ui, document, self.store.preferences.mouse, actions)
        });
        self.playback
            .advance(ui.ctx(), &document.contents, document.layout.settings_mut());
        for (view, before) in probes.iter().enumerate() {
            if document.layout.views[view].probes != *before {
                document.layout.carry_curves(view, before);
            }
        }
        if document.layout != asked_for || document.focus.selection.is_waiting() {
            ui.ctx().request_repaint();
        }
        self.keep_thumbnail(ui.ctx(), document);
    }

    /// A panel that shares the room has an id of its own, so it gets its height back afterwards.
    fn show_table(
        &mut self,
        ui: &mut Ui,
        is_crowded: bool,
        document: &mut Document,
        actions: &mut Vec<Action>,
    ) {
        let (most, share) = match is_crowded {
            true => (
                ui.available_height() - LEAST_CROWDED_VIEW - LEAST_STRIP_HEIGHT,
                0.25,
            ),
            false => (ui.available_height() - LEAST_VIEW[1], 0.35),
        };
        let panel = Panel::bottom(if is_crowded { "crowded table" } else { "table" })
            .resizable(true)
            .default_size(share * ui.available_height())
            .size_range(LEAST_TABLE_HEIGHT..=most.max(LEAST_TABLE_HEIGHT))
            .frame(style::bar(ui));
        panel.show(ui, |ui| {
            self.part_table.show(ui, &mut document.desk(actions))
        });
    }

    fn show_strip(
        &mut self,
        ui: &mut Ui,
        is_crowded: bool,
        document: &mut Document,
        actions: &mut Vec<Action>,
    ) {
        let height = &mut self.store.preferences.layout.plot_height;
        let (name, least_view) = match is_crowded {
            true => ("crowded strip", LEAST_CROWDED_VIEW),
            false => ("strip", LEAST_VIEW[1]),
        };
        let heights =
            LEAST_STRIP_HEIGHT..=(ui.available_height() - least_view).max(LEAST_STRIP_HEIGHT);
        let panel = Panel::bottom(name)
            .resizable(true)
            .default_size(*height)
            .size_range(heights)
            .frame(Frame::NONE);
        let shown = panel.show(ui, |ui| {
            let (rect, _) = ui.allocate_exact_size(ui.available_size(), egui::Sense::hover());
            self.strip.show(ui, rect, None, &mut document.desk(actions));
            let corner = egui::UiBuilder::new()
                .max_rect(rect.shrink(2.0))
                .layout(egui::Layout::top_down(egui::Align::RIGHT));
            let ui = &mut ui.new_child(corner);
            if small_icon(ui, Icon::X, "Close the curves").clicked() {
                actions.push(Action::TogglePlot);
            }
            if small_icon(ui, Icon::Ellipsis, "Filter, combine and save the curves").clicked() {
                document.focus.chart = None;
                actions.push(Action::OpenTool(Tool::Chart));
            }
        });
        if !is_crowded {
            *height = shown.response.rect.height();
        }
    }

    fn keep_thumbnail(&mut self, context: &Context, document: &Document) {
        let (contents, settings) = (&document.contents, document.settings());
        let is_covered = self.dialog.is_some()
            || self.opening.is_some()
            || self.status.has_messages()
            || context.any_popup_open()
            || document.focus.pointed.is_some()
            || !document.focus.selection.is_empty();
        let is_at_rest = contents.views.are_current()
            && contents.frame().is_some()
            && !self.playback.playing
            && !self.view.is_moving(context);
        let is_of_file = contents.subject != Subject::Demo && settings.run == 0;
        let subject = (is_at_rest && is_of_file && !is_covered)
            .then(|| format!("{:?} {}", settings.fringe.field, settings.state));
        self.thumbnails.keep_up(
            context,
            contents.source().path(),
            subject,
            self.view.viewport.model_rect(),
            &self.store.preferences.recent,
        );
    }
}
