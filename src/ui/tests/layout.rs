//! Several views, runs and charts, named views, and the timeline.

use egui::{PointerButton, vec2};
use fringeview_view::{Trace, TraceSource};

use super::handling::count;
use super::*;

#[test]
fn each_view_has_its_own_fringe_and_any_of_them_steers_the_linked_camera() {
    let mut window = Window::demo();
    window
        .click("Views")
        .click("Add a view")
        .click("velocity")
        .settle();
    let pictures = window.pictures();
    let labels: Vec<_> = pictures
        .iter()
        .map(|picture| {
            (
                picture.frame.fringe.as_ref().unwrap().label.as_str(),
                picture.borrows_legend,
            )
        })
        .collect();
    assert_eq!(
        labels,
        [("stress, von Mises", false), ("velocity, magnitude", false)]
    );
    let turn = |window: &mut Window, view: &str| {
        let (start, before) = (
            window.0.get_by_label(view).rect().center(),
            window.settings().camera,
        );
        window.drag(
            PointerButton::Primary,
            Modifiers::NONE,
            &[start, start + vec2(20.0, 0.0), start + vec2(40.0, 0.0)],
        );
        window
            .document()
            .layout
            .views
            .iter()
            .map(|view| view.camera != before)
            .collect::<Vec<_>>()
    };
    assert_eq!(turn(&mut window, "3D view 1"), [true, true]);
    assert_eq!(
        turn(window.click("Link the camera"), "3D view 2"),
        [false, true]
    );
    window
        .click("Link the time")
        .press(Modifiers::NONE, Key::Home)
        .settle();
    assert!(window.pictures()[0].frame.state > 1 && window.pictures()[1].frame.state == 1);
    window.click("Link the fringe and legend").settle();
    assert!(
        window.pictures()[0].borrows_legend
            && window.pictures()[0].span() == window.pictures()[1].span()
    );
    assert_eq!(
        window.click("Close pane 1").document().layout.views.len(),
        1
    );
}

#[test]
fn three_runs_have_three_views_and_any_further_one_can_be_subtracted() {
    let (mut window, folders) = (
        Window::demo(),
        [(); 2].map(|()| tempfile::tempdir().unwrap()),
    );
    window
        .click("Compare")
        .open_another_run(folders[0].path())
        .open_another_run(folders[1].path());
    let runs = |window: &mut Window| -> Vec<usize> {
        window.settle();
        window
            .pictures()
            .iter()
            .map(|picture| picture.settings.run)
            .collect()
    };
    assert_eq!(runs(&mut window), [0, 1, 2]);
    assert!(
        window
            .pictures()
            .iter()
            .all(|picture| picture.frame.state == window.settings().state)
    );
    assert_eq!(runs(window.click("Subtract").click("Run 2")), [0, 2]);
    assert_eq!(runs(window.click("Subtract").click("Run 3")), [0, 1]);
    let third = window.document().contents.runs.all()[2].facts.name.clone();
    for picture in window.pictures() {
        assert_eq!(picture.frame.span, Some([0.0, 0.0]));
        assert!(
            picture
                .frame
                .fringe
                .as_ref()
                .unwrap()
                .details
                .contains(&format!("minus {third}"))
        );
    }
    assert_eq!(runs(window.click(&format!("Remove 3  {third}"))), [0, 1]);
    assert!(!window.settings().fringe.difference);
    let frame = window.click("Ghost").click("Run 2").frame();
    assert_eq!(count(&frame, Role::Ghost), count(&frame, Role::Skin));
}

#[test]
fn no_curve_or_named_view_subtracts_the_next_run_when_the_baseline_is_closed() {
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    window
        .click("Compare")
        .open_another_run(&folder.path().join("b"))
        .open_another_run(&folder.path().join("c"));
    window.click("Subtract").click("Run 2");
    window.click("Views").enter("Name of the view", "change");
    let energy = |difference| {
        Trace::plain(TraceSource::File {
            owner: "glstat".into(),
            name: "internal_energy".into(),
            difference,
        })
    };
    let document = window.document_mut();
    document.plot(vec![energy(true), energy(false)]);

    document.close_run(1);
    document.recall(0);
    assert_eq!(document.layout.plot(None).curves, [energy(false)]);
    assert!(!document.settings().fringe.difference);
}

