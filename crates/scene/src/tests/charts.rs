//! Charts of a run together with test data, which has units of its own.

use fringeview_analysis::Series;
use fringeview_analysis::signal::Calculus;
use fringeview_analysis::spatial::Course;
use fringeview_model::{Curve, UnitSystem};

use super::*;

/// The run has a force over milliseconds, and the test an acceleration over seconds.
fn chart_of(system: Option<UnitSystem>, change: impl FnOnce(&mut Plot)) -> Chart {
    let measured = Curve {
        abscissa: "time [s]".into(),
        unit: Some("g".into()),
        ..Curve::over_time("", "pulse [g]")
    };
    let mut model = strip();
    model.summary.curves = vec![Curve::over_time("wall 1", "force"), measured];
    let (mut plot, mut finished) = (Plot::default(), Vec::new());
    for (curve, end) in model
        .summary
        .curves
        .iter()
        .zip([[1000.0, 7.0], [2.0, 40.0]])
    {
        plot.curves.push(Trace::plain(TraceSource::File {
            owner: curve.owner.clone(),
            name: curve.name.clone(),
            difference: false,
        }));
        finished.push(Some(Series {
            name: curve.label(),
            abscissa: curve.abscissa.clone(),
            points: vec![[0.0; 2], end],
            notes: Vec::new(),
        }));
    }
    change(&mut plot);
    let runs = [Run::new(model.into(), None)];
    Chart::new(&plot, &finished, &runs, &Units::as_stored(system))
}

#[test]
fn a_cross_plot_pairs_equal_times_whatever_their_units() {
    let crossed = |system| {
        chart_of(system, |plot| plot.against = Some(1))
            .curves
            .remove(0)
            .series
    };
    assert_eq!(
        crossed(Some(UnitSystem::MmMsKg)).points,
        [[0.0, 0.0], [20.0, 7.0]]
    );
    assert!(crossed(None).notes[0].contains("must be declared"));
}

#[test]
fn calculus_takes_its_unit_from_what_the_curve_runs_over() {
    let unit_of = |curve: usize, calculus, source: Option<TraceSource>| {
        let chart = chart_of(Some(UnitSystem::MmMsKg), |plot| {
            plot.curves[1 - curve].is_hidden = true;
            plot.curves[curve].calculus = Some(calculus);
            if let Some(source) = source {
                plot.curves[curve].source = source;
            }
        });
        chart.ordinate_unit.unit
    };
    assert_eq!(unit_of(0, Calculus::Integral, None), "kN·ms");
    assert_eq!(unit_of(1, Calculus::Integral, None), "g·s");
    let profile = TraceSource::Sampled {
        request: fringeview_analysis::FieldRequest {
            field: "coordinates".into(),
            ..Default::default()
        },
        scope: Scope::default(),
        at: Sampling::Profile {
            course: Course::Edge(10),
            against: Along::X,
            state: None,
        },
    };
    assert_eq!(unit_of(0, Calculus::Derivative, Some(profile)), "mm per mm");
}

/// Each run has the curve `wall 1 force`, which has no points.
fn run_in(system: UnitSystem, unit: Option<&str>) -> Arc<Model> {
    let mut model = strip();
    model.summary.units = Some(system);
    model.summary.curves = vec![Curve {
        unit: unit.map(String::from),
        ..Curve::over_time("wall 1", "force")
    }];
    model.into()
}

fn wall_force(difference: bool) -> Trace {
    Trace::plain(TraceSource::File {
        owner: "wall 1".into(),
        name: "force".into(),
        difference,
    })
}

#[test]
fn the_curves_of_runs_in_different_units_are_not_subtracted() {
    let subtract = |system, unit| {
        let run = Run::new(run_in(UnitSystem::MSKg, unit), Some(run_in(system, unit)));
        let request = wall_force(true).request(None).unwrap();
        crate::read_curves(&[request], &run, &Progress::default()).remove(0)
    };
    let refusal = subtract(UnitSystem::InSLbf, None).unwrap_err().to_string();
    assert!(refusal.contains("its units are in-s-lbf"), "{refusal}");
    assert!(subtract(UnitSystem::MmMsG, Some("N")).is_err());
    assert!(subtract(UnitSystem::MmST, Some("N")).is_ok());
    assert!(subtract(UnitSystem::MSKg, None).is_ok());
}

#[test]
fn a_formula_converts_the_curve_of_a_run_in_other_units_or_refuses_it() {
    let gap = |system, unit| {
        let runs = [run_in(UnitSystem::MSKg, None), run_in(system, unit)]
            .map(|model| Run::new(model, None));
        let formula = Trace::plain(TraceSource::Formula {
            name: "gap".into(),
            formula: "c1 - c2".into(),
        });
        let of_other = Trace {
            run: 1,
            ..wall_force(false)
        };
        let plot = Plot {
            curves: vec![wall_force(false), of_other, formula],
            ..Plot::default()
        };
        let series = Series::over_states(&runs[0].model, [2.0]);
        let read = vec![Some(Ok(series.clone())), Some(Ok(series)), None];
        let finished = crate::finish_curves(&plot, read, &runs, &Units::default()).remove(2);
        finished.unwrap().map(|series| series.points[0][1])
    };
    assert_eq!(gap(UnitSystem::MSKg, None), Ok(0.0));
    assert_eq!(gap(UnitSystem::MmST, Some("kN")), Ok(-1998.0));
    let refusal = gap(UnitSystem::InSLbf, None).unwrap_err().to_string();
    assert!(refusal.contains("its units are in-s-lbf"), "{refusal}");
    assert!(gap(UnitSystem::MmMsKg, Some("kN")).is_err());
}
