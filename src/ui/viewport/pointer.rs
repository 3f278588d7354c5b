//! What is under the pointer: its readout, and what a click or the context menu does with it.

use std::sync::{Arc, Weak};

use egui::{Align2, Pos2, Response, Ui, vec2};
use fringeview_analysis::Owner;
use fringeview_analysis::spatial::{Course, Seeds};
use fringeview_model::{Entity, Model};
use fringeview_scene::{Wanted, functions_at};
use fringeview_view::{Camera, Frame, Hit, Settings};
use glam::DVec3;

use super::mouse::hit_at;
use super::outline::combine_with;
use crate::render::Viewport;
use crate::ui::action::Action;
use crate::ui::documents::{Focus, Gesture, Target};
use crate::ui::panels::Desk;
use crate::ui::style;

#[derive(Default)]
pub(super) struct Pointer {
    last_hover: Option<Hover>,
    /// What the open context menu is about.
    menu_hit: Option<Hit>,
}

/// It is kept while neither the pointer, the camera nor the frame changes.
struct Hover {
    position: Pos2,
    camera: Camera,
    frame: Weak<Frame>,
    hit: Option<Hit>,
}

impl Pointer {
    /// Shows what the pointer is over, and returns it.
    pub fn hover(
        &mut self,
        ui: &Ui,
        response: &Response,
        viewport: Viewport,
        frame: &Arc<Frame>,
        settings: &Settings,
    ) -> Option<Hit> {
        if response.context_menu_opened() && !response.secondary_clicked() {
            return None;
        }
        let (position, camera, handle) = (
            response.hover_pos()?,
            settings.camera,
            Arc::downgrade(frame),
        );
        self.last_hover.take_if(|last| {
            last.position != position || last.camera != camera || !last.frame.ptr_eq(&handle)
        });
        let hover = self.last_hover.get_or_insert_with(|| Hover {
            position,
            camera,
            frame: handle,
            hit: hit_at(frame, settings, viewport, position),
        });
        readout(ui, viewport, position, frame, hover.hit?);
        hover.hit
    }

    pub fn take_clicks(
        &mut self,
        response: &Response,
        hit: Option<Hit>,
        frame: &Frame,
        desk: &mut Desk,
    ) {
        let (settings, focus) = (desk.layout.settings_mut(), &mut *desk.focus);
        if response.clicked() {
            match (focus.gesture, hit) {
                (Gesture::Probe | Gesture::Distance | Gesture::Angle, Some(hit)) => {
                    pin_or_measure(hit, frame, settings, focus)
                }
                (Gesture::Point, Some(hit)) => settings.probes.points.push(point_of(hit, frame)),
                (Gesture::Path, Some(hit)) => match &mut settings.probes.course {
                    Some(Course::Nodes(nodes)) => nodes.push(hit.node),
                    course => *course = Some(Course::Nodes(vec![hit.node])),
                },
                (Gesture::Functions, Some(hit)) => {
                    let keeps_others = response.ctx.input(|input| input.modifiers.shift);
                    desk.actions.push(Action::PlotFunctions {
                        node: hit.node,
                        keeps_others,
                    });
                }
                (Gesture::Click | Gesture::Surface | Gesture::Box | Gesture::Lasso, _) => {
                    select(hit, response.ctx.input(|input| input.modifiers), focus)
                }
                _ => {}
            }
        }
        if response.secondary_clicked() {
            self.menu_hit = hit;
        }
        response.context_menu(|ui| {
            if let Some(hit) = self.menu_hit.filter(|hit| hit.part < frame.run.parts.len()) {
                part_entries(ui, hit.part, frame, settings, focus);
                ui.separator();
                entity_entries(ui, hit, frame, settings, desk.actions);
                place_entries(
                    ui,
                    hit,
                    frame,
                    desk.contents.model(),
                    settings,
                    desk.actions,
                );
                ui.separator();
            }
            if ui.button("Show all parts").clicked() {
                settings.parts.show_all();
            }
            if !settings.blanking.is_none() && ui.button(Action::Unblank.name()).clicked() {
                desk.actions.push(Action::Unblank);
            }
            if ui.button("Add a note here").clicked() {
                let place = (ui.min_rect().min - response.rect.min) / response.rect.size();
                settings.labels.notes.push(fringeview_view::Note {
                    text: "Note".into(),
                    place: place
                        .clamp(egui::Vec2::ZERO, egui::Vec2::splat(0.95))
                        .into(),
                });
            }
        });
    }
}

/// A click beside the model drops the selection, unless it was to be changed.
fn select(hit: Option<Hit>, keys: egui::Modifiers, focus: &mut Focus) {
    let selection = &mut focus.selection;
    let combine = combine_with(keys, selection.combine);
    match hit {
        Some(hit) if focus.gesture == Gesture::Surface => {
            selection.ask(Wanted::Surface(hit, selection.feature_angle), combine)
        }
        Some(hit) if selection.target == Target::Nodes => {
            selection.ask(Wanted::One(hit.node), combine)
        }
        Some(hit) => selection.ask(Wanted::One(hit.element), combine),
        None if combine == fringeview_scene::Combine::Replace => selection.clear(),
        None => {}
    }
}

