//! The row over the views: a chip for all that changes the picture or the numbers, and the
//! selection.

use egui::{Align, Button, Layout, RichText, Ui};
use fringeview_analysis::{Averaging, Axes};
use fringeview_model::Choice;
use fringeview_scene::field_heading;
use fringeview_view::{Cracks, DeformBy, Parts, RangeMode, Settings, short};
use glam::DVec3;
use lucide_icons::Icon;

use super::Desk;
use crate::ui::action::Action;
use crate::ui::documents::Contents;
use crate::ui::style;
use crate::ui::tools::Tool;
use crate::ui::widgets::{counted, grouped, small_icon};

struct Chip {
    text: String,
    /// A click on the text opens this.
    tool: Option<Tool>,
    remove: Box<dyn Fn(&mut Settings)>,
}

#[derive(Default)]
struct Chips(Vec<Chip>);

impl Chips {
    fn add(
        &mut self,
        is_on: bool,
        text: impl Into<String>,
        tool: impl Into<Option<Tool>>,
        remove: impl Fn(&mut Settings) + 'static,
    ) {
        if is_on {
            self.0.push(Chip {
                text: text.into(),
                tool: tool.into(),
                remove: Box::new(remove),
            });
        }
    }

    fn of_what_is_shown(&mut self, contents: &Contents, settings: &Settings) {
        let (parts, all) = (&settings.parts, contents.model().parts());
        let hidden = all.iter().filter(|part| !parts.is_shown(part.id)).count();
        let text = match parts.only {
            Some(_) => format!("Only {}", counted(all.len() - hidden, "part")),
            None => format!("{} hidden", counted(hidden, "part")),
        };
        self.add(hidden > 0 || parts.only.is_some(), text, None, |view| {
            view.parts.show_all()
        });
        let blanked = contents.frame().map_or(0, |frame| frame.blanked_count);
        self.add(
            !settings.blanking.is_none(),
            format!("{} blanked", grouped(blanked)),
            Tool::Select,
            |view| view.blanking = Default::default(),
        );
        self.add(
            parts.group.is_some(),
            format!("Group {}", parts.group.as_deref().unwrap_or("")),
            None,
            |view| view.parts.group = None,
        );
        self.add(
            !parts.see_through.is_empty(),
            format!("{} see-through", parts.see_through.len()),
            Tool::Display,
            |view| {
                (view.parts.see_through, view.parts.opacity) =
                    (Default::default(), Parts::default().opacity);
            },
        );
        let length = contents
            .frame()
            .map(|frame| frame.length_unit.clone())
            .unwrap_or_default();
        for (index, plane) in settings.sections.planes.iter().enumerate() {
            let axis = DVec3::AXES
                .iter()
                .position(|&axis| axis == plane.unit_normal());
            let place = axis.map_or(format!("{}", index + 1), |axis| {
                format!("{}={}", ["x", "y", "z"][axis], length.text(plane.offset, 4))
            });
            self.add(
                true,
                format!("Section {place}"),
                Tool::Section,
                move |view| _ = view.sections.planes.remove(index),
            );
        }
        let (cracks, plain) = (&settings.cracks, Cracks::default());
        let is_filtered =
            !cracks.shown || cracks.min_width > 0.0 || cracks.statuses != plain.statuses;
        let text = if cracks.shown {
            "Some cracks hidden"
        } else {
            "Cracks hidden"
        };
        self.add(
            is_filtered && contents.model().summary.cracks.is_some(),
            text,
            Tool::Cracks,
            move |view| {
                (
                    view.cracks.shown,
                    view.cracks.min_width,
                    view.cracks.statuses,
                ) = (true, 0.0, plain.statuses.clone());
            },
        );
    }

    fn of_the_numbers(&mut self, contents: &Contents, settings: &Settings) {
        let Some(field) = settings.fringe.field_in(contents.model()) else {
            return;
        };
        let (fringe, unit) = (&settings.fringe, contents.unit());
        let span = |[low, high]: [f64; 2]| {
            format!("{} to {}", short(low * unit.factor, 4), unit.text(high, 4))
        };
        self.add(fringe.difference, "Difference", Tool::Compare, |view| {
            view.fringe.difference = false
        });
        self.add(
            fringe.envelope.is_some(),
            fringe.envelope.map_or("", Choice::label),
            None,
            |view| view.fringe.envelope = None,
        );
        let is_averaged = fringe.averaging != Averaging::None && Averaging::applies_to(field);
        self.add(is_averaged, fringe.averaging.label(), None, |view| {
            view.fringe.averaging = Averaging::None
        });
        let range = match fringe.range {
            RangeMode::Fixed(ends) => format!("Range {}", span(ends)),
            _ => "Range of all states".into(),
        };
        self.add(
            fringe.range != RangeMode::ThisState,
            range,
            Tool::Legend,
            |view| view.fringe.range = RangeMode::ThisState,
        );
        self.add(
            !settings.colours.limits.is_empty(),
            "Typed bands",
            Tool::Legend,
            |view| view.colours.limits.clear(),
        );
        self.add(
            settings.colours.logarithmic,
            "Log scale",
            Tool::Legend,
            |view| view.colours.logarithmic = false,
        );
        self.add(
            settings.threshold.is_some(),
            format!("Threshold {}", span(settings.threshold.unwrap_or_default())),
            Tool::Threshold,
            |view| view.threshold = None,
        );
    }

