//! The integral of the fringe, in this state and against time.

use egui::Ui;
use fringeview_analysis::FieldQuery;
use fringeview_analysis::spatial::{Integrals, Region, integrals};
use fringeview_model::{Choice, Progress, Result};
use fringeview_scene::{
    Dimension, axis_value, integrated_dimension, integrated_quantities, query_description,
};
use fringeview_view::{Integrated, Over, Sampling, Scope, Settings};

use crate::ui::action::Action;
use crate::ui::documents::Answer;
use crate::ui::panels::Desk;
use crate::ui::widgets::{choice, counted, figures, hint, point_row, remark};

const PLOTS: [(&str, &[Integrated]); 6] = [
    ("Measure", &[Integrated::Measure]),
    ("Integral", &[Integrated::Integral]),
    ("Mean", &[Integrated::Mean]),
    ("Flux", &[Integrated::Flux]),
    ("Force", &Integrated::FORCE),
    ("Moment", &Integrated::MOMENT),
];

type Question = (FieldQuery, Scope, Region, usize);

#[derive(Default)]
pub(super) struct IntegralsPanel {
    /// The figures come with the query that they are of.
    found: Answer<Question, (FieldQuery, Integrals)>,
}

impl IntegralsPanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let (run, settings, selected) = (
            desk.contents.run(),
            desk.layout.settings_mut(),
            &desk.focus.selection,
        );
        let Some(Ok(query)) = settings
            .fringe
            .request(0.0)
            .map(|request| run.query(&request))
        else {
            return hint(
                ui,
                "Choose a field first. It is integrated over what is shown, or what is selected.",
            );
        };
        let regions =
            Over::all().filter(|&over| over != Over::Grid || !desk.contents.grids.is_empty());
        choice(
            ui,
            "Over",
            &mut settings.integration.over,
            regions,
            Over::label,
        );
        let Some(region) = settings.region(settings.integration.over) else {
            hint(ui, "There is none yet.");
            if ui.button("Open the Section tool").clicked() {
                desk.actions.push(Action::OpenTool(super::Tool::Section));
            }
            return;
        };
        let mut scope = settings.scope(&run.model, &selected.parts);
        match selected.chosen.as_ref().filter(|chosen| !chosen.are_nodes) {
            Some(chosen) => {
                scope.blanking.only = Some(chosen.set());
                hint(
                    ui,
                    &format!("Of the selection: {}.", counted(chosen.count, "element")),
                );
            }
            None if selected.parts.is_empty() => hint(
                ui,
                "Of all that is shown. Select parts or elements to count only those.",
            ),
            None => hint(
                ui,
                &format!(
                    "Of the selection: {}.",
                    counted(selected.parts.len(), "part")
                ),
            ),
        }
        self.found.ask(
            ui.ctx(),
            (query, scope.clone(), region, settings.state),
            in_one_state,
        );
        // The figures before stay, dimmed, so that the panel does not flicker while playing.
        ui.add_enabled_ui(self.found.current().is_some(), |ui| {
            match self.found.latest() {
                Some(Ok((query, found))) => {
                    let quantities = integrated_quantities(query, found);
                    figure_rows(ui, query, found, &quantities, settings);
                    if let Some(frame) = desk
                        .contents
                        .frame()
                        .filter(|_| quantities.contains(&Integrated::Mx))
                    {
                        point_row(
                            ui,
                            "About",
                            "Moments about",
                            &mut settings.integration.about,
                            frame,
                        );
                    }
                    let at = |quantity| Sampling::Integral {
                        region,
                        quantity,
                        about: settings.integration.about,
                    };
                    let traces = plot_buttons(ui, &quantities)
                        .iter()
                        .filter_map(|&quantity| settings.sampled(scope.clone(), at(quantity)));
                    desk.actions.extend(
                        Some(traces.collect::<Vec<_>>())
                            .filter(|traces| !traces.is_empty())
                            .map(Action::Plot),
                    );
                }
                Some(Err(fault)) => remark(ui, &fault.to_string(), ui.visuals().error_fg_color),
                None => {}
            }
        });
    }
}

fn in_one_state(
    (query, scope, region, state): Question,
    progress: &Progress,
) -> Result<(FieldQuery, Integrals)> {
    let found = integrals(
        &query,
        &scope.selection(query.model())?,
        region,
        &[state],
        progress,
    )?;
    Ok((query, found))
}

fn figure_rows(
    ui: &mut Ui,
    query: &FieldQuery,
    found: &Integrals,
    quantities: &[Integrated],
    settings: &Settings,
) {
    let (model, integral) = (query.model(), &found.states[0]);
    let units = settings.units.or_system(model.summary.units);
    let figure = |&quantity: &Integrated| {
        let dimension = integrated_dimension(
            quantity,
            Dimension::of_query(query, integral.state),
            Some(found.dimension),
            &units,
        );
        let value = quantity.of(integral, settings.integration.about) + 0.0;
        let name = if quantity == Integrated::Measure {
            found.measure_name()
        } else {
            quantity.label()
        };
        (
            name.to_owned(),
            if value.is_nan() {
                "no value".into()
            } else {
                dimension.conversion(&units).text(value, 6)
            },
        )
    };
    ui.label(query_description(query));
    let mut rows = vec![("at".to_owned(), axis_value(model, integral.state, &units))];
    rows.extend(quantities.iter().map(figure));
    figures(ui, "integrals", rows);
    for note in &found.notes {
        remark(ui, note, ui.visuals().warn_fg_color);
    }
    match found.normal {
        Some(normal) if quantities.contains(&Integrated::Flux) => hint(
            ui,
            &format!("The flux is the whole vector's. The normal is {normal}."),
        ),
        Some(normal) if quantities.contains(&Integrated::Fx) => hint(
            ui,
            &format!(
                "The force takes the field for a pressure that pushes along the normal, which is {normal}."
            ),
        ),
        _ => {}
    }
}

/// Returns what is to be plotted against time.
fn plot_buttons(ui: &mut Ui, quantities: &[Integrated]) -> &'static [Integrated] {
    let mut wanted: &[Integrated] = &[];
    ui.horizontal_wrapped(|ui| {
        ui.weak("Plot");
        for (name, plotted) in PLOTS
            .into_iter()
            .filter(|(_, plotted)| quantities.contains(&plotted[0]))
        {
            if ui
                .button(name)
                .accessible_name(format!("Plot the {}", name.to_lowercase()))
                .clicked()
            {
                wanted = plotted;
            }
        }
    });
    wanted
}