/// Returns the entity that the drawn value belongs to, and then the other one.
fn owner_first(hit: Hit, frame: &Frame) -> [Entity; 2] {
    if frame.fringe.as_ref().is_some_and(|fringe| fringe.is_nodal) {
        [hit.node, hit.element]
    } else {
        [hit.element, hit.node]
    }
}

fn toggle(list: &mut Vec<Entity>, entity: Entity) {
    if list.contains(&entity) {
        list.retain(|&known| known != entity);
    } else {
        list.push(entity);
    }
}

fn pin_or_measure(hit: Hit, frame: &Frame, settings: &mut Settings, focus: &mut Focus) {
    let needed = match focus.gesture {
        Gesture::Distance => 2,
        Gesture::Angle => 3,
        _ => return toggle(&mut settings.pins, owner_first(hit, frame)[0]),
    };
    let is_measuring = focus.is_measuring(settings);
    match settings.measures.last_mut() {
        Some(nodes) if is_measuring => toggle(nodes, hit.node),
        _ => settings.measures.push(vec![hit.node]),
    }
    let last = settings.measures.last().cloned();
    focus.unfinished_measure = last.filter(|nodes| nodes.len() < needed);
}

fn part_entries(
    ui: &mut Ui,
    part: usize,
    frame: &Frame,
    settings: &mut Settings,
    focus: &mut Focus,
) {
    let (id, parts) = (frame.run.parts[part].id, &mut settings.parts);
    ui.weak(frame.run.part_label(part));
    if ui.button("Select part").clicked() {
        focus.selection.clear();
        focus.selection.parts = [part].into();
    }
    if ui.button("Hide part").clicked() {
        parts.set_shown(id, false);
    }
    if ui.button("Show only this part").clicked() {
        parts.show_only([id].into());
    }
    if parts.see_through.contains(&id) {
        if ui.button("Make opaque").clicked() {
            parts.see_through.remove(&id);
        }
    } else if ui.button("Make see-through").clicked() {
        parts.see_through.insert(id);
    }
}

fn entity_entries(
    ui: &mut Ui,
    hit: Hit,
    frame: &Frame,
    settings: &mut Settings,
    actions: &mut Vec<Action>,
) {
    for entity in [hit.node, hit.element] {
        let verb = if settings.pins.contains(&entity) {
            "Unpin"
        } else {
            "Pin"
        };
        if ui.button(format!("{verb} {entity}")).clicked() {
            toggle(&mut settings.pins, entity);
        }
    }
    let at_node = Owner::ElementNode {
        element: hit.element,
        node: hit.node.id,
    };
    for owner in [Owner::Entity(hit.node), Owner::Entity(hit.element), at_node] {
        let has_history = frame
            .fringe
            .as_ref()
            .is_some_and(|fringe| owner.suits(fringe.location));
        if has_history && ui.button(format!("Plot the history of {owner}")).clicked() {
            actions.push(Action::Plot(settings.histories([owner])));
        }
    }
    if ui.button(format!("Follow {}", hit.node)).clicked() {
        settings.follow(vec![hit.node]);
    }
}

/// A hit has the precision of the picture, which could leave it just outside the model's box.
fn point_of(hit: Hit, frame: &Frame) -> DVec3 {
    let within = hit.point.clamp(frame.bounds[0], frame.bounds[1]);
    if within.distance(hit.point) < 1e-3 * frame.size() {
        within
    } else {
        hit.point
    }
}

fn place_entries(
    ui: &mut Ui,
    hit: Hit,
    frame: &Frame,
    model: &Model,
    settings: &mut Settings,
    actions: &mut Vec<Action>,
) {
    if !functions_at(model, hit.node).is_empty()
        && ui
            .button(format!("Plot the functions of {}", hit.node))
            .clicked()
    {
        actions.push(Action::PlotFunctions {
            node: hit.node,
            keeps_others: false,
        });
    }
    if ui.button("Probe this point").clicked() {
        settings.probes.points.push(point_of(hit, frame));
    }
    if settings.streams.field.is_some() && ui.button("Start a streamline here").clicked() {
        settings
            .streams
            .seeds
            .push(Seeds::Point(point_of(hit, frame)));
    }
}

fn readout(ui: &Ui, viewport: Viewport, pointer: Pos2, frame: &Frame, hit: Hit) {
    let text = match (&frame.fringe, hit.value) {
        (Some(fringe), Some(value)) if value.is_finite() => format!(
            "{}: {}",
            fringe.owner_at(hit, &frame.run),
            fringe.unit.text(value.into(), 6)
        ),
        (Some(fringe), Some(_)) => format!("{}: no value", fringe.owner_at(hit, &frame.run)),
        _ => frame.run.part_label(hit.part),
    };
    let (painter, visuals) = (ui.painter_at(viewport.0), ui.visuals());
    let galley = painter.layout_no_wrap(
        text,
        egui::FontId::proportional(style::BODY),
        visuals.strong_text_color(),
    );
    let corner = (pointer + vec2(18.0, 20.0)).min(viewport.0.max - galley.size() - vec2(8.0, 6.0));
    let rect = Align2::LEFT_TOP.anchor_size(corner, galley.size());
    painter.rect(
        rect.expand2(vec2(6.0, 4.0)),
        4.0,
        visuals.window_fill,
        visuals.window_stroke,
        egui::StrokeKind::Inside,
    );
    painter.galley(corner, galley, visuals.text_color());
}
