//! Each of the analyst's tools, used through its panel.

use std::sync::Arc;

use egui::{Key, Modifiers, PointerButton};
use egui_kittest::kittest::Queryable;
use fringeview_analysis::{Envelope, Layer, Selection};
use fringeview_model::{Choice, CrackStatus, Field, Location, Precision, ValueType};
use fringeview_testkit::sample;
use fringeview_view::{Role, Settings};

use super::Window;
use super::handling::count;
use crate::ui::Subject;
use crate::ui::preferences::Store;

#[test]
fn cracks_are_drawn_filtered_and_switched_off() {
    let mut window = Window::demo();
    let all = count(&window.frame(), Role::Crack);
    let fewer = count(&window.click("open").frame(), Role::Crack);
    let only_open = count(
        &window
            .click("open")
            .click("softening")
            .click("closed")
            .frame(),
        Role::Crack,
    );
    assert_eq!(fewer + only_open, all);
    let frame = window.frame();
    let model = window.document().contents.source();
    let selected = Selection::all().in_state(model, frame.state).unwrap();
    let mut cracks = model.cracks(frame.state, &selected.mesh).unwrap();
    let alive = selected.elements();
    cracks.retain(|crack| crack.status == CrackStatus::Open && alive[crack.element as usize]);
    assert_eq!(frame.cracks.as_ref().unwrap().tally.open, cracks.len());
    assert!(only_open != all && fewer != all, "both kinds are drawn");
    assert_eq!(
        count(
            &window.enter("Minimum crack width", "1e6").frame(),
            Role::Crack
        ),
        0
    );
    assert!(window.click("Draw cracks").frame().cracks.is_none());
}

#[test]
fn clicks_pin_and_measure_and_an_id_is_found() {
    let mut window = Window::demo();
    let (left, right) = (window.on_the_beam(0.2), window.on_the_beam(0.8));
    let frame = window.click_at(left, PointerButton::Primary).frame();
    assert!(frame.marked.len() == 1 && frame.marked[0].1.value.is_finite());

    window
        .click("Probe")
        .click("Distance")
        .click_at(left, PointerButton::Primary)
        .click_at(right, PointerButton::Primary);
    let distance = window
        .frame()
        .measure(&window.settings().measures[0])
        .unwrap();
    assert!((distance / (frame.bounds[1].x - frame.bounds[0].x) - 0.6).abs() < 0.02);

    let name = frame.extremes.as_ref().unwrap()[1].owner.clone();
    assert!(
        window
            .enter("Find by id", &name)
            .frame()
            .marker(name.trim_end_matches(", unaveraged").parse().unwrap())
            .is_some()
    );
    let right = window.on_the_beam(0.8);
    assert!(
        !window
            .click_at(right, PointerButton::Secondary)
            .click("Hide part")
            .shown_parts()
            .contains(&0)
    );
}

#[test]
fn a_finished_measure_is_not_taken_for_an_unfinished_one_that_was_undone() {
    let mut window = Window::demo();
    let [left, middle, right] = [0.2, 0.5, 0.8].map(|share| window.on_the_beam(share));
    window.click("Probe").click("Distance");
    for place in [left, right, middle] {
        window.click_at(place, PointerButton::Primary);
    }
    let finished = window.settings().measures[0].clone();
    window.click("Undo").click("Pin");
    assert_eq!(window.settings().measures, [finished]);
}

#[test]
fn a_point_stays_where_it_is_while_tab_passes_through_its_fields() {
    let mut window = Window::demo();
    let point = glam::DVec3::new(1234.56, 12.3456, 1.23456);
    window.document_mut().layout.settings_mut().probes.points = vec![point];
    window.click("Probe").settle();
    window.0.get_by_label("Point 1 x").focus();
    window.0.run_steps(2);
    for _ in 0..3 {
        window.press(Modifiers::NONE, Key::Tab);
    }
    assert_eq!(window.settings().probes.points, [point]);
}

