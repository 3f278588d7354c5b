//! The list of pins and measures, and finding an entity by its id.

use std::sync::Arc;

use egui::Ui;
use fringeview_analysis::{Axes, DistanceComponent};
use fringeview_model::{Choice, Entity};
use fringeview_scene::{Probed, Recipe, probe};
use fringeview_view::{Frame, Sampling, Settings, Trace, TraceSource, short};
use lucide_icons::Icon;

use crate::ui::action::Action;
use crate::ui::documents::{Contents, Focus, Gesture, Task};
use crate::ui::widgets::{
    entered, figures, hint, point_row, removable, row, search_box, segments, small_icon, small_menu,
};

/// The newest so many pins show their components.
const MOST_DETAILED: usize = 8;

#[derive(Default)]
pub(super) struct ProbePanel {
    search: String,
    not_found: bool,
    components: Option<Components>,
}

/// All of the field's components at some pins, which take a while to read.
struct Components {
    recipe: Arc<Recipe>,
    state: usize,
    pins: Vec<Entity>,
    task: Option<Task<Vec<Probed>>>,
    found: Vec<Probed>,
}

impl ProbePanel {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        contents: &Contents,
        settings: &mut Settings,
        focus: &mut Focus,
        actions: &mut Vec<Action>,
    ) {
        segments(
            ui,
            &mut focus.gesture,
            &[
                (Gesture::Probe, "Pin"),
                (Gesture::Point, "Point"),
                (Gesture::Distance, "Distance"),
                (Gesture::Angle, "Angle"),
            ],
        );
        let field = row(ui, "Find", |ui| {
            search_box(ui, &mut self.search, "Find by id", "120, or shell 120")
        });
        self.not_found &= !field.changed();
        let Some(frame) = contents.frame() else {
            return;
        };
        if entered(&field) {
            let found = find(frame, &self.search);
            self.not_found = found.is_empty();
            focus.sought = found.first().copied();
            settings.pins.retain(|pin| !found.contains(pin));
            settings.pins.extend(found);
        }
        if self.not_found {
            ui.colored_label(
                ui.visuals().warn_fg_color,
                "Nothing in this state has that id.",
            );
        }
        let components = self.read_components(ui, contents, settings);
        settings.pins.retain(|&entity| {
            let stays = pin_row(ui, frame, entity);
            details(ui, frame, entity, components);
            stays
        });
        point_rows(ui, contents, frame, settings, actions);
        let (run, axes) = (settings.run, settings.fringe.axes);
        if components.is_some() && axes != Axes::Global {
            hint(
                ui,
                "Places are global; components are in the fringe's axes.",
            );
        }
        settings.measures.retain(|nodes| match nodes[..] {
            [from, to] if focus.unfinished_measure.as_ref() != Some(nodes) => {
                let mut plot = |component| {
                    let source = TraceSource::Distance {
                        ends: [from, to],
                        component,
                        axes,
                    };
                    actions.push(Action::Plot(vec![Trace::of_run(run, source)]));
                };
                distance_rows(ui, frame, [from, to], axes, &mut plot)
            }
            _ => measure_row(ui, frame, nodes, |_| {}),
        });
        if let Some(note) = frame
            .measure_note
            .as_ref()
            .filter(|_| !settings.measures.is_empty())
        {
            hint(ui, note);
        }
        if settings.pins.is_empty()
            && settings.measures.is_empty()
            && settings.probes.points.is_empty()
        {
            hint(
                ui,
                "Click the model to pin or measure. Right-click it for more.",
            );
        } else if ui.button("Remove all").clicked() {
            settings.pins.clear();
            settings.measures.clear();
            settings.probes.points.clear();
        }
    }

    /// Returns the components that go with the frame on screen, as far as they have been read.
    fn read_components(
        &mut self,
        ui: &Ui,
        contents: &Contents,
        settings: &Settings,
    ) -> Option<&Components> {
        let (recipe, state) = (contents.recipe()?, contents.frame()?.state);
        let request = settings
            .fringe
            .request(settings.phase)
            .filter(|_| contents.views.are_current())?;
        let pins = &settings.pins[settings.pins.len().saturating_sub(MOST_DETAILED)..];
        if pins.is_empty() || recipe.query.as_ref()?.field().components().len() == 1 {
            return None;
        }
        self.components
            .take_if(|known| known.recipe != *recipe || known.state != state || known.pins != pins);
        let components = self.components.get_or_insert_with(|| {
            let (probed, entities) = (recipe.clone(), pins.to_vec());
            let task = Task::spawn(ui.ctx(), "Probing", move |progress| {
                probe(&probed, &request, state, &entities, progress)
            });
            Components {
                recipe: recipe.clone(),
                state,
                pins: pins.to_vec(),
                task: Some(task),
                found: Vec::new(),
            }
        });
        // A state that cannot be read says so in the view.
        if let Some(Ok(found)) = Task::take_finished(&mut components.task) {
            components.found = found;
        }
        Some(components)
    }
}