    fn of_the_inside(&mut self, settings: &Settings) {
        let (probes, surfaces) = (&settings.probes, &settings.grid_surfaces);
        self.add(
            !settings.iso_levels.is_empty(),
            counted(settings.iso_levels.len(), "iso-surface"),
            Tool::IsoSurface,
            |view| view.iso_levels.clear(),
        );
        self.add(
            !surfaces.is_empty(),
            counted(surfaces.len(), "grid surface"),
            Tool::Section,
            |view| view.grid_surfaces.clear(),
        );
        self.add(
            settings.streams.are_drawn(),
            "Streamlines",
            Tool::Streamlines,
            |view| view.streams = Default::default(),
        );
        self.add(
            settings.shows_the_inside() && !settings.parts.walls.is_empty(),
            counted(settings.parts.walls.len(), "wall"),
            None,
            |view| view.parts.walls.clear(),
        );
        self.add(probes.course.is_some(), "Course", Tool::Profile, |view| {
            view.probes.course = None
        });
        self.add(
            !probes.points.is_empty(),
            counted(probes.points.len(), "point"),
            Tool::Probe,
            |view| view.probes.points.clear(),
        );
    }

    fn of_what_is_added(&mut self, settings: &Settings) {
        let (deformation, copies) = (&settings.deformation, &settings.copies);
        let source = match &deformation.by {
            DeformBy::Field(name) => format!("Deformed by {name}"),
            _ => "Undeformed".into(),
        };
        self.add(
            deformation.by != DeformBy::Auto,
            source,
            Tool::Deformation,
            |view| view.deformation.by = DeformBy::Auto,
        );
        self.add(
            deformation.scale != 1.0,
            format!("Displacement ×{}", short(deformation.scale, 4)),
            Tool::Deformation,
            |view| view.deformation.scale = 1.0,
        );
        self.add(deformation.outline, "Outline", Tool::Deformation, |view| {
            view.deformation.outline = false
        });
        self.add(
            !deformation.follow.is_empty(),
            "Following",
            Tool::Follow,
            |view| view.follow(Vec::new()),
        );
        let axes = settings.fringe.axes;
        self.add(
            axes != Axes::Global,
            format!("Axes: {}", super::axes::name_of(axes).to_lowercase()),
            None,
            |view| view.fringe.axes = Axes::Global,
        );
        self.add(
            settings.parts.deleted,
            "With deleted elements",
            Tool::Display,
            |view| view.parts.deleted = false,
        );
        self.add(
            settings.parts.explode != 0.0,
            "Exploded",
            Tool::Copies,
            |view| view.parts.explode = 0.0,
        );
        self.add(
            copies.mirrors != [None; 3],
            "Mirrored",
            Tool::Copies,
            |view| view.copies.mirrors = [None; 3],
        );
        self.add(copies.periodic, "Periodic", Tool::Copies, |view| {
            view.copies.periodic = false
        });
        self.add(
            settings.arrows.field.is_some(),
            "Vector arrows",
            Tool::Arrows,
            |view| view.arrows.field = None,
        );
        self.add(
            settings.directions.field.is_some(),
            "Principal directions",
            Tool::Arrows,
            |view| view.directions.field = None,
        );
        self.add(
            settings.drawing.true_thickness,
            "True thickness",
            Tool::Display,
            |view| view.drawing.true_thickness = false,
        );
        self.add(
            settings.ghost.is_some(),
            format!("Ghost of run {}", settings.ghost.unwrap_or(0) + 1),
            Tool::Compare,
            |view| view.ghost = None,
        );
        self.add(
            settings.units != Default::default(),
            settings.units.describe(),
            Tool::Units,
            |view| view.units = Default::default(),
        );
        self.add(
            !settings.pins.is_empty(),
            counted(settings.pins.len(), "pin"),
            Tool::Probe,
            |view| view.pins.clear(),
        );
        self.add(
            !settings.measures.is_empty(),
            counted(settings.measures.len(), "measure"),
            Tool::Probe,
            |view| view.measures.clear(),
        );
    }
}