#[test]
fn curves_are_plotted_processed_and_saved() {
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    let middle = window.on_the_beam(0.4);
    window.click("displacement").settle();
    window.click_at(middle, PointerButton::Primary).settle();
    window
        .click("Curves tab")
        .click("Plot the fringe at the pins")
        .wait_for_label("Curves of global")
        .click("Curves of global")
        .click("global kinetic_energy")
        .wait_for_curves(None, 2)
        .click("Chart");
    window
        .click("Options of curve 2")
        .click("Differentiate")
        .click("Options of curve 1")
        .click("Plot the others against it");
    let path = folder.path().join("curves.csv");
    window.click("CSV…").save_as(&path);
    let text = std::fs::read_to_string(path).unwrap();
    assert!(
        text.lines()
            .next()
            .unwrap()
            .ends_with("displacement, magnitude\",\"global kinetic_energy, derivative\""),
        "{text}"
    );
    assert_eq!(
        text.lines().count(),
        1 + window.document().contents.source().state_count()
    );
    window
        .click("PNG…")
        .save_as(&folder.path().join("curves.png"));
    let svg = folder.path().join("curves.svg");
    window.click("SVG…").save_as(&svg);
    assert!(
        std::fs::read_to_string(svg)
            .unwrap()
            .contains(">Kinetic energy, derivative")
    );
}

#[test]
fn a_section_is_added_dragged_and_undone() {
    let mut window = Window::concrete_at_rest();
    let frame = window.click("Section").click("Add plane X").frame();
    assert_eq!(count(&frame, Role::Section), 10 * 14);
    let offset = |window: &Window| {
        window
            .settings()
            .sections
            .planes
            .first()
            .map(|plane| plane.offset)
    };
    let (before, knob) = (
        offset(&window),
        window.0.get_by_label("Handle of plane 1").rect().center(),
    );
    window.0.hover_at(knob);
    window.0.drag_at(knob);
    window.0.hover_at(knob + egui::vec2(40.0, 20.0));
    window.0.drop_at(knob + egui::vec2(40.0, 20.0));
    window.settle();
    assert!(offset(&window) > before);
    assert_eq!(offset(window.press(Modifiers::COMMAND, Key::Z)), before);
    assert_eq!(offset(window.press(Modifiers::COMMAND, Key::Z)), None);
    assert_eq!(offset(window.press(Modifiers::COMMAND, Key::Y)), before);
}

#[test]
fn the_inside_is_shown_and_the_model_arranged() {
    let mut window = Window::concrete_at_rest();
    let faces_of = |length: usize| 2 * (length * 10 + length * 14 + 10 * 14);
    assert_eq!(count(&window.frame(), Role::Skin), faces_of(100));
    window.click("Deformation").click("Undeformed outline");
    let outline = window.frame().items.last().unwrap().edges.clone().unwrap();
    assert_eq!(outline.len(), 4 * (100 + 10 + 14));

    // The field x is 0 in the middle of the beam, which is where both tools start.
    let document = window.0.state_mut().document.as_mut().unwrap();
    document.layout.settings_mut().fringe.field = Some("coordinates".into());
    document.layout.settings_mut().fringe.component = Some("x".into());
    window.settle();
    window.click("Iso-surface").click("Add a level");
    assert_eq!(count(&window.frame(), Role::Iso), 10 * 14);
    window.click("Threshold").click("Keep only values");
    assert_eq!(count(&window.frame(), Role::Skin), faces_of(51));

    window
        .click("Arrows")
        .click("Vectors")
        .click("of velocity")
        .press(Modifiers::NONE, Key::End);
    let arrows = count(&window.frame(), Role::Glyph) / 5;
    assert!(
        arrows.abs_diff(1000) < 10,
        "{arrows} is not thinned to 1,000"
    );
    window.click("Mirror and explode").click("in y");
    assert_eq!(window.pictures()[0].pose().instances.len(), 2);
}

