//! Profiles, integrals, streamlines, derived fields and vibration.

use egui::PointerButton;
use fringeview_analysis::Primitive;
use fringeview_analysis::spatial::Course;
use fringeview_model::Entity;
use fringeview_scene::Chart;
use fringeview_testkit::ensight::{Fixture, swirl};
use fringeview_view::{ChartForm, Item};

use super::*;
use crate::render::{ChartDrawing, ChartStyle};

fn flow(layers: usize) -> (Window, Fixture) {
    let fixture = swirl(layers);
    let mut window = Window::new(Subject::of_files(vec![fixture.path("run.case")]));
    window.settle();
    window.click("p").settle();
    (window, fixture)
}

impl Window {
    /// Waits until the strip's first curve ends with this value.
    fn profile_ending_in(&mut self, value: f64) {
        let ends_so = |app: &App| {
            let curves = &app
                .document
                .as_ref()
                .unwrap()
                .contents
                .charts
                .get(None)
                .chart
                .curves;
            curves
                .first()
                .is_some_and(|curve| (curve.points.last().unwrap()[1] - value).abs() < 1e-9)
        };
        self.wait_until("the profile", ends_so);
    }

    /// Waits until the chart that is being worked on has so many curves.
    fn chart_of(&mut self, count: usize) -> Chart {
        let chart_of = |app: &App| {
            let document = app.document.as_ref().unwrap();
            document
                .contents
                .charts
                .get(document.focus.chart)
                .chart
                .clone()
        };
        self.wait_until("the curves", |app| chart_of(app).curves.len() == count);
        chart_of(self.0.state())
    }

    fn drag_by(&mut self, label: &str, by: egui::Vec2) {
        let from = self.0.get_by_label(label).rect().center();
        self.drag(PointerButton::Primary, Modifiers::NONE, &[from, from + by]);
    }

    fn items_of(&mut self, role: Role) -> Vec<Item> {
        self.frame()
            .items
            .iter()
            .filter(|item| item.role == role)
            .cloned()
            .collect()
    }
}

#[test]
fn a_profile_follows_the_timeline_and_its_line() {
    let (mut window, _files) = flow(1);
    window
        .click("Plot along")
        .click("Line along Y")
        .profile_ending_in(10.0);
    window
        .press(Modifiers::NONE, Key::End)
        .profile_ending_in(20.0);
    window.enter("Line to y", "3").profile_ending_in(16.0);
    window.drag_by("End of the line", egui::vec2(40.0, 0.0));
    let Some(Course::Line { ends: [_, end], .. }) = window.settings().probes.course else {
        panic!("the line is gone");
    };
    assert!(end.x > 2.1 && end.z == 1.0, "{end}");
    window.profile_ending_in(2.0 * (end.x + 2.0 * end.y));
    window
        .press(Modifiers::COMMAND, Key::Z)
        .profile_ending_in(16.0);
}

#[test]
fn integrals_and_a_point_are_read_and_plotted() {
    let (mut window, _files) = flow(4);
    window.click("Integrals").wait_for_label("384");
    assert_eq!(
        window.click("Plot the mean").chart_of(1).curves[0].points[1][1].round(),
        12.0
    );
    let middle = window.0.get_by_label("3D view 1").rect().center();
    window
        .click("Probe")
        .click("Point")
        .click_at(middle, PointerButton::Primary);
    window
        .enter("Point 1 x", "1.5")
        .enter("Point 1 y", "0.25")
        .enter("Point 1 z", "2");
    assert!((window.frame().points[0].value - 2.0).abs() < 1e-9);
    assert!(
        (window.click("History of point 1").chart_of(2).curves[1].points[1][1] - 4.0).abs() < 1e-9
    );
}

#[test]
fn streamlines_follow_their_seeds_and_clear_the_skin_but_for_walls() {
    let (mut window, _files) = flow(4);
    window
        .click("Streamlines")
        .click("Seed line X")
        .wait_for_label("Walls")
        .click("Walls")
        .click("Part 2 wall");
    let skin = window.items_of(Role::Skin);
    assert!(
        skin.len() == 2
            && skin
                .iter()
                .all(|item| item.is_clear == item.patch.kind.has_volume())
    );
    let before = window.items_of(Role::Glyph).remove(0);
    assert!(before.values.numbers().is_some());
    window.drag_by("Middle of seeds 1", egui::vec2(0.0, -30.0));
    assert_ne!(
        window.items_of(Role::Glyph)[0].patch.positions[0],
        before.patch.positions[0]
    );
}

#[test]
fn a_flat_model_keeps_its_fringe_under_streamlines_and_iso_lines() {
    let (mut window, _files) = flow(1);
    window
        .click("Streamlines")
        .click("Seed line X")
        .click("Iso-surface")
        .click("Add a level");
    let lines = [window.items_of(Role::Glyph), window.items_of(Role::Iso)].concat();
    assert!(
        lines.len() > 1
            && lines
                .iter()
                .all(|item| item.values.numbers().is_none()
                    && item.patch.primitive == Primitive::Line)
    );
    assert!(window.frame().items.iter().all(|item| !item.is_clear));
}

