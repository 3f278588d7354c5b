//! What a window that crashed leaves for the next one, and what Help > About says.

use std::path::PathBuf;

use fringeview_view::Layout;

use super::*;
use crate::ui::recovery::find_abandoned;

/// Three runs, and the folder that a user's windows share.
struct Home(tempfile::TempDir);

impl Home {
    fn new() -> Self {
        let home = Self(tempfile::tempdir().unwrap());
        for run in ["a", "b", "c"] {
            fringeview_formats::write_demo(&home.at(run)).unwrap();
        }
        home
    }

    fn at(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn window(&self, run: Option<&str>) -> Window {
        let mut store = Store::default();
        store.recovery = Some(self.at("recovery"));
        let files = Vec::from_iter(run.map(|run| self.at(run).join("d3plot")));
        Window::with_store(Subject::of_files(files), store)
    }

    fn offering(&self, run: Option<&str>) -> Window {
        let mut window = self.window(run);
        window.wait_until("the offer", App::is_offering);
        window
    }

    fn wait_for_abandoned(&self, count: usize) {
        let began = Instant::now();
        while find_abandoned(&self.at("recovery")).len() != count {
            assert!(began.elapsed() < Duration::from_secs(120), "not {count}");
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    /// Subtracts run `baseline` from the other two, adds that to the report, and crashes.
    fn crash_while_comparing(&self, baseline: &str) -> Layout {
        let mut window = self.window(Some("a"));
        window.settle();
        window.click("Compare");
        for (count, run) in [(2, "b"), (3, "c")] {
            let path = self.at(run).join("d3plot");
            window
                .click("Open another run…")
                .enter("Path", path.to_str().unwrap())
                .wait_until("the run", |app| {
                    app.document.as_ref().unwrap().contents.runs.all().len() == count
                });
        }
        window
            .click("displacement")
            .click("Subtract")
            .click(baseline);
        window
            .press(Modifiers::NONE, Key::End)
            .press(Modifiers::NONE, Key::Num5)
            .settle();
        window.press(Modifiers::NONE, Key::R).settle();
        let layout = window.document().layout.clone();
        // It is dropped without being closed.
        drop(window);
        self.wait_for_abandoned(1);
        layout
    }
}

impl Window {
    fn wait_for_restoring(&mut self) {
        self.wait_until("the restored view", |app| !app.is_offering());
        self.settle();
    }

    fn run_folders(&self) -> Vec<&str> {
        let sources = self.document().contents.runs.sources().iter();
        let folders = sources.filter_map(|model| model.path().parent()?.file_name()?.to_str());
        folders.collect()
    }

    fn close(mut self) {
        eframe::App::on_exit(self.0.state_mut());
    }
}

#[test]
fn the_runs_the_baseline_the_layout_and_the_report_come_back_once() {
    let home = Home::new();
    let layout = home.crash_while_comparing("Run 3");

    // A file on the command line opens as usual, under the offer.
    let mut window = home.offering(Some("b"));
    window.settle();
    assert_eq!(window.run_folders(), ["b"]);
    window.click("Restore").wait_for_restoring();
    assert_eq!(window.run_folders(), ["a", "b", "c"]);
    assert_eq!(window.document().contents.runs.baseline(), Some(2));
    assert_eq!(window.document().layout, layout);
    assert_eq!(window.frame().span, Some([0.0, 0.0]));
    assert_eq!(window.0.state().tools.report.template().entries.len(), 2);

    window.close();
    assert_eq!(home.at("recovery").read_dir().unwrap().count(), 0);
}

#[test]
fn no_other_run_is_subtracted_in_place_of_a_baseline_that_has_gone() {
    let home = Home::new();
    home.crash_while_comparing("Run 2");
    std::fs::remove_dir_all(home.at("b")).unwrap();
    let mut window = home.offering(None);
    window.0.get_by_label_contains("Not found");
    window.click("Restore").wait_for_restoring();
    window.0.get_by_label_contains("nothing is subtracted");
    assert_eq!(window.run_folders(), ["a", "c"]);
    assert_eq!(window.document().contents.runs.baseline(), None);
    assert_ne!(window.frame().span, Some([0.0, 0.0]));
}

#[test]
fn the_baseline_stays_when_a_run_before_it_has_gone() {
    let home = Home::new();
    home.crash_while_comparing("Run 3");
    std::fs::remove_dir_all(home.at("b")).unwrap();
    let mut window = home.offering(None);
    window.click("Restore").wait_for_restoring();
    assert_eq!(window.run_folders(), ["a", "c"]);
    assert_eq!(window.document().contents.runs.baseline(), Some(1));
    assert_eq!(window.document().layout.views.len(), 1);
}

#[test]
fn a_first_run_that_has_moved_is_named_and_can_be_located() {
    let home = Home::new();
    let layout = home.crash_while_comparing("Run 3");
    std::fs::rename(home.at("a"), home.at("moved")).unwrap();
    let mut window = home.offering(None);
    window
        .click("Restore")
        .wait_until("the error", |app| app.status.error.is_some());
    let moved = home.at("moved").join("d3plot");
    window
        .click("Close")
        .click("Locate…")
        .enter("Path", moved.to_str().unwrap())
        .wait_for_restoring();
    assert_eq!(window.run_folders(), ["moved", "b", "c"]);
    assert_eq!(window.document().layout, layout);
}

#[test]
fn an_offer_stands_until_it_is_discarded() {
    let home = Home::new();
    home.crash_while_comparing("Run 3");
    let mut window = home.offering(None);
    assert!(
        !window
            .click("Ask again at the next start")
            .0
            .state()
            .is_offering()
    );
    window.close();
    let mut window = home.offering(None);
    window.click("Discard");
    window.close();
    assert_eq!(home.at("recovery").read_dir().unwrap().count(), 0);
}

#[test]
fn about_copies_the_version_and_the_adapter() {
    let mut window = Window::new(None);
    window.click("Help").click("About fringeview");
    window
        .0
        .get_by_label("Copy for a bug report")
        .click_accesskit();
    window.0.step();
    let [egui::OutputCommand::CopyText(text)] = &window.0.output().platform_output.commands[..]
    else {
        panic!("nothing was copied");
    };
    let adapter = window.0.state().gpu().unwrap().name();
    for fact in [env!("CARGO_PKG_VERSION"), adapter, "\nDriver: ", "\nLog: "] {
        assert!(text.contains(fact), "{text}");
    }
}