pub(in crate::ui) fn show(ui: &mut Ui, desk: &mut Desk) {
    let (settings, mut chips) = (desk.layout.settings(), Chips::default());
    chips.of_what_is_shown(desk.contents, settings);
    chips.of_the_numbers(desk.contents, settings);
    chips.of_the_inside(settings);
    chips.of_what_is_added(settings);
    ui.horizontal_wrapped(|ui| {
        ui.set_row_height(style::ROW);
        offer_fringe(ui, desk);
        offer_functions(ui, desk);
        selection(ui, desk);
        for Chip { text, tool, remove } in chips.0 {
            let fill = ui.visuals().widgets.inactive.bg_fill;
            pill(ui, fill, &text, &[], |ui| {
                let label = Button::new(RichText::new(&text).small())
                    .frame(false)
                    .truncate();
                if small_icon(ui, Icon::X, &format!("Remove {text}")).clicked() {
                    remove(desk.layout.settings_mut());
                }
                let opens = ui.add(label.sense(if tool.is_some() {
                    egui::Sense::click()
                } else {
                    egui::Sense::hover()
                }));
                desk.actions
                    .extend(tool.filter(|_| opens.clicked()).map(Action::OpenTool));
            });
        }
    });
}

/// A rounded box, filled from the right. Its width is found first, so that the row can wrap.
fn pill(
    ui: &mut Ui,
    fill: egui::Color32,
    text: &str,
    buttons: &[&str],
    content: impl FnOnce(&mut Ui),
) {
    let width_of = |text: &str| {
        ui.painter()
            .layout_no_wrap(text.into(), egui::FontId::proportional(style::SMALL), fill)
            .size()
            .x
    };
    let buttons: f32 = buttons
        .iter()
        .map(|name| width_of(name) + 4.0 * style::GAP)
        .sum();
    let width =
        (width_of(text) + buttons + style::ROW + 3.0 * style::GAP).min(ui.max_rect().width());
    let (place, _) = ui.allocate_exact_size(egui::vec2(width, style::ROW), egui::Sense::hover());
    ui.painter().rect_filled(place, 11.0, fill);
    let ui = &mut ui.new_child(
        egui::UiBuilder::new()
            .id_salt(text)
            .max_rect(place)
            .layout(Layout::right_to_left(Align::Center)),
    );
    ui.spacing_mut().item_spacing.x = 0.0;
    ui.visuals_mut().widgets.hovered.corner_radius = 11.into();
    content(ui);
}

fn offer_fringe(ui: &mut Ui, desk: &mut Desk) {
    let Some(field) = desk
        .contents
        .likely_fringe()
        .filter(|_| desk.layout.settings().fringe.field.is_none())
    else {
        return;
    };
    if offer(
        ui,
        Icon::Sparkles,
        format!("Show {}", field_heading(field)),
        "Show the likely fringe",
    ) {
        desk.actions.push(Action::FringeLikely);
    }
}

/// Nothing else in a picture of the mesh would tell that the file has functions too.
fn offer_functions(ui: &mut Ui, desk: &mut Desk) {
    let (nodes, layout) = (&desk.contents.function_nodes, &desk.layout);
    let has_curves = layout
        .charts
        .iter()
        .chain([&layout.views[0].plot])
        .any(|plot| !plot.curves.is_empty());
    if let Some(&node) = nodes.first().filter(|_| !has_curves)
        && offer(
            ui,
            Icon::AudioWaveform,
            format!("This file has {} too", counted(nodes.len(), "function")),
            "Plot a function",
        )
    {
        desk.actions.push(Action::PlotFunctions {
            node,
            keeps_others: false,
        });
    }
}

/// Returns whether it is taken.
fn offer(ui: &mut Ui, icon: Icon, text: String, name: &str) -> bool {
    let atoms = (
        style::icon(icon, style::BODY).color(egui::Color32::WHITE),
        RichText::new(text).color(egui::Color32::WHITE),
    );
    ui.add(Button::new(atoms).fill(style::ACCENT).corner_radius(11))
        .accessible_name(name)
        .clicked()
}

fn selection(ui: &mut Ui, desk: &mut Desk) {
    let selection = &mut desk.focus.selection;
    let text = match &selection.chosen {
        Some(chosen) => counted(
            chosen.count,
            if chosen.are_nodes { "node" } else { "element" },
        ),
        None if selection.parts.is_empty() => return,
        None => counted(selection.parts.len(), "part"),
    };
    let buttons = [
        ("Zoom", Action::ZoomToSelection),
        ("Only", Action::Only),
        ("Blank", Action::Blank),
    ];
    let text = format!("{text} selected");
    pill(
        ui,
        ui.visuals().selection.bg_fill,
        &text,
        &buttons.each_ref().map(|(name, _)| *name),
        |ui| {
            if small_icon(ui, Icon::X, "Drop the selection").clicked() {
                selection.clear();
            }
            for (name, action) in buttons {
                let button = Button::new(
                    RichText::new(name)
                        .small()
                        .color(ui.visuals().hyperlink_color),
                )
                .frame_when_inactive(false);
                let help = format!("{} ({})", action.name(), action.key_name(ui.ctx()));
                if ui
                    .add(button)
                    .accessible_name(action.name())
                    .on_hover_text(help)
                    .clicked()
                {
                    desk.actions.push(action);
                }
            }
            ui.label(RichText::new(&text).small());
        },
    );
}
