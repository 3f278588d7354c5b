//! Commands run on a model in memory.

mod agreement;
mod curves;
mod tables;

use clap::CommandFactory;
use fringeview_model::{Field, Location, Model, Precision, Progress, ValueType};
use fringeview_scene::Run;
use fringeview_testkit::sample::{self, SampleState, rows};
use fringeview_view::{RangeMode, Settings, Theme};

use super::flags::{FieldFlags, StatesChoice};
use super::*;

/// Two squares in a row, each its own part, and a seventh node that neither uses.
/// The second square is deleted in state 2; state 3 has no values.
fn model() -> Model {
    let mut mesh = sample::brick([2, 1, 0], 2);
    mesh.nodes.push([9.0; 3]);
    let field =
        |name, location, value_type| Field::new(name, location, value_type, Precision::Single);
    let fields = vec![
        field("force", Location::Element, ValueType::Vector),
        Field {
            placeholder: Some(1e19),
            ..field("heat", Location::Node, ValueType::Scalar)
        },
        field(
            "corner",
            Location::ElementNode,
            ValueType::Tuple(vec!["a,b".into(), "c".into()]),
        ),
    ];
    let values = vec![
        rows(&[0.1, 0.0, 0.0, 3.0, 4.0, 0.0], 3),
        rows(&[1e20, 2.0, 8.0, f32::NAN, 3.0, 4.0, -1.0], 1),
        rows(&[1.0, f32::NAN, f32::NAN, f32::NAN, 5.0, 6.0], 2),
    ];
    let state = |values, alive| SampleState {
        coordinates: None,
        values,
        alive,
    };
    let states = vec![
        state(values.clone(), None),
        state(values, Some(vec![true, false])),
        state(vec![Vec::new(); 3], None),
    ];
    sample::model(mesh, 2, fields, states)
}

fn parse(line: &str) -> Result<Arguments, clap::Error> {
    Arguments::try_parse_from(["fringeview"].into_iter().chain(line.split_whitespace()))
}

fn attempt(line: &str) -> Result<String, Failure> {
    output_of(line, &Run::new(model().into(), None))
}

fn output_of(line: &str, run: &Run) -> Result<String, Failure> {
    let (progress, mut out) = (&Progress::default(), Vec::new());
    match parse(line).unwrap().command {
        Some(Command::Info(info)) => info.print(&run.model, &mut out),
        Some(Command::Values(values)) => values.print(run, progress, &mut out),
        Some(Command::Range(range)) => range.print(run, progress, &mut out),
        Some(Command::History(history)) => history.print(run, progress, &mut out),
        Some(Command::HotSpots(hot_spots)) => hot_spots.print(run, progress, &mut out),
        _ => panic!("{line} prints nothing"),
    }?;
    Ok(String::from_utf8(out).unwrap())
}

/// The rows below the header, joined by blanks.
fn table(line: &str) -> String {
    attempt(line)
        .unwrap()
        .lines()
        .skip(1)
        .collect::<Vec<_>>()
        .join(" ")
}

fn complaint(line: &str) -> String {
    match attempt(line) {
        Err(Failure::Error(error)) => error.to_string(),
        other => panic!("{line} gave {other:?}"),
    }
}

#[test]
fn files_without_a_command_are_for_the_window() {
    Arguments::command().debug_assert();
    let arguments = parse("a.case d3plot --with cracks").unwrap();
    assert!(arguments.command.is_none());
    assert_eq!(
        (arguments.files.len(), arguments.companions.paths),
        (2, vec!["cracks".into()])
    );
}

#[test]
fn info_describes_the_model() {
    let info: serde_json::Value = serde_json::from_str(&attempt("info f --json").unwrap()).unwrap();
    assert_eq!(
        info["elements"].to_string(),
        r#"{"solid":0,"thick_shell":0,"shell":2,"beam":0,"point":0}"#
    );
    assert_eq!(
        info["parts"][1].to_string(),
        r#"{"id":20,"name":"part 2","elements":1}"#
    );
    assert_eq!(info["times"].to_string(), "[0.0,1.0,2.0]");
    let force = r#"{"name":"force","location":"element","components":["x","y","z"],"layers":1,"derived":false}"#;
    assert_eq!(info["fields"][2].to_string(), force);
    let text = attempt("info f").unwrap();
    assert!(
        text.contains("Elements  2 shell\nStates    3, time 0 to 2\n"),
        "{text}"
    );
}

