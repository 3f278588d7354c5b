//! What the tests do with the mouse, and what they count.

use egui::{Key, Modifiers, PointerButton, Pos2};
use egui_kittest::kittest::Queryable;
use fringeview_view::{Frame, Item, Role};
use glam::DVec3;

use super::Window;

impl Window {
    /// Shows the demo's beam alone and undeformed. It has 100 by 10 by 14 solids.
    pub fn concrete_at_rest() -> Self {
        let mut window = Self::demo();
        window.enter("Search parts", "Concrete").click("Only");
        window.press(Modifiers::NONE, Key::Home).settle();
        window
    }

    /// A place on the beam's front face, this share of its length from the left.
    pub fn on_the_beam(&mut self, share: f64) -> Pos2 {
        self.press(Modifiers::NONE, Key::Home)
            .press(Modifiers::NONE, Key::Num1);
        let [low, high] = self.frame().bounds;
        let point = low + (high - low) * DVec3::new(share, 0.5, 0.45);
        self.0
            .state()
            .view
            .viewport
            .position_of(&self.settings().camera, point)
            .unwrap()
    }

    pub fn click_at(&mut self, pos: Pos2, button: PointerButton) -> &mut Self {
        self.0.hover_at(pos);
        for pressed in [true, false] {
            self.0.event(egui::Event::PointerButton {
                pos,
                button,
                pressed,
                modifiers: Modifiers::NONE,
            });
        }
        self.0.run_steps(4);
        self
    }

    pub fn position_of(&self, point: DVec3) -> Pos2 {
        self.0
            .state()
            .view
            .viewport
            .position_of(&self.settings().camera, point)
            .unwrap()
    }

    /// Drags through the places, a pass at a time.
    pub fn drag(
        &mut self,
        button: PointerButton,
        modifiers: Modifiers,
        places: &[Pos2],
    ) -> &mut Self {
        self.0.hover_at(places[0]);
        self.0.event(egui::Event::ModifiersChanged(modifiers));
        let event = |pos, pressed| egui::Event::PointerButton {
            pos,
            button,
            pressed,
            modifiers,
        };
        self.0.event(event(places[0], true));
        for &place in &places[1..] {
            self.0.hover_at(place);
        }
        self.0.event(event(places[places.len() - 1], false));
        self.0.event(egui::Event::ModifiersChanged(Modifiers::NONE));
        self.0.run_steps(4);
        self
    }

    pub fn double_click(&mut self, label: &str) -> &mut Self {
        let pos = self.0.get_by_label(label).rect().center();
        self.0.hover_at(pos);
        self.0.run_steps(4);
        let event = |pressed| egui::Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        self.0
            .input_mut()
            .events
            .extend([true, false, true, false].map(event));
        self.0.run_steps(3);
        self
    }

    pub fn open_another_run(&mut self, folder: &std::path::Path) -> &mut Self {
        let (path, count) = (
            fringeview_formats::write_demo(folder).unwrap(),
            self.document().contents.runs.all().len(),
        );
        self.click("Open another run…")
            .enter("Path", path.to_str().unwrap());
        self.wait_until("the run", |app| {
            app.document.as_ref().unwrap().contents.runs.all().len() > count
        });
        self.settle();
        self
    }

    pub fn wait_for_curves(&mut self, chart: Option<usize>, count: usize) -> &mut Self {
        self.wait_until("the curves", |app| {
            app.document
                .as_ref()
                .unwrap()
                .contents
                .charts
                .get(chart)
                .chart
                .curves
                .len()
                == count
        });
        self
    }

    pub fn wait_for_label(&mut self, label: &str) -> &mut Self {
        let began = std::time::Instant::now();
        while self.0.query_all_by_label(label).next().is_none() {
            assert!(
                began.elapsed().as_secs() < 60,
                "gave up waiting for {label}"
            );
            std::thread::sleep(std::time::Duration::from_millis(5));
            self.0.step();
        }
        self.0.run_steps(20);
        self
    }
}

/// Counts the primitives that are drawn.
pub(super) fn count(frame: &Frame, role: Role) -> usize {
    let drawn = |item: &Item| {
        (0..item.patch.corners.len())
            .filter(|&at| item.shows(at))
            .count()
    };
    frame
        .items
        .iter()
        .filter(|item| item.role == role)
        .map(drawn)
        .sum()
}
