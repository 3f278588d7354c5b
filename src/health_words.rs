//! The findings of run health in words, for the window and for reports.

use fringeview_analysis::health::{Check, Culprit};
use fringeview_scene::{Run, abscissa_unit};
use fringeview_view::{Units, grouped, short};

pub(crate) fn figure(check: Check, value: f64) -> String {
    match check {
        Check::ErrorTermination => if value == 0.0 { "normal" } else { "error" }.into(),
        _ if value == f64::MAX => "without bound".into(),
        _ if check.is_share() => format!("{}%", short(100.0 * value, 3)),
        _ => grouped(value as usize),
    }
}

pub(crate) fn culprit_words(check: Check, culprit: &Culprit, run: &Run, units: &Units) -> String {
    let units = units.or_system(run.model.summary.units);
    let part_words = |id: i64| {
        run.model
            .find_part(id)
            .map_or(format!("part {id}"), |part| run.facts.part_label(part))
    };
    let when = if check == Check::ErodedElements {
        "from"
    } else {
        "at"
    };
    let last = run
        .model
        .state(run.model.state_count())
        .map_or(0.0, |state| state.time);
    let words = [
        culprit.part.map(part_words),
        culprit
            .entity
            .filter(|_| check != Check::ErodedElements)
            .map(String::from),
        culprit.value.map(|value| figure(check, value)),
        culprit.time.map(|time| {
            format!(
                "{when} {}",
                abscissa_unit("time", last.max(time), &units).text(time, 4)
            )
        }),
    ];
    words
        .into_iter()
        .flatten()
        .collect::<Vec<_>>()
        .join("  ·  ")
}