#[test]
fn values_lists_what_has_a_value_deleted_or_not() {
    let force = attempt("values f --field force --state 2").unwrap();
    assert_eq!(force, "kind,id,x,y,z\nshell,101,0.1,0,0\nshell,102,3,4,0\n");
    assert_eq!(
        table("values f --field force --state 1 --component magnitude --part 20"),
        "shell,102,5"
    );
    assert_eq!(
        table("values f --field heat --state 1 --part 10"),
        "node,1,1e20 node,2,2 node,5,3"
    );
    assert_eq!(
        table("values f --field alive --state 2"),
        "shell,101,1 shell,102,0"
    );
    assert_eq!(table("values f --field heat"), "");
    let corner = attempt("values f --field corner --state 1").unwrap();
    assert_eq!(
        corner,
        "kind,id,node,\"a,b\",c\nshell,101,1,1,\nshell,101,5,5,6\n"
    );
}

#[test]
fn range_leaves_out_the_dead_and_placeholders() {
    assert_eq!(
        table("range f --field force"),
        "1,0,0.1,101,5,102 2,1,0.1,101,0.1,101 3,2,,,,"
    );
    assert_eq!(
        table("range f --field heat --states 1..2"),
        "1,0,-1,7,8,3 2,1,-1,7,3,5"
    );
    assert_eq!(
        table("range f --field heat --states 1,2 --part 20"),
        "1,0,2,2,8,3 2,1,,,,"
    );
    assert_eq!(
        table("range f --field coordinates --component x --states 0"),
        "0,,0,1,9,7"
    );
}

#[test]
fn states_are_chosen_by_list_span_and_step() {
    let states = |text: &str| {
        text.parse::<StatesChoice>()
            .unwrap()
            .find(&model())
            .unwrap()
    };
    assert_eq!(states("all"), [1, 2, 3]);
    assert_eq!(states("1..last:2"), [1, 3]);
    assert_eq!(states("last,0..1"), [3, 0, 1]);
    for bad in ["3..1", "1..3:0", "1,,2", "first", "last..2"] {
        assert_eq!(
            parse(&format!("range f --field heat --states {bad}"))
                .err()
                .map(|e| e.exit_code()),
            Some(2)
        );
    }
}

#[test]
fn what_is_unknown_is_answered_with_what_is_known() {
    assert!(
        complaint("values f --field stress").ends_with("coordinates, alive, force, heat, corner")
    );
    assert!(complaint("range f --field force --component xx").ends_with("magnitude, x, y, z"));
    assert!(complaint("range f --field force --part 1").ends_with("10, 20"));
    assert!(complaint("values f --field force --layer 2").contains("no force layer \"2\""));
    assert!(complaint("range f --field force --states 1..99999999999").ends_with("the last is 3"));
}

#[test]
fn a_closed_pipe_is_no_failure() {
    assert_eq!(
        report(Err(io::Error::from(io::ErrorKind::BrokenPipe).into())),
        0
    );
}

#[test]
fn a_command_may_make_the_field_optional() {
    #[derive(Parser)]
    #[command(mut_arg("field", |field| field.required(false)))]
    struct Optional {
        #[command(flatten)]
        quantity: Option<FieldFlags>,
    }
    let field = |line: &str| {
        Optional::try_parse_from(line.split(' '))
            .ok()
            .map(|it| it.quantity.map(|it| it.field))
    };
    assert_eq!(
        [field("c"), field("c --field f"), field("c --layer 1")],
        [Some(None), Some(Some("f".into())), None]
    );
}

#[test]
fn declared_flags_set_their_options_or_are_refused() {
    #[derive(Parser)]
    struct Declared {
        #[command(flatten)]
        flags: super::flags::DeclaredFlags,
    }
    let mut start = Settings::default();
    start.fringe.range = RangeMode::Fixed([0.0, 1.0]);
    start.arrows.field = Some("force".into());
    let applied = |line: &str| {
        let mut settings = start.clone();
        let flags = Declared::try_parse_from(line.split(' ')).unwrap().flags;
        flags.apply(&model(), &mut settings).map(|()| settings)
    };
    let mut wanted = Settings {
        theme: Theme::Dark,
        ..start.clone()
    };
    wanted.colours.mark_outside = false;
    wanted.camera.perspective = true;
    wanted.parts.opacity = 1.0;
    wanted.parts.hidden = [10, 20].into();
    wanted.parts.see_through = [10].into();
    wanted.arrows.size = 3.0;
    wanted.directions.size = 3.0;
    let line = "c --theme dark --clamp --perspective --opacity 1 --hide-part 10,20 --glyph-size 3 \
        --see-through 10";
    assert_eq!(applied(line), Ok(wanted));
    assert_eq!(applied("c"), Ok(start.clone()));
    let refusal = |line| applied(line).unwrap_err().to_string();
    assert!(refusal("c --iso -1,2").ends_with("there is no --field or --iso-field"));
    assert!(refusal("c --see-through 3").ends_with("10, 20"));
    assert_eq!(
        refusal("c --periodic"),
        "--periodic would have no effect: the file defines no periodic copies"
    );
}
