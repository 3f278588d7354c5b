//! The legend, units, words in the picture, the search and the cube.

use egui::PointerButton;
use fringeview_model::{Field, Location, Precision, ValueType};
use fringeview_testkit::sample;
use fringeview_view::{Effects, Settings};

use super::*;

#[test]
fn each_field_remembers_its_range_and_colours() {
    let mut window = Window::demo();
    window
        .click("Legend")
        .enter("Band limits", "0, 5, 20, 40")
        .click("Colour map")
        .click("Viridis")
        .settle();
    assert_eq!(
        window.pictures()[0].scale().unwrap().limits,
        [0.0, 5.0, 20.0, 40.0]
    );
    window.click("velocity").click("Logarithmic").settle();
    assert_eq!(
        window.pictures()[0].scale().unwrap().remark,
        Some("logarithmic")
    );
    window.click("stress").settle();
    assert_eq!(
        window.pictures()[0].scale().unwrap().labels.texts,
        ["0", "5", "20", "40"]
    );
    window
        .enter("Band limits", "3, 2")
        .0
        .get_by_label_contains("rising numbers");
}

#[test]
fn a_range_is_typed_in_the_unit_that_is_shown() {
    let mut window = Window::demo();
    window
        .click("Units")
        .click("File is in")
        .click("mm-ms-g")
        .click("Stress")
        .click("kPa")
        .settle();
    window.click("Legend").enter("Range maximum", "25000");
    assert!(
        matches!(window.settings().fringe.range, RangeMode::Fixed([_, high]) if (high - 25.0).abs() < 1e-9)
    );
    assert_eq!(
        window
            .click("Remove mm-ms-g → kPa")
            .frame()
            .fringe
            .as_ref()
            .unwrap()
            .unit
            .unit,
        ""
    );
}

#[test]
fn the_title_the_heading_and_a_note_are_edited_in_place() {
    let mut window = Window::demo();
    window
        .double_click("Title of view 1")
        .enter("Edited text", "Drop test");
    window
        .double_click("Heading of view 1")
        .enter("Edited text", "Equivalent stress");
    window
        .click("Display")
        .click("Add a note")
        .double_click("Note 1 of view 1")
        .enter("Edited text", "Variant B");
    let labels = &window.settings().labels;
    assert_eq!(
        [
            labels.own_title.as_deref().unwrap(),
            labels.legend_title.as_deref().unwrap(),
            &labels.notes[0].text
        ],
        ["Drop test", "Equivalent stress", "Variant B"]
    );
    window.click("Effects").click("Silhouettes");
    assert_eq!(window.settings().drawing.effects, Effects::Silhouettes);
}

#[test]
fn the_search_finds_a_field_a_tool_a_part_a_curve_and_a_command() {
    let mut window = Window::demo();
    for text in [
        "plastic strain",
        "thresh",
        "concrete part",
        "global kinetic",
        "top view",
    ] {
        window
            .press(Modifiers::COMMAND, Key::K)
            .enter("Search text", text)
            .settle();
    }
    let settings = window.settings();
    assert_eq!(
        (settings.fringe.field.as_deref(), settings.plot.curves.len()),
        (Some("plastic_strain"), 1)
    );
    assert_eq!(settings.camera.orientation, StandardView::Top.orientation());
    assert_eq!(window.document().focus.selection.parts, [0].into());
    window.0.get_by_label("Keep only values");
    window.enter("Search fields", "velo");
    assert!(
        window.0.query_by_label("velocity").is_some()
            && window.0.query_by_label("stress").is_none()
    );
}

#[test]
fn a_click_on_the_cube_looks_from_that_side() {
    let mut window = Window::demo();
    window.press(Modifiers::NONE, Key::Num0);
    let above_middle =
        window.0.get_by_label("Orientation cube 1").rect().center() - egui::vec2(0.0, 16.0);
    window.click_at(above_middle, PointerButton::Primary);
    assert!(
        window
            .settings()
            .camera
            .orientation
            .abs_diff_eq(StandardView::Top.orientation(), 1e-9)
    );
}

#[test]
fn the_probe_lists_coordinates_and_components_and_its_node_is_followed() {
    let mut window = Window::demo();
    window
        .click("displacement")
        .press(Modifiers::NONE, Key::Home)
        .click("Probe")
        .enter("Find by id", "node 1")
        .settle();
    window.wait_for_label("z").0.get_by_label("-1000");
    let frame = window
        .click("Follow")
        .click("Follow the pinned nodes")
        .press(Modifiers::NONE, Key::End)
        .frame();
    let marker = &frame.marked[0].1;
    assert_eq!(marker.anchor.unwrap().displacement.length(), 0.0);
    // The displacement is now that from the followed node.
    assert!(marker.value == 0.0 && frame.span.unwrap()[1] > 0.0);
}

#[test]
fn the_likely_fringe_is_offered_and_a_field_on_hidden_parts_shows_them() {
    let field = |name| {
        Field::new(
            name,
            Location::Element,
            ValueType::Scalar,
            Precision::Single,
        )
    };
    let state = sample::SampleState {
        values: vec![
            sample::rows(&[f32::NAN, 7.0], 1),
            sample::rows(&[1.0, 2.0], 1),
        ],
        ..Default::default()
    };
    let mut window = Window::demo();
    let document = window.0.state_mut().document.as_mut().unwrap();
    document.grow(sample::model(
        sample::brick([2, 1, 0], 2),
        2,
        vec![field("gap"), field("stress")],
        vec![state; 2],
    ));
    let mut settings = Settings {
        state: 1,
        ..Settings::default()
    };
    settings.parts.hidden.insert(20);
    document.apply(settings.into());
    window.settle();
    let frame = window.click("Show the likely fringe").frame();
    assert_eq!((frame.state, frame.span), (2, Some([1.0; 2])));
    window.click("gap").settle();
    assert_eq!(window.frame().span, Some([7.0; 2]));
    assert_eq!(window.click("stress").shown_parts(), [0]);
}

#[test]
fn a_warning_on_a_views_time_goes_with_the_next_state() {
    let mut window = Window::demo();
    let late = Settings {
        saved_time: Some(1e9),
        ..window.settings().clone()
    };
    window
        .0
        .state_mut()
        .document
        .as_mut()
        .unwrap()
        .apply(late.into());
    window.settle();
    window.0.get_by_label_contains("lies outside the run");
    assert!(
        window
            .press(Modifiers::NONE, Key::ArrowLeft)
            .0
            .query_by_label_contains("lies outside the run")
            .is_none()
    );
}
