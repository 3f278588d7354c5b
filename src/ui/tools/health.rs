//! Whether the run is sound: each check with its figure, its limit and the way to its cause.

use egui::{Align, Color32, DragValue, Layout, RichText, Ui};
use fringeview_analysis::health::{Check, Culprit, Finding, Limits, Verdict, run_health};
use fringeview_model::Choice;
use fringeview_scene::Run;
use fringeview_view::{Trace, TraceSource, short};
use lucide_icons::Icon;
use strum::EnumMessage;

use crate::health_words::{culprit_words, figure};
use crate::ui::action::Action;
use crate::ui::documents::{Answer, Visit};
use crate::ui::panels::Desk;
use crate::ui::style;
use crate::ui::widgets::{hint, named, progress_bar, remark, small_icon};

const FIRST_CULPRITS: usize = 3;
const MOST_CULPRITS: usize = 100;

#[derive(Default)]
pub(super) struct HealthPanel {
    findings: Answer<Run, Vec<Finding>>,
    /// The check that lists all its places.
    unfolded: Option<Check>,
    /// The curves of the last click, which give way to those of the next.
    plotted: Vec<Trace>,
}

impl HealthPanel {
    pub fn show(&mut self, ui: &mut Ui, desk: &mut Desk) {
        let run = desk.contents.run();
        desk.focus.wants_curves = true;
        self.findings.ask(ui.ctx(), run.clone(), |run, progress| {
            run_health(&run.model, progress)
        });
        if desk.contents.runs.all().len() > 1 {
            ui.add(egui::Label::new(RichText::new(&run.facts.name).weak()).truncate());
        }
        let mut findings = match (self.findings.current(), self.findings.progress()) {
            (Some(Ok(findings)), _) => findings.clone(),
            (Some(Err(fault)), _) => {
                return remark(ui, &fault.to_string(), ui.visuals().error_fg_color);
            }
            (None, progress) => {
                if let Some(progress) = progress {
                    hint(ui, &progress.stage());
                    progress_bar(ui, progress, ui.available_width());
                }
                return;
            }
        };
        // The usual limits order them, so that a check stays put while its limit is edited.
        findings.sort_by_key(|finding| finding.verdict(&Limits::new()) != Verdict::Fail);
        tally(ui, &findings, &desk.layout.settings().limits);
        for warning in desk.contents.curve_warnings() {
            remark(ui, warning, ui.visuals().warn_fg_color);
        }
        for finding in &findings {
            ui.separator();
            ui.push_id(finding.check.word(), |ui| {
                self.finding_rows(ui, finding, desk)
            });
        }
    }

