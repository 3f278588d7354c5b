//! The tree of a run's curves. A click plots a curve or takes it away, and the tree stays as it is.

use std::collections::BTreeSet;
use std::sync::Arc;

use egui::{Align, Button, Layout, RichText, ScrollArea, Ui};
use fringeview_view::Trace;
use lucide_icons::Icon;

use super::Desk;
use crate::render::curve_colour;
use crate::ui::action::Action;
use crate::ui::documents::CurveTree;
use crate::ui::style;
use crate::ui::widgets::{grouped, hint, search_box};

/// More curves than this are not plotted at one click.
const MOST_AT_ONCE: usize = 64;
/// With no more curves than this, the tree starts open.
const FEW_CURVES: usize = 24;
const INDENT: f32 = 12.0;

#[derive(Default)]
pub(super) struct CurveList {
    search: String,
    /// The branches that the user has opened, or closed where they start open.
    toggled: BTreeSet<String>,
    /// The search and the tree that `found` and `lines` answer.
    searched: Option<(String, Arc<CurveTree>)>,
    /// Each is an entity and one of its variables.
    found: Vec<[usize; 2]>,
    lines: Vec<Line>,
    /// The curve where a Shift-click's run starts.
    anchor: Option<[usize; 2]>,
}

enum Line {
    Branch {
        key: String,
        label: String,
        count: usize,
        depth: usize,
        is_open: bool,
    },
    Curve {
        curve: [usize; 2],
        depth: usize,
    },
}