fn point_rows(
    ui: &mut Ui,
    contents: &Contents,
    frame: &Frame,
    settings: &mut Settings,
    actions: &mut Vec<Action>,
) {
    let (mut number, mut plotted) = (0, None);
    settings.probes.points.retain_mut(|point| {
        number += 1;
        let marker = frame.points.get(number - 1).zip(frame.fringe.as_ref());
        let is_removed = removable(ui, format!("point {number}"), |ui| {
            if let Some((marker, fringe)) = marker {
                plotted = small_icon(ui, Icon::ChartLine, &format!("History of point {number}"))
                    .clicked()
                    .then_some(*point)
                    .or(plotted);
                ui.label(if marker.value.is_nan() {
                    "no value".into()
                } else {
                    fringe.unit.text(marker.value, 6)
                });
            }
        });
        point_row(ui, "At", &format!("Point {number}"), point, frame);
        !is_removed
    });
    let scope = || settings.scope(contents.model(), &Default::default());
    actions.extend(
        plotted
            .and_then(|point| settings.sampled(scope(), Sampling::Point(point)))
            .map(|trace| Action::Plot(vec![trace])),
    );
}

fn details(ui: &mut Ui, frame: &Frame, entity: Entity, components: Option<&Components>) {
    let mut rows = Vec::new();
    if let Some(place) = frame.marker(entity).and_then(|marker| marker.true_place) {
        let caption = |axis: &str| {
            if entity.is_node() {
                format!("at {axis}")
            } else {
                format!("centre {axis}")
            }
        };
        rows.extend(
            ["x", "y", "z"]
                .into_iter()
                .zip(place.to_array())
                .map(|(axis, along)| (caption(axis), frame.length_unit.text(along, 7))),
        );
    }
    if let Some(Components { pins, found, .. }) = components
        && let Some(column) = pins.iter().position(|&pin| pin == entity)
    {
        let known = found.iter().filter(|row| !row.values[column].is_nan());
        rows.extend(known.map(|row| (row.label.clone(), row.unit.text(row.values[column], 6))));
    }
    figures(ui, entity, rows);
}

/// A bare id finds every node and element that has it. Of a whole label, such as `solid 1 at node
/// 17`, the first name counts.
fn find(frame: &Frame, text: &str) -> Vec<Entity> {
    let ids = &frame.mesh.ids;
    let text = text
        .split_once(" at ")
        .or(text.split_once(", "))
        .map_or(text, |(name, _)| name);
    if let Ok(id) = text.trim().parse() {
        return ids.all_with_id(id);
    }
    match text.parse() {
        Ok(entity) if ids.find(entity).is_some() => vec![entity],
        _ => Vec::new(),
    }
}

/// Returns whether the pin stays.
fn pin_row(ui: &mut Ui, frame: &Frame, entity: Entity) -> bool {
    let (name, value) = match (frame.marker(entity), &frame.fringe) {
        (Some(marker), Some(fringe)) if !marker.value.is_nan() => {
            (marker.owner.clone(), fringe.unit.text(marker.value, 6))
        }
        _ => (entity.to_string(), String::new()),
    };
    !removable(ui, name, |ui| _ = ui.label(value))
}

/// Returns whether the distance stays.
fn distance_rows(
    ui: &mut Ui,
    frame: &Frame,
    ends: [Entity; 2],
    axes: Axes,
    plot: &mut dyn FnMut(DistanceComponent),
) -> bool {
    let name = format!("History of distance {}, {}", ends[0].id, ends[1].id);
    let stays = measure_row(ui, frame, &ends, |ui| {
        small_menu(ui, Icon::ChartLine, &name, |ui| {
            for component in DistanceComponent::all() {
                if ui
                    .button(format!("Plot the {}", component.label()))
                    .clicked()
                {
                    plot(component);
                }
            }
        });
    });
    if let Some(separation) = frame.separation(ends) {
        let row = |component: DistanceComponent| {
            (
                component.label().to_owned(),
                frame.length_unit.text(separation.get(component), 6),
            )
        };
        let mut rows: Vec<_> = DistanceComponent::all().skip(1).map(row).collect();
        rows.extend(matches!(axes, Axes::Nodes(_)).then(|| ("dx, dy and dz".into(), axes.label())));
        figures(ui, ends, rows);
    }
    stays
}

/// Returns whether the measure stays.
fn measure_row(
    ui: &mut Ui,
    frame: &Frame,
    nodes: &[Entity],
    controls: impl FnOnce(&mut Ui),
) -> bool {
    let is_angle = nodes.len() == 3;
    let noun = if is_angle { "angle" } else { "distance" };
    let ids: Vec<String> = nodes.iter().map(|node| node.id.to_string()).collect();
    let value = frame.measure(nodes).map_or("…".into(), |value| {
        if is_angle {
            short(value, 6) + "°"
        } else {
            frame.length_unit.text(value, 6)
        }
    });
    !removable(ui, format!("{noun} {}", ids.join(", ")), |ui| {
        controls(ui);
        ui.label(value);
    })
}
