//! Runs whose figures can be worked out by hand.

use fringeview_model::{Curve, CurveFiles, CurveList, Ending};
use fringeview_testkit::sample::{SampleState, brick, model, rows};

use super::*;
use crate::part_totals;

/// Each curve has its label, and its values at times 0, 1 and 2.
struct Curves(Vec<(&'static str, [f64; 3])>);

impl CurveFiles for Curves {
    fn list(&self, _: &Progress) -> Result<CurveList> {
        let labels = self
            .0
            .iter()
            .map(|(label, _)| label.rsplit_once(' ').unwrap());
        let curves = labels
            .map(|(owner, name)| Curve::over_time(owner, name))
            .collect();
        Ok(CurveList {
            curves,
            ..CurveList::default()
        })
    }

    fn points(&self, curves: &[usize], _: &Progress) -> Result<Vec<Vec<[f64; 2]>>> {
        let points = |&curve: &usize| {
            (0..)
                .zip(self.0[curve].1)
                .map(|(time, value)| [time.into(), value])
                .collect()
        };
        Ok(curves.iter().map(points).collect())
    }
}

/// Shell 101 is deleted at time 1 and its node 1 flies off. Node 8 of shell 103 shoots at time 2.
fn strip(curves: &[(&'static str, [f64; 3])]) -> Model {
    let mesh = brick([3, 1, 0], 2);
    let state = |flown: &[usize], alive: [bool; 3]| {
        let mut places: Vec<f32> = mesh
            .nodes
            .as_flattened()
            .iter()
            .map(|&along| along as f32)
            .collect();
        for node in flown {
            places[3 * node + 2] = 50.0;
        }
        SampleState {
            coordinates: Some(rows(&places, 3)),
            values: Vec::new(),
            alive: Some(alive.into()),
        }
    };
    let states = vec![
        state(&[], [true; 3]),
        state(&[0], [false, true, true]),
        state(&[0, 7], [false, true, true]),
    ];
    model(mesh.clone(), 2, Vec::new(), states).with_curve_files(Curves(curves.into()))
}

fn finding(model: &Model, check: Check) -> Finding {
    let findings = run_health(model, &Progress::default()).unwrap();
    findings
        .into_iter()
        .find(|finding| finding.check == check)
        .unwrap()
}

fn outcome(curves: &[(&'static str, [f64; 3])], check: Check) -> (Option<f64>, Verdict) {
    let finding = finding(&strip(curves), check);
    (finding.value, finding.verdict(&Limits::new()))
}

#[test]
fn the_energy_balance_counts_external_work_and_prefers_glstat() {
    let curves = [
        ("global total_energy", [100.0, 10.0, 10.0]),
        ("glstat total_energy", [100.0, 150.0, 190.0]),
        ("glstat external_work", [0.0, 50.0, 100.0]),
    ];
    assert_eq!(
        outcome(&curves, Check::EnergyChange),
        (Some(0.05), Verdict::Pass)
    );
}

#[test]
fn without_the_work_only_a_loss_of_energy_fails() {
    let of = |values| outcome(&[("global total_energy", values)], Check::EnergyChange);
    assert_eq!(of([100.0, 80.0, 76.0]), (Some(0.24), Verdict::Fail));
    assert_eq!(of([100.0, 120.0, 150.0]), (Some(0.5), Verdict::Unknown));
    assert_eq!(of([0.0, 120.0, 150.0]), (None, Verdict::Unknown));
    assert_eq!(of([100.0, 100.0, f64::NAN]).1, Verdict::Fail);
}

#[test]
fn hourglass_energy_is_judged_for_the_model_and_its_worst_part() {
    let curves = [
        ("matsum 10 internal_energy", [0.0, 90.0, 80.0]),
        ("matsum 10 hourglass_energy", [0.0, 0.0, 0.0]),
        ("matsum 20 internal_energy", [0.0, 10.0, 10.0]),
        ("matsum 20 hourglass_energy", [0.0, 1.0, 4.0]),
        ("matsum 30 internal_energy", [0.0, 0.0, 0.001]),
        ("matsum 30 hourglass_energy", [0.0, 0.5, 0.0]),
        ("matsum 10 mass", [7.0, 6.0, 6.0]),
    ];
    assert_eq!(
        outcome(&curves, Check::HourglassRatio),
        (Some(0.04), Verdict::Pass)
    );
    let of_parts = finding(&strip(&curves), Check::PartHourglassRatio);
    assert_eq!(
        (of_parts.value, of_parts.culprits[0].part),
        (Some(0.4), Some(20))
    );
    assert_eq!(
        of_parts.verdict(&[(Check::PartHourglassRatio, 0.5)].into()),
        Verdict::Pass
    );
    assert_eq!(
        outcome(&curves[..2], Check::HourglassRatio),
        (None, Verdict::Unknown)
    );

    let [first, second] = part_totals(&strip(&curves), &Progress::default())
        .unwrap()
        .parts[..]
    else {
        panic!("two parts");
    };
    assert_eq!(
        (first.internal_energy, first.mass, first.eroded),
        (90.0, 7.0, Some(1))
    );
    assert!(second.mass.is_nan() && second.eroded == Some(0));
}

#[test]
fn mass_contact_and_time_step_come_from_glstat() {
    let curves = [
        ("glstat percent_increase", [1.0, 2.0, 6.0]),
        ("glstat internal_energy", [0.0, 50.0, 40.0]),
        ("glstat sliding_interface_energy", [0.0, 30.0, -1.0]),
        ("glstat time_step", [4.0, 1.0, 2.0]),
        ("glstat ts_part", [10.0, 20.0, 10.0]),
        ("glstat ts_element", [101.0, 103.0, 101.0]),
    ];
    assert_eq!(
        outcome(&curves, Check::AddedMass),
        (Some(0.06), Verdict::Fail)
    );
    assert_eq!(
        outcome(&curves, Check::NegativeContactEnergy),
        (Some(0.02), Verdict::Pass)
    );
    let step = finding(&strip(&curves), Check::TimeStepDrop);
    assert_eq!(
        (step.value, step.culprits[0].entity),
        (Some(0.75), "shell 103".parse().ok())
    );
    for check in [
        Check::AddedMass,
        Check::NegativeContactEnergy,
        Check::TimeStepDrop,
        Check::ErrorTermination,
    ] {
        assert_eq!(outcome(&[], check), (None, Verdict::Unknown));
    }
}

#[test]
fn erosion_and_shooting_nodes_are_found_with_their_first_times() {
    let place = |check| {
        let finding = finding(&strip(&[]), check);
        let first = &finding.culprits[0];
        (
            finding.value,
            first.entity.unwrap().to_string(),
            first.part,
            first.time,
        )
    };
    assert_eq!(
        place(Check::ErodedElements),
        (Some(1.0), "shell 101".into(), Some(10), Some(1.0))
    );
    assert_eq!(
        place(Check::ShootingNodes),
        (Some(1.0), "node 8".into(), Some(20), Some(2.0))
    );
}

#[test]
fn an_error_termination_fails_with_its_cause() {
    let ending = || {
        Some(Ending {
            log: "messag".into(),
            is_normal: Some(false),
            cause: "negative volume".into(),
        })
    };
    let finding = finding(&strip(&[]).with_ending(ending), Check::ErrorTermination);
    assert_eq!(finding.verdict(&Limits::new()), Verdict::Fail);
    assert!(finding.basis.ends_with("negative volume"));
}
