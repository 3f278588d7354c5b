//! What is added to the report in the window reaches the template, and the next run's report.

use fringeview_model::Choice;
use fringeview_view::{At, EntryKind};

use super::*;
use crate::view_file::load_template;

fn names(window: &Window) -> Vec<String> {
    let entries = &window.0.state().tools.report.template().entries;
    entries.iter().map(|entry| entry.name().into()).collect()
}

#[test]
fn a_view_is_added_saved_and_reported_for_the_next_run() {
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    let at = |name: &str| folder.path().join(name);
    window.click("Report").press(Modifiers::NONE, Key::R);
    window.click("State").click(At::Highest.label());
    window.enter("Name of the section", "Worst stress");
    window.click("Remove Standard sections");
    window.click("Add another kind").click("Add: Hot spots");
    window.click("Move Worst stress down");
    assert_eq!(
        names(&window),
        ["Hot spots: Stress, von Mises", "Worst stress"]
    );

    window
        .click("Save the report template")
        .save_as(&at("beam.toml"));
    let saved = load_template(&at("beam.toml")).unwrap();
    let view = &saved.entries[1];
    assert_eq!((view.kind, view.at), (EntryKind::View, At::Highest));
    assert!(view.needs_cracks);
    assert_eq!(view.settings().fringe, window.settings().fringe);
    assert_eq!(
        view.settings().camera.half_height,
        window.settings().camera.half_height
    );

    let next = fringeview_formats::write_demo(&at("next")).unwrap();
    window
        .press(Modifiers::COMMAND, Key::L)
        .enter("Path", next.to_str().unwrap());
    window.wait_until("the next run", |app| {
        app.document.as_ref().unwrap().contents.subject != Subject::Demo
    });
    window
        .press(Modifiers::COMMAND, Key::R)
        .save_as(&at("next.html"));
    let page = std::fs::read_to_string(at("next.html")).unwrap();
    assert!(page.contains("Worst stress") && page.contains("next"));
    assert_eq!(page.matches("<img").count(), 1);
}

#[test]
fn a_loaded_template_replaces_the_list_until_that_is_restored() {
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    let path = folder.path().join("health.toml");
    std::fs::write(&path, "version = 1\nentries = [{ kind = 'health' }]").unwrap();
    window.click("Report").click("Add: View").click("Add: View");
    let before = names(&window);
    assert_eq!(before[1..], ["Stress, von Mises", "Stress, von Mises (2)"]);

    window
        .click("Load a report template")
        .enter("Path", path.to_str().unwrap());
    window.wait_until("the template", |app| {
        app.tools.report.template().entries.len() == 1
    });
    assert_eq!(names(&window), ["Run health"]);
    window.click("Restore the earlier list");
    assert_eq!(names(&window), before);
}

#[test]
fn a_section_is_shown_again_and_updated_without_harm_to_other_work() {
    let mut window = Window::demo();
    window.click("Report").click("Add: View");
    let state = window.settings().state;
    window.press(Modifiers::NONE, Key::Home).click("Views");
    window.enter("Name of the view", "start").click("Report");
    window.click("Show the section");
    assert_eq!(window.settings().state, state);
    assert_eq!(window.document().layout.named_views.len(), 1);

    // Its heading must not go on saying stress.
    window.click("Colour by part").click("Update the section");
    assert_eq!(names(&window)[1], "Model");
    window
        .enter("Name of the section", "Mine")
        .click("Update the section");
    assert_eq!(names(&window)[1], "Mine");
}

#[test]
fn the_window_asks_before_it_closes_on_sections_that_are_not_saved() {
    let stays_open = |window: &mut Window| {
        let viewports = &mut window.0.input_mut().viewports;
        let root = viewports.entry(egui::ViewportId::ROOT).or_default();
        root.events.push(egui::ViewportEvent::Close);
        window.0.step();
        let output = &window.0.output().viewport_output[&egui::ViewportId::ROOT];
        let is_refused = output
            .commands
            .contains(&egui::ViewportCommand::CancelClose);
        window.0.run_steps(3);
        is_refused
    };
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    assert!(!stays_open(&mut window));
    assert!(stays_open(window.press(Modifiers::NONE, Key::R)));
    window
        .click("Cancel")
        .click("Save the report template")
        .save_as(&folder.path().join("beam.toml"));
    assert!(!stays_open(&mut window));
    assert!(stays_open(window.click("Add: View")));
    assert!(!stays_open(window.click("Quit anyway")));
}