    fn finding_rows(&mut self, ui: &mut Ui, finding: &Finding, desk: &mut Desk) {
        ui.spacing_mut().item_spacing.y = 1.0;
        let (check, limits) = (finding.check, &mut desk.layout.settings_mut().limits);
        let (icon, colour, word) = look_of(ui, finding.verdict(limits));
        ui.horizontal(|ui| {
            let sign = ui.label(style::icon(icon, style::TITLE).color(colour));
            named(sign, &format!("{}: {word}", check.label())).on_hover_text(word);
            ui.label(style::title(check.label()))
                .on_hover_text(check.get_documentation().unwrap_or_default());
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.label(
                    style::title(
                        finding
                            .value
                            .map_or("unknown".into(), |value| figure(check, value)),
                    )
                    .color(colour),
                );
            });
        });
        hint(ui, &finding.basis);
        let mut curves = &[][..];
        if check != Check::ErrorTermination && finding.value.is_some() {
            ui.horizontal(|ui| {
                limit_field(ui, check, limits);
                let name = format!("Plot {}", check.label().to_lowercase());
                if !finding.curves.is_empty() && small_icon(ui, Icon::ChartLine, &name).clicked() {
                    curves = &finding.curves;
                }
            });
        }
        let shown = if self.unfolded == Some(check) {
            MOST_CULPRITS
        } else {
            FIRST_CULPRITS
        };
        for culprit in finding.culprits.iter().take(shown) {
            let words = RichText::new(culprit_words(
                check,
                culprit,
                desk.contents.run(),
                &desk.layout.settings().units,
            ))
            .small()
            .color(ui.visuals().hyperlink_color);
            if ui
                .add(egui::Button::new(words).frame(false).small().wrap())
                .clicked()
            {
                desk.actions.extend(
                    desk.contents
                        .has_mesh
                        .then(|| Action::Visit(visit_of(check, culprit, desk))),
                );
                curves = &culprit.curves;
            }
        }
        if finding.culprits.len() > FIRST_CULPRITS {
            let rest = finding.culprits.len().min(MOST_CULPRITS) - FIRST_CULPRITS;
            let words = if shown == FIRST_CULPRITS {
                format!("{rest} more…")
            } else {
                "Fewer".into()
            };
            if ui
                .add(
                    egui::Button::new(RichText::new(words).small().weak())
                        .frame(false)
                        .small(),
                )
                .clicked()
            {
                self.unfolded = (shown == FIRST_CULPRITS).then_some(check);
            }
        }
        if !curves.is_empty() {
            self.plot(curves, desk);
        }
    }

    fn plot(&mut self, labels: &[String], desk: &mut Desk) {
        let run = desk.layout.settings().run;
        let plot = desk.layout.plot_mut(desk.focus.chart);
        for earlier in self.plotted.drain(..) {
            if let Some(number) = plot.curves.iter().position(|trace| *trace == earlier) {
                plot.remove(number);
            }
        }
        for (owner, name) in labels.iter().filter_map(|label| label.rsplit_once(' ')) {
            let source = TraceSource::File {
                owner: owner.into(),
                name: name.into(),
                difference: false,
            };
            self.plotted.extend(
                Some(Trace::of_run(run, source)).filter(|trace| !plot.curves.contains(trace)),
            );
        }
        desk.actions.push(Action::Plot(self.plotted.clone()));
    }
}

fn look_of(ui: &Ui, verdict: Verdict) -> (Icon, Color32, &'static str) {
    match verdict {
        Verdict::Pass => (Icon::CircleCheck, style::good(ui), "pass"),
        Verdict::Fail => (Icon::CircleX, ui.visuals().error_fg_color, "fail"),
        Verdict::Unknown => (
            Icon::CircleDashed,
            ui.visuals().weak_text_color(),
            "unknown",
        ),
    }
}

fn tally(ui: &mut Ui, findings: &[Finding], limits: &Limits) {
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0 * style::GAP;
        for verdict in [Verdict::Fail, Verdict::Pass, Verdict::Unknown] {
            let count = findings
                .iter()
                .filter(|finding| finding.verdict(limits) == verdict)
                .count();
            let (_, colour, word) = look_of(ui, verdict);
            if count > 0 {
                ui.label(style::title(format!("{count} {word}")).color(colour));
            }
        }
    });
}

fn limit_field(ui: &mut Ui, check: Check, limits: &mut Limits) {
    let (factor, suffix, decimals) = if check.is_share() {
        (100.0, "%", 3)
    } else {
        (1.0, "", 0)
    };
    let mut typed = factor * check.limit(limits);
    ui.label(RichText::new("Limit").small().weak());
    let field = DragValue::new(&mut typed)
        .range(0.0..=1e9)
        .speed(0.2)
        .max_decimals(decimals)
        .suffix(suffix);
    let field = field
        .custom_formatter(|value, _| short(value, 9))
        .update_while_editing(false);
    if ui
        .add(field)
        .accessible_name(format!("Limit of {}", check.label().to_lowercase()))
        .changed()
    {
        limits.insert(check, typed / factor);
        limits.retain(|check, limit| *limit != check.usual_limit());
    }
}

fn visit_of(check: Check, culprit: &Culprit, desk: &Desk) -> Visit {
    let settings = desk.layout.settings();
    let mut state = culprit
        .time
        .map(|time| desk.contents.model().state_near(time, settings.state));
    if check == Check::ErodedElements && !settings.parts.deleted {
        // The element is last seen in the state before.
        state = state.map(|state| state.saturating_sub(1));
    }
    Visit {
        run: settings.run,
        state,
        part: culprit.part,
        entity: culprit.entity,
        layer: None,
    }
}
