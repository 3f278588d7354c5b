//! The legend, the probe, `range`, `history`, `hot-spots` and `export` give the same numbers.

use std::sync::Arc;

use fringeview_model::{
    Entity, Field, Group, Location, Members, Model, Precision, Progress, ValueType,
};
use fringeview_scene::{Builder, FrameRequest, Run};
use fringeview_testkit::sample::{self, SampleState, rows};
use fringeview_view::{Camera, Pose, Settings, StandardView};
use glam::DVec3;

use super::{output_of, parse};
use crate::cli::Command;

/// The value of each shell, and of each node.
struct Values {
    on_shells: [f32; 4],
    on_nodes: [f32; 11],
}

const PLAIN: Values = Values {
    on_shells: [10.0, 20.0, 30.0, 40.0],
    on_nodes: [1.0, 2.0, 3.0, 4.0, 5.0, 1.5, 2.5, 3.5, 4.5, 5.5, 3.0],
};

/// Shells 101 to 104 lie in a row along x, two in part 10 and two in part 20. Nodes 1 to 5 and 6 to
/// 10 are the row's two sides, and node 11 is in no shell. The group "middle" has shells 102 and
/// 103. The fields are vectors along x, so that their magnitude is a derived number.
fn strip(values: &Values, alive: Option<[bool; 4]>) -> Arc<Model> {
    let mut mesh = sample::brick([4, 1, 0], 2);
    mesh.nodes.push([9.0, 0.0, 0.0]);
    mesh.groups = vec![Group {
        name: "middle".into(),
        members: Members {
            elements: vec![1, 2],
            nodes: vec![],
        },
    }];
    let field = |name, location| Field::new(name, location, ValueType::Vector, Precision::Single);
    let along_x = |values: &[f32]| {
        rows(
            &values
                .iter()
                .flat_map(|&x| [x, 0.0, 0.0])
                .collect::<Vec<_>>(),
            3,
        )
    };
    let state = SampleState {
        values: vec![along_x(&values.on_shells), along_x(&values.on_nodes)],
        alive: alive.map(Vec::from),
        coordinates: None,
    };
    let fields = vec![
        field("shell", Location::Element),
        field("node", Location::Node),
    ];
    Arc::new(sample::model(mesh, 2, fields, vec![state]))
}

struct Case {
    run: Run,
    only_part: Option<i64>,
    group: Option<&'static str>,
}

impl Case {
    fn of(model: Arc<Model>) -> Self {
        Self {
            run: Run::new(model, None),
            only_part: None,
            group: None,
        }
    }

    /// `wanted` has the value of each shell or node, with NaN for one that has none or does not
    /// count.
    fn agrees_on(&self, field: &str, wanted: &[f64]) {
        let counted = || wanted.iter().copied().filter(|value| !value.is_nan());
        let span = [
            counted().fold(f64::MAX, f64::min),
            counted().fold(f64::MIN, f64::max),
        ];
        let mut worst_first: Vec<f64> = counted().collect();
        worst_first.sort_by(|one, other| other.total_cmp(one));
        let flags = self.flags(field);

        let (legend, pins) = self.legend_and_pins(field, wanted.len());
        assert_eq!(legend, span, "the legend");
        assert_eq!(format!("{pins:?}"), format!("{wanted:?}"), "the pins");

        let range = self.table(&format!("range f {flags}"));
        assert_eq!([range[0][2], range[0][4]], span, "range");

        let spots = self.table(&format!("hot-spots f {flags} --count 99"));
        assert_eq!(
            Vec::from_iter(spots.iter().map(|row| row[0])),
            worst_first,
            "hot-spots"
        );

        self.check_histories(field, wanted);
        let mut exported = self.exported(field);
        exported.sort_by(|one, other| other.total_cmp(one));
        assert_eq!(exported, worst_first, "export");
    }