#[test]
fn an_iso_surface_of_one_field_has_the_colours_of_another() {
    let (mut window, _files) = flow(4);
    window.click("Iso-surface").click("Levels of");
    window
        .0
        .get_all_by_label("coordinates")
        .last()
        .unwrap()
        .click();
    window.0.run_steps(3);
    window
        .click("Which")
        .click("y")
        .wait_for_label("Add a level");
    window.wait_for_label("Its values run from 0 to 4. The fringe colours the surfaces.");
    let surface = window.click("Add a level").items_of(Role::Iso).remove(0);
    let origin = window.frame().origin.as_vec3();
    for (&place, value) in surface
        .patch
        .positions
        .iter()
        .zip(surface.values.numbers().unwrap().iter())
    {
        let place = origin + glam::Vec3::from(place);
        assert!((place.y - 2.0).abs() < 1e-5 && (place.x + 4.0 - value).abs() < 1e-5);
    }
}

#[test]
fn grid_surfaces_and_stacked_slices_take_the_place_of_the_skin() {
    let (mut window, _files) = flow(4);
    window.click("Section").click("Add an i, j, k surface");
    assert_eq!(window.items_of(Role::Grid)[0].patch.corners.len(), 16);
    assert!(window.items_of(Role::Skin).is_empty());
    window
        .click("Add plane Y")
        .click("Effect")
        .click("Slice only")
        .enter("Slices", "4");
    let origin = window.frame().origin.y as f32;
    let heights: Vec<f32> = window
        .items_of(Role::Section)
        .iter()
        .map(|item| origin + item.patch.positions[0][1])
        .collect();
    assert_eq!(heights, [0.5, 1.5, 2.5, 3.5]);
}

#[test]
fn an_extreme_is_flagged_only_where_slices_or_grid_surfaces_show_it() {
    let (mut window, _files) = flow(4);
    let flagged = |window: &mut Window| {
        window
            .frame()
            .extremes
            .clone()
            .unwrap()
            .map(|marker| marker.anchor.is_some())
    };
    // The least pressure is at x = y = 0, and the greatest at x = y = 4.
    window
        .click("Section")
        .click("Add plane Y")
        .click("Effect")
        .click("Slice only");
    assert_eq!(flagged(&mut window), [false, false]);
    window.enter("Place of plane 1", "4");
    assert_eq!(flagged(&mut window), [false, true]);
    window.click("Add an i, j, k surface");
    assert_eq!(flagged(&mut window), [true, true]);
}

#[test]
fn the_panels_work_on_the_only_chart_of_a_loaded_view() {
    let (mut window, _files) = flow(1);
    let document = window.0.state_mut().document.as_mut().unwrap();
    let mut layout = document.layout.clone();
    layout.charts.push(Default::default());
    document.apply(layout);
    assert_eq!(document.focus.chart, Some(0));
}

#[test]
fn vorticity_is_one_click_away() {
    let (mut window, _files) = flow(1);
    window
        .click("U")
        .click("Expressions")
        .click("Derive a field")
        .click("Vorticity of U");
    assert!((window.frame().span.unwrap()[1] - 2.0).abs() < 1e-6);
}

#[test]
fn a_node_gives_its_bode_plot_and_a_peak_its_mode() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("modes.unv");
    std::fs::write(&path, fringeview_testkit::universal::modal_test()).unwrap();
    let mut window = Window::new(Subject::of_files(vec![path]));
    window.settle();
    let chart = window.click("Plot a function").chart_of(2);
    assert_eq!(
        (chart.form, &chart.abscissa[..]),
        (ChartForm::Bode, "Frequency (Hz)")
    );
    assert_eq!(chart.ordinate, "Magnitude (m/N)");
    assert_eq!(
        chart.shared_owner.as_deref(),
        Some("Frequency response +z / node 1 +z")
    );
    let [magnitude, phase] = [0, 1].map(|curve| chart.curves[curve].points[9][1]);
    assert!(
        (magnitude - 25.0).abs() < 0.1 && (phase + 92.6).abs() < 0.1,
        "{magnitude} {phase}"
    );

    let (pane, theme) = (
        window.0.get_by_label("Chart 1").rect(),
        window.settings().theme,
    );
    let style = ChartStyle::whole(theme);
    let peak = ChartDrawing::new(&chart, &fringeview_scene::Cursor::None, pane, style)
        .position_of(chart.curves[0].points[29], false);
    window.click_at(peak, PointerButton::Primary);
    assert!(window.settings().state == 2 && window.0.state().playback.playing);
    assert_eq!(window.click("Play mode 1").settings().state, 1);

    window.press(Modifiers::NONE, Key::Space).settle();
    let corner = window
        .0
        .state()
        .view
        .viewport
        .position_of(&window.settings().camera, glam::DVec3::new(0.9, 0.9, 0.0));
    window.click_at(corner.unwrap(), PointerButton::Primary);
    assert_eq!(window.settings().pins, [Entity::node(3)]);
    window.click("Nyquist");
    let circle = window.chart_of(1).curves.remove(0);
    assert!(circle.name.contains("node 3") && (circle.points[9][1] + 25.0).abs() < 0.1);
    window
        .click("Show the MAC")
        .wait_for_label("It rests on the translations of 4 nodes.");
}
