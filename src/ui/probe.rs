//! What is under the pointer; pins, measures and finding by id.

use std::sync::{Arc, Weak};

use egui::{Align2, Pos2, Response, TextEdit, Ui, vec2};
use fringeview_analysis::{Averaging, Entity, Owner, part_label};
use fringeview_model::Location;
use fringeview_scene::{Camera, Frame, Hit};

use super::document::Document;
use super::plot::add_histories;
use super::viewport::hit_at;
use super::widgets::{hint, removable, row};
use crate::render::{Viewport, short};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
enum Click {
    #[default]
    Pins,
    MeasuresDistance,
    MeasuresAngle,
}

type Hover = ((Pos2, Camera), Weak<Frame>, Option<Hit>);

#[derive(Default)]
pub(super) struct Probe {
    click: Click,
    /// Whether the last measure still lacks nodes.
    is_measuring: bool,
    search: String,
    not_found: bool,
    /// Kept while neither the pointer, the camera nor the frame changes.
    last: Option<Hover>,
    /// What the open context menu is about: a part, a node and an element.
    menu: Option<(usize, Entity, Entity)>,
}

/// Whether the fringe has its values at nodes.
fn is_nodal(frame: &Frame) -> bool {
    let at_nodes = |quantity: fringeview_scene::Quantity| {
        quantity.averaging != Averaging::None
            || frame.model().fields()[quantity.field].location == Location::Node
    };
    frame.recipe.quantity.is_some_and(at_nodes)
}

fn toggle(list: &mut Vec<Entity>, entity: Entity) {
    match list.iter().position(|&known| known == entity) {
        Some(place) => _ = list.remove(place),
        None => list.push(entity),
    }
}

impl Probe {
    /// Hovering works in both panes; clicks work in the first.
    pub fn point(
        &mut self,
        ui: &Ui,
        response: &Response,
        viewport: Viewport,
        document: &mut Document,
        pane: usize,
    ) {
        let Some(frame) = document.panes[pane].frame.clone() else {
            return;
        };
        let hit = response
            .hover_pos()
            .filter(|_| response.secondary_clicked() || !response.context_menu_opened())
            .and_then(|position| {
                let (key, handle) = ((position, document.settings.camera), Arc::downgrade(&frame));
                let known = self
                    .last
                    .take()
                    .filter(|(known, of, _)| *known == key && of.ptr_eq(&handle));
                let hit = self
                    .last
                    .insert(known.unwrap_or_else(|| {
                        (
                            key,
                            handle,
                            hit_at(&frame, &document.settings, viewport, position),
                        )
                    }))
                    .2?;
                readout(ui, viewport, position, &frame, hit);
                Some(hit)
            });
        if pane > 0 {
            return;
        }
        let describe = |hit: Hit| {
            (
                frame.mesh.element(hit.element).part(),
                Entity::node(&frame.mesh, hit.node),
                Entity::element(&frame.mesh, hit.element),
            )
        };
        if response.clicked() {
            document.selected_parts.clear();
            if let Some((part, node, element)) = hit.map(describe) {
                document.selected_parts.insert(part);
                self.take_click(
                    document,
                    node,
                    if is_nodal(&frame) { node } else { element },
                );
            }
        }
        if response.secondary_clicked() {
            self.menu = hit.map(describe);
        }
        response.context_menu(|ui| self.context_menu(ui, document));
    }

    fn take_click(&mut self, document: &mut Document, node: Entity, pinned: Entity) {
        let settings = &mut document.settings;
        let needed = match self.click {
            Click::Pins => return toggle(&mut settings.pins, pinned),
            Click::MeasuresDistance => 2,
            Click::MeasuresAngle => 3,
        };
        match settings.measures.last_mut().filter(|_| self.is_measuring) {
            Some(nodes) => toggle(nodes, node),
            None => settings.measures.push(vec![node]),
        }
        self.is_measuring = settings
            .measures
            .last()
            .is_some_and(|nodes| nodes.len() < needed);
    }