    fn flags(&self, field: &str) -> String {
        let mut flags = format!("--field {field}");
        flags.extend(self.only_part.map(|id| format!(" --part {id}")));
        flags.extend(self.group.map(|name| format!(" --group {name}")));
        flags
    }

    /// An empty cell, or one that holds a word, is NaN.
    fn table(&self, line: &str) -> Vec<Vec<f64>> {
        let cells = |row: &str| {
            row.split(',')
                .map(|cell| cell.parse().unwrap_or(f64::NAN))
                .collect()
        };
        output_of(line, &self.run)
            .unwrap()
            .lines()
            .skip(1)
            .map(cells)
            .collect()
    }

    /// It also checks that hovering over each pinned shell shows the pin's value.
    fn legend_and_pins(&self, field: &str, count: usize) -> ([f64; 2], Vec<f64>) {
        let mut settings = Settings {
            state: 1,
            ..Settings::default()
        };
        settings.fringe.field = Some(field.into());
        settings.fringe.difference = self.run.baseline.is_some();
        settings.parts.group = self.group.map(Into::into);
        settings.parts.hidden.extend(
            [10, 20]
                .into_iter()
                .filter(|&id| self.only_part.is_some_and(|only| only != id)),
        );
        settings.pins = ids(field, count)
            .map(|id| format!("{field} {id}").parse().unwrap())
            .collect();
        let request = FrameRequest::new(&self.run, &settings, 1).unwrap();
        let frame = Builder::default()
            .build(&request, &Progress::default())
            .unwrap();
        let extremes = frame.extremes.clone().unwrap().map(|marker| marker.value);
        assert_eq!(Some(extremes), frame.span);
        let value_of = |&pin: &Entity| frame.marker(pin).map_or(f64::NAN, |marker| marker.value);
        let pins: Vec<f64> = settings.pins.iter().map(value_of).collect();

        let camera = Camera {
            orientation: StandardView::Top.orientation(),
            half_height: 9.0,
            ..Camera::default()
        };
        let pose = Pose::new(&frame, &settings);
        for (shell, pinned) in pins.iter().enumerate().filter(|_| field == "shell") {
            let place = camera
                .project(DVec3::new(shell as f64 + 0.4, 0.5, 0.0))
                .unwrap();
            let hit = pose.hit(&camera, place, 0.0, &settings.parts);
            let hovered = hit.and_then(|hit| hit.value).map_or(f64::NAN, f64::from);
            assert_eq!(hovered.to_string(), pinned.to_string(), "the hover");
        }
        (extremes, pins)
    }

    /// In `history`, `--part` names a curve and hides nothing.
    fn check_histories(&self, field: &str, wanted: &[f64]) {
        let flags = self.flags(field);
        if self.only_part.is_some() {
            let counted: Vec<f64> = wanted
                .iter()
                .copied()
                .filter(|value| !value.is_nan())
                .collect();
            let statistics = [
                counted.iter().copied().fold(f64::MAX, f64::min),
                counted.iter().copied().fold(f64::MIN, f64::max),
                counted.iter().sum::<f64>() / counted.len() as f64,
            ];
            return assert_eq!(
                self.table(&format!("history f {flags}"))[0][1..],
                statistics,
                "history"
            );
        }
        let owner = if field == "node" { "node" } else { "element" };
        let ids: Vec<String> = ids(field, wanted.len()).map(|id| id.to_string()).collect();
        let row = &self.table(&format!("history f {flags} --{owner} {}", ids.join(",")))[0];
        assert_eq!(format!("{:?}", &row[1..]), format!("{wanted:?}"), "history");
    }

