//! The force and the moment through a section plane, in this state and against time.

use egui::Ui;
use fringeview_analysis::forces::{
    CuttingPlane, PlaneMotion, SectionForces, has_forces, section_forces,
};
use fringeview_model::{Choice, Progress, Result};
use fringeview_scene::{Run, axis_value, force_dimension};
use fringeview_view::{ForceComponent, ForceCut, Settings, Trace, TraceSource};

use crate::ui::action::Action;
use crate::ui::documents::Answer;
use crate::ui::panels::Desk;
use crate::ui::widgets::{choice, counted, figures, hint, remark, subheading};

const PLOTS: [(&str, &[ForceComponent]); 4] = [
    ("Normal", &[ForceComponent::Normal]),
    (
        "Force",
        &[ForceComponent::Fx, ForceComponent::Fy, ForceComponent::Fz],
    ),
    (
        "Moment",
        &[ForceComponent::Mx, ForceComponent::My, ForceComponent::Mz],
    ),
    ("Area", &[ForceComponent::Area]),
];

#[derive(Default)]
pub(super) struct ForcesPanel {
    plane: usize,
    found: Answer<(Run, ForceCut, usize), SectionForces>,
}

impl ForcesPanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let (run, count) = (
            desk.contents.run(),
            desk.layout.settings().sections.planes.len(),
        );
        if !has_forces(&run.model) {
            return;
        }
        subheading(ui, "Forces");
        if count == 0 {
            return hint(ui, "Add a plane to read the force through it.");
        }
        self.plane = self.plane.min(count - 1);
        if count > 1 {
            choice(ui, "Through", &mut self.plane, 0..count, |plane| {
                format!("Plane {}", plane + 1)
            });
        }
        motion_row(ui, desk.layout.settings_mut());
        let (settings, cut) = (desk.layout.settings(), self.cut(desk));
        match (&cut.scope.parts, desk.focus.selection.parts.is_empty()) {
            (Some(parts), false) => hint(
                ui,
                &format!("Of the selection: {}.", counted(parts.len(), "part")),
            ),
            _ => hint(
                ui,
                "Of all that is shown. Select parts to count only those.",
            ),
        }
        if let Some(mismatch) = mismatch(settings) {
            remark(ui, mismatch, ui.visuals().warn_fg_color);
        }
        ui.horizontal(|ui| {
            ui.weak("Plot");
            for (name, components) in PLOTS {
                let button = ui
                    .button(name)
                    .accessible_name(format!("Plot the section's {}", name.to_lowercase()));
                if button.clicked() {
                    let source = |&component| TraceSource::SectionForce {
                        cut: cut.clone(),
                        component,
                    };
                    let traces = components
                        .iter()
                        .map(source)
                        .map(|source| Trace::of_run(settings.run, source));
                    desk.actions.push(Action::Plot(traces.collect()));
                }
            }
        });
        self.found
            .ask(ui.ctx(), (run.clone(), cut, settings.state), in_one_state);
        // The figures before stay, dimmed, so that the panel does not flicker while playing.
        ui.add_enabled_ui(self.found.current().is_some(), |ui| {
            match self.found.latest() {
                Some(Ok(found)) => figure_rows(ui, found, run, settings),
                Some(Err(fault)) => remark(ui, &fault.to_string(), ui.visuals().error_fg_color),
                None => {}
            }
        });
    }

    fn cut(&self, desk: &Desk) -> ForceCut {
        let settings = desk.layout.settings();
        let plane = settings.sections.planes[self.plane];
        ForceCut {
            plane: CuttingPlane {
                normal: plane.unit_normal(),
                offset: plane.offset,
                motion: settings.sections.motion,
            },
            scope: settings.scope(desk.contents.model(), &desk.focus.selection.parts),
        }
    }
}

fn in_one_state(
    (run, cut, state): (Run, ForceCut, usize),
    progress: &Progress,
) -> Result<SectionForces> {
    section_forces(
        &run.model,
        &cut.scope.selection(&run.model)?,
        &cut.plane,
        &[state],
        progress,
    )
}

fn motion_row(ui: &mut Ui, settings: &mut Settings) {
    let pinned = settings.pinned_nodes();
    let mut motions = vec![PlaneMotion::Fixed, PlaneMotion::Material];
    let riding = [&settings.deformation.follow, &pinned]
        .map(|nodes| nodes[..].try_into().ok().map(PlaneMotion::Nodes));
    for motion in riding
        .into_iter()
        .flatten()
        .chain([settings.sections.motion])
    {
        if !motions.contains(&motion) {
            motions.push(motion);
        }
    }
    let label = |motion| match motion {
        PlaneMotion::Fixed => "Fixed in space".to_owned(),
        PlaneMotion::Material => "With the material".into(),
        PlaneMotion::Nodes([a, b, c]) => format!("On nodes {}, {}, {}", a.id, b.id, c.id),
    };
    choice(
        ui,
        "Plane is",
        &mut settings.sections.motion,
        motions,
        label,
    )
    .on_hover_text("Follow or pin three nodes, and it can ride on them");
}

/// Says how the plane in the picture differs from the one that the forces pass through.
fn mismatch(settings: &Settings) -> Option<&'static str> {
    let followed = &settings.deformation.follow[..];
    match settings.sections.motion {
        PlaneMotion::Nodes(nodes) if nodes != followed => {
            Some("The picture has the plane where it starts. Follow its nodes to see it ride.")
        }
        PlaneMotion::Material => {
            Some("The picture has the plane where it starts, in the undeformed mesh.")
        }
        PlaneMotion::Fixed if !followed.is_empty() => Some(
            "The picture has the plane where it starts: it moves with the followed nodes, and the forces' plane does not.",
        ),
        _ if settings.deformation.scale != 1.0 => {
            Some("Forces are taken on the true shape, whatever the scale.")
        }
        _ => None,
    }
}

fn figure_rows(ui: &mut Ui, found: &SectionForces, run: &Run, settings: &Settings) {
    let (section, units) = (
        &found.states[0],
        settings.units.or_system(run.model.summary.units),
    );
    if section.state > run.model.state_count() {
        return;
    }
    let figure = |component: ForceComponent| {
        let (value, unit) = (
            component.of(section) + 0.0,
            force_dimension(component, &units).conversion(&units),
        );
        (
            component.label().to_owned(),
            if value.is_nan() {
                "no value".into()
            } else {
                unit.text(value, 5)
            },
        )
    };
    let mut rows = vec![(
        "at".to_owned(),
        axis_value(&run.model, section.state, &units),
    )];
    rows.extend(ForceComponent::all().map(figure));
    figures(ui, "forces", rows);
    for note in &found.notes {
        remark(ui, note, ui.visuals().warn_fg_color);
    }
    let mut words = String::from(
        "Tension is positive. Moments are about the cut's centroid, and components are global.",
    );
    if !found.basis.is_empty() {
        words += &format!(" Here {}.", found.basis.join("; "));
    }
    hint(ui, &words);
}