    fn context_menu(&self, ui: &mut Ui, document: &mut Document) {
        let model = document.run.model.clone();
        if let Some((part, node, element)) =
            self.menu.filter(|(part, ..)| *part < model.parts().len())
        {
            let (id, parts) = (model.parts()[part].id, &mut document.settings.parts);
            ui.weak(part_label(&model, part));
            if ui.button("Select part").clicked() {
                document.selected_parts = [part].into();
            }
            if ui.button("Hide part").clicked() {
                parts.set_shown(id, false);
            }
            if ui.button("Show only this part").clicked() {
                model
                    .parts()
                    .iter()
                    .for_each(|other| parts.set_shown(other.id, other.id == id));
            }
            if ui
                .button(if parts.see_through.contains(&id) {
                    "Make opaque"
                } else {
                    "Make see-through"
                })
                .clicked()
                && !parts.see_through.remove(&id)
            {
                parts.see_through.insert(id);
            }
            ui.separator();
            for entity in [node, element] {
                if ui
                    .button(format!(
                        "{} {entity}",
                        if document.settings.pins.contains(&entity) {
                            "Unpin"
                        } else {
                            "Pin"
                        }
                    ))
                    .clicked()
                {
                    toggle(&mut document.settings.pins, entity);
                }
            }
            let location = document
                .frame()
                .and_then(|frame| frame.recipe.sampler())
                .map(|sampler| sampler.described().location);
            let plotted = [node, element]
                .map(Owner::Entity)
                .into_iter()
                .find(|owner| location.is_some_and(|location| owner.suits(location)));
            if let Some(owner) =
                plotted.filter(|owner| ui.button(format!("Plot the history of {owner}")).clicked())
            {
                add_histories(&mut document.settings, [owner]);
            }
            if ui.button(format!("Follow {node}")).clicked() {
                document.settings.deformation.follow = vec![node];
            }
            ui.separator();
        }
        if ui.button("Show all parts").clicked() {
            document.settings.parts.hidden.clear();
        }
    }

    pub fn panel(&mut self, ui: &mut Ui, document: &mut Document) {
        row(ui, "A click", |ui| {
            for (click, name) in [
                (Click::Pins, "Pin"),
                (Click::MeasuresDistance, "Distance"),
                (Click::MeasuresAngle, "Angle"),
            ] {
                if ui.selectable_value(&mut self.click, click, name).changed()
                    && std::mem::take(&mut self.is_measuring)
                {
                    document.settings.measures.pop();
                }
            }
        });
        let field = row(ui, "Find", |ui| {
            ui.add(
                TextEdit::singleline(&mut self.search)
                    .hint_text("120, or shell 120")
                    .desired_width(f32::INFINITY),
            )
        });
        self.not_found &= !field.changed();
        if field.accessible_name("Find by id").lost_focus()
            && ui.input(|input| input.key_pressed(egui::Key::Enter))
        {
            self.find(document);
        }
        if self.not_found {
            ui.colored_label(
                ui.visuals().warn_fg_color,
                "Nothing in this state has that id.",
            );
        }
        let Some(frame) = document.frame().cloned() else {
            return;
        };
        let settings = &mut document.settings;
        settings.pins.retain(|&entity| {
            let value = frame
                .marker(entity)
                .map(|marker| marker.value)
                .filter(|value| !value.is_nan());
            !removable(ui, entity.to_string(), |ui| {
                _ = ui.label(value.map_or(String::new(), |value| short(value, 6)))
            })
        });
        settings.measures.retain(|nodes| {
            let ids: Vec<String> = nodes.iter().map(|node| node.id.to_string()).collect();
            let value = frame.measure(nodes).map_or("…".into(), |value| {
                short(value, 6) + if nodes.len() == 3 { "°" } else { "" }
            });
            !removable(
                ui,
                format!(
                    "{} {}",
                    if nodes.len() == 3 {
                        "angle"
                    } else {
                        "distance"
                    },
                    ids.join(", ")
                ),
                |ui| _ = ui.label(value),
            )
        });
        if settings.pins.is_empty() && settings.measures.is_empty() {
            hint(
                ui,
                "Click the model to pin or measure. Right-click it for more.",
            );
        } else if ui.button("Remove all").clicked() {
            (settings.pins, settings.measures) = Default::default();
        }
    }

    fn find(&mut self, document: &mut Document) {
        let Some(mesh) = document.frame().map(|frame| &frame.mesh) else {
            return;
        };
        let mut found = self.search.trim().parse().map_or_else(
            |_| Vec::from_iter(self.search.parse::<Entity>()),
            |id| Entity::all_with_id(mesh, id),
        );
        found.retain(|entity| entity.find(mesh).is_some());
        (self.not_found, document.sought) = (found.is_empty(), found.first().copied());
        let pins = &mut document.settings.pins;
        pins.retain(|pin| !found.contains(pin));
        pins.extend(found);
    }
}

fn readout(ui: &Ui, viewport: Viewport, pointer: Pos2, frame: &Frame, hit: Hit) {
    let element = frame.mesh.element(hit.element);
    let node = format!("node {}", frame.mesh.node_ids.get(hit.node));
    let cell = Entity {
        kind: Some(element.block.kind),
        id: element.id(),
        repeat: 0,
    }
    .to_string();
    let (owner, other) = if is_nodal(frame) {
        (node, cell)
    } else {
        (cell, node)
    };
    let value = hit.value.map_or(String::new(), |value| {
        if value.is_finite() {
            format!(": {}", short(value.into(), 6))
        } else {
            ": no value".into()
        }
    });
    let text = format!(
        "{owner}{value}\n{other}  ·  {}",
        part_label(frame.model(), element.part())
    );
    let (painter, visuals) = (ui.painter_at(viewport.0), ui.visuals());
    let galley = painter.layout_no_wrap(
        text,
        egui::FontId::proportional(13.0),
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