impl CurveList {
    pub fn show(&mut self, ui: &mut Ui, tree: &Arc<CurveTree>, desk: &mut Desk) {
        if search_box(
            ui,
            &mut self.search,
            "Search curves",
            "Search: matsum sill energy",
        )
        .changed()
        {
            self.toggled.clear();
        }
        if self
            .searched
            .as_ref()
            .is_none_or(|(search, known)| *search != self.search || !Arc::ptr_eq(known, tree))
        {
            self.searched = Some((self.search.clone(), tree.clone()));
            (self.found, self.anchor) = (tree.find(&self.search), None);
            self.lay_out(tree);
        }
        self.buttons(ui, tree, desk);
        if self.found.is_empty() {
            return hint(ui, "No curve has these words.");
        }
        let mut toggled = None;
        style::well(ui).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let list = ScrollArea::vertical()
                .auto_shrink(false)
                .min_scrolled_height(0.0);
            list.show_rows(ui, style::ROW, self.lines.len(), |ui, rows| {
                ui.with_layout(Layout::top_down_justified(Align::LEFT), |ui| {
                    for row in rows {
                        match self.lines[row] {
                            Line::Curve { curve, depth } => {
                                self.curve_row(ui, tree, curve, depth, desk)
                            }
                            ref branch => toggled = branch_row(ui, branch).or(toggled.take()),
                        }
                    }
                });
            });
        });
        if let Some(key) = toggled {
            self.toggled = &self.toggled ^ &[key].into();
            self.lay_out(tree);
        }
    }

    fn buttons(&self, ui: &mut Ui, tree: &CurveTree, desk: &mut Desk) {
        let run = desk.layout.settings().run;
        let plot = desk.layout.plot_mut(desk.focus.chart);
        ui.horizontal(|ui| {
            let can_plot = (1..=MOST_AT_ONCE).contains(&self.found.len());
            let all = ui.add_enabled(
                can_plot,
                Button::new(format!("Plot all {}", grouped(self.found.len()))),
            );
            let all = all.accessible_name("Plot all that are found");
            if all
                .on_disabled_hover_text(format!("Search for at most {MOST_AT_ONCE}"))
                .clicked()
            {
                let traces = self
                    .found
                    .iter()
                    .map(|&curve| Trace::of_run(run, tree.source(curve)));
                desk.actions.push(Action::Plot(traces.collect()));
            }
            if ui
                .add_enabled(!plot.curves.is_empty(), Button::new("Clear the chart"))
                .clicked()
            {
                (plot.curves, plot.against) = (Vec::new(), None);
            }
        });
    }

    /// A search shows all that it finds.
    fn lay_out(&mut self, tree: &CurveTree) {
        let starts_open = !self.search.trim().is_empty() || self.found.len() <= FEW_CURVES;
        let mut lines = Vec::new();
        let branch = |key: String, label: &str, count: usize, depth: usize, starts_open: bool| {
            let is_open = starts_open != self.toggled.contains(&key);
            (
                Line::Branch {
                    key,
                    label: label.into(),
                    count,
                    depth,
                    is_open,
                },
                is_open,
            )
        };
        for database in &tree.databases {
            let [start, end] = [database.entities.start, database.entities.end]
                .map(|entity| self.found.partition_point(|curve| curve[0] < entity));
            if start == end {
                continue;
            }
            let is_alone = tree.databases.len() == 1;
            let (line, is_open) = branch(
                database.name.clone(),
                &database.name,
                end - start,
                0,
                starts_open || is_alone,
            );
            lines.push(line);
            for curves in self.found[start..end]
                .chunk_by(|one, next| one[0] == next[0])
                .filter(|_| is_open)
            {
                let (entity, mut depth) = (&tree.entities[curves[0][0]], 1);
                if !entity.label.is_empty() {
                    let is_alone = database.entities.len() == 1;
                    let (line, is_open) = branch(
                        entity.owner.clone(),
                        &entity.label,
                        curves.len(),
                        1,
                        starts_open || is_alone,
                    );
                    lines.push(line);
                    if !is_open {
                        continue;
                    }
                    depth = 2;
                }
                lines.extend(curves.iter().map(|&curve| Line::Curve { curve, depth }));
            }
        }
        self.lines = lines;
    }

    fn curve_row(
        &mut self,
        ui: &mut Ui,
        tree: &CurveTree,
        curve: [usize; 2],
        depth: usize,
        desk: &mut Desk,
    ) {
        let (run, source) = (desk.layout.settings().run, tree.source(curve));
        let plot = desk.layout.plot_mut(desk.focus.chart);
        let plotted = plot
            .curves
            .iter()
            .position(|trace| trace.source == source && trace.run == run);
        let mark = match plotted {
            Some(number) => style::icon(Icon::SquareCheck, style::BODY).color(curve_colour(number)),
            None => style::icon(Icon::Square, style::BODY).weak(),
        };
        let name = RichText::new(&tree.entities[curve[0]].variables[curve[1]]);
        if !ui
            .add(line_button(depth, mark, name))
            .accessible_name(tree.label(curve))
            .clicked()
        {
            return;
        }
        let anchor = self
            .anchor
            .replace(curve)
            .filter(|_| ui.input(|input| input.modifiers.shift));
        if let (None, Some(number)) = (anchor, plotted) {
            return plot.remove(number);
        }
        let span = curve.min(anchor.unwrap_or(curve))..=curve.max(anchor.unwrap_or(curve));
        let wanted = self.lines.iter().filter_map(|line| match line {
            Line::Curve { curve, .. } if span.contains(curve) => {
                Some(Trace::of_run(run, tree.source(*curve)))
            }
            _ => None,
        });
        desk.actions
            .push(Action::Plot(wanted.take(MOST_AT_ONCE).collect()));
    }
}

fn line_button(depth: usize, mark: RichText, name: RichText) -> Button<'static> {
    use egui::AtomExt;
    let indent = egui::Atom::default().atom_size(egui::vec2(INDENT * depth as f32, 0.0));
    Button::selectable(false, (indent, mark, name.atom_shrink(true))).truncate()
}

/// Returns the key of a branch that was clicked.
fn branch_row(ui: &mut Ui, line: &Line) -> Option<String> {
    let Line::Branch {
        key,
        label,
        count,
        depth,
        is_open,
    } = line
    else {
        return None;
    };
    let arrow = style::icon(
        if *is_open {
            Icon::ChevronDown
        } else {
            Icon::ChevronRight
        },
        style::BODY,
    )
    .weak();
    let name = if *depth == 0 {
        style::title(label)
    } else {
        RichText::new(label)
    };
    let button =
        line_button(*depth, arrow, name).right_text(RichText::new(grouped(*count)).small().weak());
    let response = ui.add(button).accessible_name(format!("Curves of {key}"));
    let response = if *depth > 0 {
        response.on_hover_text(label)
    } else {
        response
    };
    response.clicked().then(|| key.clone())
}
