//! The real panels, driven by their accessible names, without a window.

mod crash;
mod flow;
mod handling;
mod layout;
mod looks;
mod recovery;
mod reports;
mod saving;
mod selecting;
mod tools;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use eframe::egui_wgpu;
use egui::{Key, Modifiers};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use fringeview_view::{Frame, RangeMode, Role, StandardView, Style};

use super::app::{App, Environment};
use super::documents::Document;
use super::preferences::Store;
use super::*;
use crate::render::{Picture, device_descriptor};

/// Tests must not open dialogs on the developer's desktop.
const ENVIRONMENT: Environment = Environment {
    has_system_dialogs: false,
    watch_interval: Duration::from_millis(30),
};

pub(super) struct Window(pub Harness<'static, App>);

impl Window {
    pub fn new(subject: Option<Subject>) -> Self {
        Self::with_store(subject, Store::default())
    }

    pub fn with_store(subject: Option<Subject>, store: Store) -> Self {
        let mut setup = egui_kittest::wgpu::default_wgpu_setup();
        if let egui_wgpu::WgpuSetup::CreateNew(setup) = &mut setup {
            setup.device_descriptor = Arc::new(device_descriptor);
        }
        let builder = Harness::builder()
            .with_size([1280.0, 1400.0])
            .wgpu_setup(setup);
        Self(builder.build_eframe(|creation| {
            App::new(creation, ENVIRONMENT, store, subject, None).unwrap()
        }))
    }

    pub fn demo() -> Self {
        let mut window = Self::new(Some(Subject::Demo));
        window.settle();
        window
    }

    pub fn wait_until(&mut self, what: &str, holds: impl Fn(&App) -> bool) {
        let began = Instant::now();
        self.0.run_steps(3);
        while !holds(self.0.state()) {
            assert!(
                began.elapsed() < Duration::from_secs(120),
                "gave up waiting for {what}: {:?}",
                self.0.state().status.error
            );
            std::thread::sleep(Duration::from_millis(5));
            self.0.step();
        }
        self.0.run_steps(2);
    }

    pub fn settle(&mut self) {
        let is_settled = |document: &Document| {
            document.contents.views.are_current()
                && document.contents.views.scans().count() == 0
                && !document.focus.selection.is_busy()
        };
        self.wait_until("the frame", |app| {
            app.document.as_ref().is_some_and(is_settled)
        });
    }

    pub fn click(&mut self, label: &str) -> &mut Self {
        self.0.get_by_label(label).click();
        self.0.run_steps(3);
        self
    }

    pub fn press(&mut self, modifiers: Modifiers, key: Key) -> &mut Self {
        self.0.key_press_modifiers(modifiers, key);
        self.0.run_steps(3);
        self
    }

    /// Replaces the text of a field.
    pub fn type_into(&mut self, label: &str, text: &str) -> &mut Self {
        self.0.get_by_label(label).focus();
        self.0.run_steps(2);
        self.press(Modifiers::COMMAND, Key::A);
        self.0.get_by_label(label).type_text(text);
        self.0.run_steps(2);
        self
    }

    pub fn enter(&mut self, label: &str, text: &str) -> &mut Self {
        self.type_into(label, text)
            .press(Modifiers::NONE, Key::Enter)
    }

    pub fn document(&self) -> &Document {
        self.0.state().document.as_ref().unwrap()
    }

    pub fn document_mut(&mut self) -> &mut Document {
        self.0.state_mut().document.as_mut().unwrap()
    }

    pub fn settings(&self) -> &fringeview_view::Settings {
        self.document().settings()
    }

    pub fn frame(&mut self) -> Arc<Frame> {
        self.settle();
        self.document().contents.frame().unwrap().clone()
    }

    pub fn pictures(&self) -> Vec<Picture<'_>> {
        self.document()
            .contents
            .views
            .pictures(&self.document().layout)
    }

    pub fn shown_parts(&mut self) -> Vec<usize> {
        self.settle();
        let contents = &self.document().contents;
        let selection = &contents.recipe().unwrap().selection;
        (0..contents.model().parts().len())
            .filter(|&part| selection.has_part(part))
            .collect()
    }

    pub fn save_as(&mut self, path: &Path) {
        self.enter("Path", path.to_str().unwrap());
        self.wait_until("the file", |app| {
            app.status.message.ends_with(path.to_str().unwrap())
        });
    }
}