    /// Returns each exported entity's value once, although parts repeat the nodes that they share.
    fn exported(&self, field: &str) -> Vec<f64> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("copy.case");
        let flags = self.flags(&format!("{field}:magnitude"));
        let Some(Command::Export(mut export)) =
            parse(&format!("export f -o x {flags}")).unwrap().command
        else {
            panic!("not an export")
        };
        export.model.output = path.clone();
        let format = fringeview_export::Format::Gold;
        export
            .model
            .write(format, &self.run, &Progress::default())
            .unwrap();
        let copy = fringeview_formats::open_path(path).unwrap();
        let listing = sample::listing(&copy, &copy.fields().last().unwrap().name, 1);
        let entries: std::collections::BTreeSet<&str> = listing.split(", ").collect();
        entries
            .iter()
            .map(|entry| entry.split_once(": ").unwrap().1.parse().unwrap())
            .collect()
    }
}

fn ids(field: &str, count: usize) -> impl Iterator<Item = i64> {
    (if field == "node" { 1.. } else { 101.. }).take(count)
}

/// Stands for a value that is missing or does not count.
const X: f64 = f64::NAN;

#[test]
fn under_a_group() {
    let case = Case {
        group: Some("middle"),
        ..Case::of(strip(&PLAIN, None))
    };
    case.agrees_on("shell", &[X, 20.0, 30.0, X]);
    case.agrees_on("node", &[X, 2.0, 3.0, 4.0, X, X, 2.5, 3.5, 4.5, X, X]);
}

#[test]
fn under_hidden_parts() {
    let case = Case {
        only_part: Some(20),
        ..Case::of(strip(&PLAIN, None))
    };
    case.agrees_on("shell", &[X, X, 30.0, 40.0]);
    case.agrees_on("node", &[X, X, 3.0, 4.0, 5.0, X, X, 3.5, 4.5, 5.5, X]);
}

#[test]
fn under_erosion() {
    let case = Case::of(strip(&PLAIN, Some([true, true, true, false])));
    case.agrees_on("shell", &[10.0, 20.0, 30.0, X]);
    case.agrees_on("node", &[1.0, 2.0, 3.0, 4.0, X, 1.5, 2.5, 3.5, 4.5, X, 3.0]);
}

#[test]
fn on_an_unattached_node() {
    let mut values = PLAIN;
    values.on_nodes[10] = 99.0;
    Case::of(strip(&values, None)).agrees_on("node", &values.on_nodes.map(f64::from));
}

#[test]
fn on_placeholders() {
    let mut values = PLAIN;
    values.on_shells[3] = 1e20;
    values.on_nodes[0] = 1e30;
    let case = Case::of(strip(&values, None));
    case.agrees_on("shell", &[10.0, 20.0, 30.0, X]);
    case.agrees_on(
        "node",
        &[X, 2.0, 3.0, 4.0, 5.0, 1.5, 2.5, 3.5, 4.5, 5.5, 3.0],
    );
}

#[test]
fn on_a_difference_from_a_run_with_a_placeholder_and_erosion() {
    let baseline = Values {
        on_shells: [1.0, 1e20, 50.0, 4.0],
        on_nodes: [1.0, 1e20, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 7.0],
    };
    let baseline = strip(&baseline, Some([true, true, true, false]));
    let case = Case {
        run: Run::new(strip(&PLAIN, None), Some(baseline)),
        only_part: None,
        group: None,
    };
    case.agrees_on("shell", &[9.0, X, -20.0, X]);
    case.agrees_on("node", &[0.0, X, 2.0, 3.0, X, 0.5, 1.5, 2.5, 3.5, X, -4.0]);
}

#[test]
fn under_all_at_once() {
    let model = strip(&PLAIN, Some([true, false, true, true]));
    let baseline = Values {
        on_shells: [5.0; 4],
        on_nodes: [1.0; 11],
    };
    let case = Case {
        run: Run::new(model, Some(strip(&baseline, None))),
        only_part: Some(20),
        group: Some("middle"),
    };
    case.agrees_on("shell", &[X, X, 25.0, X]);
    case.agrees_on("node", &[X, X, 2.0, 3.0, X, X, X, 2.5, 3.5, X, X]);
}