#[test]
fn the_first_hot_spot_is_the_peak_of_the_envelope_and_a_click_goes_there() {
    let mut window = Window::demo();
    let frame = window
        .click("Hot spots")
        .wait_for_label("Hot spot 1")
        .click("Hot spot 1")
        .frame();
    let (peak, pinned) = (
        frame.extremes.as_ref().unwrap()[1].value,
        frame.marked[0].1.value,
    );
    assert_eq!(peak, pinned);
    let envelope = window
        .click("Over time")
        .click(Envelope::Max.label())
        .press(Modifiers::NONE, Key::Home)
        .frame();
    assert_eq!(envelope.extremes.as_ref().unwrap()[1].value, peak);
}

#[test]
fn each_component_and_each_search_starts_on_its_worst_layer() {
    let mut window = Window::demo();
    let layer_of = |window: &mut Window, component: &str| {
        window.click("Component").click(component).settle();
        window.settings().fringe.layer
    };
    assert_eq!(layer_of(&mut window, "3rd principal"), Layer::Min);
    assert_eq!(layer_of(&mut window, "pressure"), Layer::AbsMax);
    assert_eq!(layer_of(&mut window, "1st principal"), Layer::Max);
    window
        .click("Hot spots")
        .click("Lowest")
        .wait_for_label("Hot spot 1")
        .click("Hot spot 1");
    assert_eq!(window.settings().fringe.layer, Layer::Min);
    window.click("Layer").click("outer surface");
    assert_eq!(layer_of(&mut window, "pressure").to_string(), "outer");
}

#[test]
fn hot_spots_keep_to_the_group_that_is_shown() {
    let fields = vec![Field::new(
        "f",
        Location::Element,
        ValueType::Scalar,
        Precision::Single,
    )];
    let mut mesh = sample::brick([3, 1, 0], 1);
    mesh.groups = vec![fringeview_model::Group {
        name: "left".into(),
        members: fringeview_model::Members {
            elements: vec![0, 1],
            nodes: vec![],
        },
    }];
    let state = sample::SampleState {
        values: vec![sample::rows(&[1.0, 5.0, 9.0], 1)],
        ..Default::default()
    };
    let mut window = Window::demo();
    let document = window.0.state_mut().document.as_mut().unwrap();
    document.grow(sample::model(mesh, 1, fields, vec![state]));
    document.apply(
        Settings {
            state: 1,
            ..Settings::default()
        }
        .into(),
    );
    window.settle();
    window.click("f").click("Hot spots");
    let worst = |window: &mut Window| {
        window.settle();
        let frame = window
            .wait_for_label("Hot spot 1")
            .click("Hot spot 1")
            .frame();
        (frame.marked[0].1.owner.clone(), frame.span.unwrap()[1])
    };
    assert_eq!(worst(&mut window), ("shell 103".into(), 9.0));
    assert_eq!(
        worst(window.click("Sets tab").click("Group").click("left")),
        ("shell 102".into(), 5.0)
    );
}

#[test]
fn a_formula_is_corrected_and_fringed() {
    let mut window = Window::demo();
    let stress = window.frame().extremes.as_ref().unwrap()[1].value;
    window
        .click("Expressions")
        .enter("Field name", "usage")
        .enter("Formula", "stress.von_mices / 40");
    window.0.get_by_label_contains("no component \"von_mices\"");
    let usage = window
        .enter("Formula", "stress.von_mises / 40")
        .frame()
        .extremes
        .as_ref()
        .unwrap()[1]
        .value;
    assert!((usage - stress / 40.0).abs() < 1e-6);
}

#[test]
fn a_formula_is_redefined_with_the_fields_of_the_run_that_is_shown() {
    let mut window = Window::demo();
    let document = window.document_mut();
    let own = fringeview_analysis::Expression {
        name: "only_here".into(),
        formula: "stress.xx".into(),
    };
    let other = own.added_to(document.contents.source()).unwrap();
    document.add_run(Subject::Demo, Arc::new(other));
    document.activate(1);
    window.click("Expressions");
    for formula in ["only_here / 2", "only_here / 4"] {
        window
            .enter("Field name", "usage")
            .enter("Formula", formula);
        assert_eq!(window.settings().expressions[0].formula, formula);
    }
}