#[test]
fn a_typed_path_opens_fitted_and_coloured_by_part() {
    let folder = tempfile::tempdir().unwrap();
    let path = fringeview_formats::write_demo(folder.path()).unwrap();
    let mut window = Window::new(None);
    window
        .press(Modifiers::COMMAND, Key::L)
        .enter("Path", path.to_str().unwrap());
    let frame = window.frame();
    let camera = window.settings().camera;
    assert_eq!((frame.state, &frame.fringe), (1, &None));
    assert!(!camera.wants_fit() && camera.orientation == StandardView::Iso.orientation());
    assert_eq!(window.0.state().store.preferences.recent, [path]);
}

#[test]
fn a_bad_file_is_a_message_and_the_start_screen_still_opens_the_demo() {
    let mut window = Window::new(Subject::of_files(vec!["no/such/d3plot".into()]));
    window.wait_until("the error", |app| app.status.error.is_some());
    window.0.get_by_label_contains("no/such/d3plot");
    window.click("Close").click("Open the demo");
    assert_eq!(
        window.frame().fringe.as_ref().unwrap().label,
        "stress, von Mises"
    );
}

#[test]
fn keys_step_play_and_change_the_view() {
    let mut window = Window::demo();
    window
        .press(Modifiers::NONE, Key::Home)
        .press(Modifiers::NONE, Key::ArrowRight)
        .press(Modifiers::NONE, Key::ArrowRight);
    assert_eq!(window.frame().state, 3);
    window
        .press(Modifiers::NONE, Key::Space)
        .wait_until("playing", |app| {
            app.document.as_ref().unwrap().settings().state > 5
        });
    window
        .click("Play or pause")
        .press(Modifiers::NONE, Key::Num5)
        .press(Modifiers::NONE, Key::M);
    let settings = window.settings();
    assert_eq!(
        (settings.camera.orientation, settings.style),
        (StandardView::Top.orientation(), Style::Wireframe)
    );
    assert!(!window.0.state().playback.playing);
    window
        .press(Modifiers::NONE, Key::F1)
        .0
        .get_by_label("Zoom to the pointer");
}

#[test]
fn the_fringe_panel_chooses_field_component_and_range() {
    let mut window = Window::demo();
    window
        .click("displacement")
        .click("Component")
        .click("z")
        .press(Modifiers::NONE, Key::Home);
    assert_eq!(window.frame().span, Some([0.0, 0.0]));
    window
        .click("Legend")
        .click("Range")
        .click("All states")
        .settle();
    let [lowest, _] = window.pictures()[0].span().unwrap();
    assert!(lowest < 0.0, "the beam sags in later states");
    window.enter("Range maximum", "12.5");
    assert!(matches!(
        window.settings().fringe.range,
        RangeMode::Fixed([_, 12.5])
    ));
}

#[test]
fn parts_are_searched_isolated_and_inverted() {
    let mut window = Window::demo();
    let shown = |window: &mut Window| window.shown_parts().len();
    let (all, name) = (
        shown(&mut window),
        window.document().contents.source().parts()[0].name.clone(),
    );
    window.enter("Search parts", &name).click("Only");
    assert_eq!(shown(&mut window), 1);
    assert_eq!(shown(window.click("Invert")), all - 1);
    let id = window.document().contents.source().parts()[0].id;
    assert_eq!(shown(window.click(&format!("Show part {id}"))), all);
}

#[test]
fn the_picture_and_a_gold_case_are_saved() {
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    let (picture, case) = (
        folder.path().join("beam.png"),
        folder.path().join("beam.case"),
    );
    window
        .press(Modifiers::COMMAND, Key::S)
        .click("Full HD")
        .save_as(&picture);
    let png = png::Decoder::new(std::io::Cursor::new(std::fs::read(picture).unwrap()))
        .read_info()
        .unwrap();
    assert_eq!(png.info().size(), (1920, 1080));
    window.press(Modifiers::COMMAND, Key::E).save_as(&case);
    let (copy, state) = (
        fringeview_formats::open_path(case).unwrap(),
        window.settings().state,
    );
    assert_eq!(
        copy.state_count(),
        window.document().contents.source().state_count()
    );
    let drawn: usize = window
        .frame()
        .items
        .iter()
        .filter(|item| item.role == Role::Crack)
        .map(|item| item.patch.corners.len())
        .sum();
    assert_eq!(copy.parts().last().unwrap().name, "crack lines");
    assert_eq!(
        copy.mesh(state)
            .unwrap()
            .part_sizes(copy.parts().len())
            .last(),
        Some(&drawn)
    );
}