#[test]
fn a_view_says_what_it_loses_for_lack_of_another_run() {
    let mut window = Window::demo();
    let document = window.document_mut();
    let (mut with_difference, mut with_curve) = (document.layout.clone(), document.layout.clone());
    with_difference.settings_mut().fringe.difference = true;
    let source = TraceSource::File {
        owner: "glstat".into(),
        name: "internal_energy".into(),
        difference: false,
    };
    with_curve.plot_mut(None).curves = vec![Trace::of_run(1, source)];
    for (layout, words) in [
        (with_difference, "nothing is subtracted"),
        (with_curve, "2 runs are compared"),
    ] {
        document.apply(layout);
        let (news, _) = document.news.as_ref().unwrap();
        assert!(news.starts_with(words), "{news}");
    }
}

#[test]
fn a_chart_joins_the_layout_and_a_picture_is_of_one_view_or_all() {
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    window
        .click("Views")
        .click("Add a chart")
        .click("Curves tab")
        .wait_for_label("Curves of global")
        .click("Curves of global")
        .click("global kinetic_energy")
        .wait_for_curves(Some(0), 1);
    let chart = window.0.get_by_label("Chart 1").rect();
    window.click_at(
        chart.right_center() - vec2(26.0, 0.0),
        PointerButton::Primary,
    );
    assert_eq!(
        window.settings().state,
        window.document().contents.model().state_count()
    );
    let mut width_of = |name: &str, choice: &str| {
        let path = folder.path().join(name);
        window
            .press(Modifiers::COMMAND, Key::S)
            .click(choice)
            .click("As shown")
            .save_as(&path);
        png::Decoder::new(std::io::Cursor::new(std::fs::read(path).unwrap()))
            .read_info()
            .unwrap()
            .info()
            .width
    };
    assert_eq!(
        width_of("all.png", "All views") / 2,
        width_of("one.png", "The active view")
    );
}

#[test]
fn a_key_recalls_a_named_view_and_a_saved_view_asks_for_no_theme() {
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    window.click("Views").enter("Name of the view", "peak");
    let named = window.settings().clone();
    window
        .click("velocity")
        .press(Modifiers::NONE, Key::Num5)
        .press(Modifiers::NONE, Key::Home)
        .press(Modifiers::COMMAND, Key::Num1);
    let now = window.settings();
    assert_eq!(
        (now.state, now.camera, &now.fringe),
        (named.state, named.camera, &named.fringe)
    );
    let path = folder.path().join("view.toml");
    window.click("File").click("Save view…").save_as(&path);
    let saved = crate::view_file::load(&path).unwrap();
    assert_eq!(
        (
            saved.layout.named_views[0].name.as_str(),
            saved.layout.settings().theme
        ),
        ("peak", fringeview_view::Theme::Light)
    );
}

#[test]
fn the_timeline_scrubs_and_its_play_range_limits_a_movie() {
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    let (track, last) = (
        window.0.get_by_label("Timeline").rect(),
        window.document().contents.model().state_count(),
    );
    window.click_at(track.center_top() + vec2(1.0, 9.0), PointerButton::Primary);
    assert_eq!(window.settings().state, last / 2 + 1);
    let handle = window
        .0
        .get_by_label("Start of the play range")
        .rect()
        .center();
    window.drag(
        PointerButton::Primary,
        Modifiers::NONE,
        &[
            handle,
            handle + vec2(30.0, 0.0),
            handle + vec2(track.width() / 2.0 - 7.0, 0.0),
        ],
    );
    window
        .press(Modifiers::NONE, Key::ArrowRight)
        .press(Modifiers::NONE, Key::CloseBracket);
    assert_eq!(
        window.settings().play_range,
        Some([last / 2 + 1, last / 2 + 2])
    );
    let movie = folder.path().join("two.gif");
    window
        .press(Modifiers::COMMAND, Key::M)
        .type_into("Width", "64")
        .type_into("Height", "64")
        .save_as(&movie);
    assert_eq!(
        gif::DecodeOptions::new()
            .read_info(std::fs::File::open(movie).unwrap())
            .unwrap()
            .into_iter()
            .count(),
        2
    );
    window.wait_until("the maxima", |app| {
        app.document
            .as_ref()
            .unwrap()
            .contents
            .view()
            .unwrap()
            .run_spans()
            .is_some()
    });
    let frame = window.frame();
    assert_eq!(
        window
            .document()
            .contents
            .view()
            .unwrap()
            .run_spans()
            .unwrap()
            .each[frame.state - 1],
        frame.span
    );
}