#[test]
fn a_view_is_saved_and_loaded_and_a_movie_made() {
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    let (view, movie) = (
        folder.path().join("view.toml"),
        folder.path().join("beam.gif"),
    );
    let saved = window.settings().clone();
    window.click("File").click("Save view…").save_as(&view);
    let time = window.document().contents.source().times()[saved.state - 1];
    assert_eq!(
        crate::view_file::load(&view)
            .unwrap()
            .layout
            .settings()
            .saved_time,
        Some(time)
    );
    window
        .click("velocity")
        .press(Modifiers::NONE, Key::Num5)
        .click("File")
        .click("Load view…")
        .enter("Path", view.to_str().unwrap());
    window.wait_until("the saved view", |app| {
        app.document.as_ref().unwrap().settings() == &saved
    });

    window.press(Modifiers::COMMAND, Key::M);
    for side in ["Width", "Height"] {
        window.type_into(side, "64");
    }
    window.save_as(&movie);
    let frames = gif::DecodeOptions::new()
        .read_info(std::fs::File::open(movie).unwrap())
        .unwrap()
        .into_iter()
        .count();
    assert_eq!(frames, window.document().contents.source().state_count());
}

#[test]
fn new_whole_states_appear_and_a_rerun_offers_a_reload() {
    let folder = tempfile::tempdir().unwrap();
    let path = fringeview_formats::write_demo(folder.path()).unwrap();
    let member = folder.path().join("d3plot01");
    let (bytes, total) = (
        std::fs::read(&member).unwrap(),
        fringeview_formats::open_path(&path).unwrap().state_count(),
    );
    let later = std::fs::read_dir(folder.path())
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|file| *file != path && *file != member);
    later.for_each(|file| std::fs::remove_file(file).unwrap());
    std::fs::write(&member, &bytes[..bytes.len() * 2 / 3]).unwrap();

    let mut window = Window::new(Subject::of_files(vec![path.clone()]));
    window.settle();
    let first = window.press(Modifiers::NONE, Key::End).frame().state;
    std::io::Write::write_all(
        &mut std::fs::File::options().append(true).open(&member).unwrap(),
        &bytes[bytes.len() * 2 / 3..],
    )
    .unwrap();
    let whole = fringeview_formats::open_path(&path).unwrap().state_count();
    assert!(first < whole && whole <= total);
    window.wait_until("more states", |app| {
        app.document.as_ref().unwrap().settings().state == whole
    });

    std::fs::remove_file(&member).unwrap();
    window
        .wait_for_label("Reload")
        .click("Reload")
        .wait_until("the reload", |app| {
            app.document
                .as_ref()
                .unwrap()
                .contents
                .source()
                .state_count()
                == 0
        });
}

#[test]
fn states_that_were_written_while_nobody_watched_appear_too() {
    let folder = tempfile::tempdir().unwrap();
    let path = fringeview_formats::write_demo(folder.path()).unwrap();
    let total = fringeview_formats::open_path(&path).unwrap().state_count();
    let member = folder.path().join(format!("d3plot{total:02}"));
    let aside = folder.path().join("aside");
    std::fs::rename(&member, &aside).unwrap();
    let mut store = Store::default();
    store.preferences.follows_solver = false;
    let mut window = Window::with_store(Subject::of_files(vec![path]), store);
    window.settle();
    assert!(window.document().contents.source().state_count() < total);

    std::fs::rename(aside, member).unwrap();
    window.0.state_mut().store.preferences.follows_solver = true;
    window.wait_until("all states", |app| {
        let contents = &app.document.as_ref().unwrap().contents;
        contents.source().state_count() == total
    });
}

#[test]
fn escape_closes_a_drop_down_list() {
    let mut window = Window::demo();
    window.click("Section").click("Add plane Y").click("Effect");
    assert!(window.0.query_by_label("Slice only").is_some());
    window.press(Modifiers::NONE, Key::Escape).settle();
    assert!(window.0.query_by_label("Slice only").is_none());
}
