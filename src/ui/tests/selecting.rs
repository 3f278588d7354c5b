//! Selecting and blanking, on the demo's beam of 100 by 10 by 14 solids.

use egui::{PointerButton, Pos2};
use glam::DVec3;

use super::*;
use crate::ui::preferences::MouseHabit;

impl Window {
    fn facing_the_beam() -> Self {
        let mut window = Self::concrete_at_rest();
        window.press(Modifiers::NONE, Key::Num1).click("Select");
        window
    }

    /// The place on the front face that is so many elements from its left and its bottom.
    fn at_cell(&mut self, across: f64, up: f64) -> Pos2 {
        let [low, high] = fringeview_view::Pose::new(&self.frame(), self.settings())
            .enclose(glam::DMat3::IDENTITY);
        self.position_of(low + (high - low) * DVec3::new(across / 100.0, 0.0, up / 14.0))
    }

    fn drag_cells(&mut self, keys: Modifiers, cells: &[[f64; 2]]) -> &mut Self {
        let places: Vec<Pos2> = cells
            .iter()
            .map(|&[across, up]| self.at_cell(across, up))
            .collect();
        self.drag(PointerButton::Primary, keys, &places)
    }

    fn selected(&mut self) -> usize {
        self.settle();
        self.document()
            .focus
            .selection
            .chosen
            .as_ref()
            .map_or(0, |chosen| chosen.count)
    }
}

#[test]
fn a_box_selects_adds_subtracts_and_goes_right_through() {
    let mut window = Window::facing_the_beam();
    window.click("Select by box");
    assert_eq!(
        window
            .drag_cells(Modifiers::NONE, &[[10.0, 2.0], [15.0, 4.0], [20.0, 6.0]])
            .selected(),
        40
    );
    assert_eq!(
        window
            .drag_cells(Modifiers::SHIFT, &[[15.0, 2.0], [20.0, 4.0], [30.0, 6.0]])
            .selected(),
        80
    );
    assert_eq!(
        window
            .drag_cells(Modifiers::COMMAND, &[[5.0, 1.0], [20.0, 2.0], [40.0, 3.0]])
            .selected(),
        60
    );
    assert_eq!(window.click("Invert selection").selected(), 14_000 - 60);
    window.click("Right through");
    assert_eq!(
        window
            .drag_cells(Modifiers::NONE, &[[10.0, 2.0], [15.0, 4.0], [20.0, 6.0]])
            .selected(),
        400
    );
    assert_eq!(
        window.click("Blank the selection").frame().blanked_count,
        400
    );
    assert_eq!(window.click("Remove 400 blanked").frame().blanked_count, 0);
}

#[test]
fn a_click_a_lasso_a_polygon_and_a_surface_select() {
    let mut window = Window::facing_the_beam();
    let middle = window.at_cell(50.5, 7.5);
    assert_eq!(
        window
            .click("Select by click")
            .click_at(middle, PointerButton::Primary)
            .selected(),
        1
    );
    assert_eq!(window.click("Adjacent").selected(), 18);
    assert_eq!(window.click("Attached").selected(), 14_000);
    assert_eq!(
        window
            .click("By feature angle")
            .click_at(middle, PointerButton::Primary)
            .selected(),
        1400
    );
    let ell = [
        [10.0, 2.0],
        [20.0, 2.0],
        [20.0, 5.0],
        [14.0, 5.0],
        [14.0, 9.0],
        [10.0, 9.0],
    ];
    assert_eq!(
        window
            .click("Select by lasso")
            .drag_cells(Modifiers::NONE, &ell)
            .selected(),
        30 + 16
    );
    window.click("Select by polygon").click("Nodes");
    for [across, up] in ell.into_iter().chain([ell[0]]) {
        let corner = window.at_cell(across + 0.5, up + 0.5);
        window.click_at(corner, PointerButton::Primary);
    }
    assert_eq!(window.selected(), 30 + 16);
    assert!(
        window
            .document()
            .focus
            .selection
            .chosen
            .as_ref()
            .unwrap()
            .are_nodes
    );
}

#[test]
fn ids_are_selected_named_kept_alone_and_zoomed_to() {
    let mut window = Window::facing_the_beam();
    assert_eq!(window.enter("Select by ids", "solid 1..5, 9").selected(), 6);
    let before = window.settings().camera.half_height;
    window.press(Modifiers::NONE, Key::Z);
    assert!(window.settings().camera.half_height < before / 3.0);
    window
        .click("Sets tab")
        .enter("Name of the set", "corner")
        .click("Drop the selection");
    assert_eq!(
        Vec::from(window.settings().sets["corner"].clone()),
        ["solid 1..5,9"]
    );
    assert_eq!(window.click("Select corner").selected(), 6);
    assert_eq!(
        window.press(Modifiers::NONE, Key::O).frame().blanked_count,
        14_000 - 6
    );
    assert_eq!(
        window.press(Modifiers::NONE, Key::U).frame().blanked_count,
        0
    );
}

#[test]
fn blanking_the_highest_values_lowers_the_maximum() {
    let mut window = Window::demo();
    let highest = |window: &mut Window| window.frame().extremes.as_ref().unwrap()[1].value;
    let before = highest(&mut window);
    assert!(window.click("Select").click("Select by value").selected() > 0);
    assert!(highest(window.press(Modifiers::NONE, Key::B)) < before / 1.9);
    assert_eq!(highest(window.press(Modifiers::COMMAND, Key::Z)), before);
}

#[test]
fn list_and_model_point_at_each_other_and_a_click_selects_a_part() {
    let mut window = Window::facing_the_beam();
    window.0.get_by_label("Part 1").hover();
    window.0.run_steps(2);
    assert_eq!(window.document().focus.hovered_part, Some(0));
    let middle = window.at_cell(50.5, 7.5);
    window
        .click("Parts")
        .click("Click")
        .click_at(middle, PointerButton::Primary)
        .settle();
    let focus = &window.document().focus;
    assert_eq!(
        (
            focus.pointed.as_ref().unwrap().0.part,
            &focus.selection.parts
        ),
        (0, &[0].into())
    );
}

#[test]
fn each_mouse_habit_has_its_own_drags_and_a_box_zooms() {
    let mut window = Window::facing_the_beam();
    let (drag, start) = (
        [[10.0, 2.0], [15.0, 4.0], [20.0, 6.0]],
        window.settings().camera,
    );
    window.0.state_mut().store.preferences.mouse = MouseHabit::LsPrepost;
    assert_eq!(window.drag_cells(Modifiers::NONE, &drag).selected(), 40);
    window
        .click("Drop the selection")
        .click("Zoom to a box")
        .drag_cells(Modifiers::NONE, &drag);
    assert!(window.settings().camera.half_height < start.half_height / 8.0);
    window
        .press(Modifiers::NONE, Key::F)
        .drag_cells(Modifiers::SHIFT, &drag);
    assert!(
        window
            .settings()
            .camera
            .towards_viewer()
            .angle_between(start.towards_viewer())
            > 0.05
    );

    window.0.state_mut().store.preferences.mouse = MouseHabit::Paraview;
    window
        .press(Modifiers::NONE, Key::Num1)
        .drag_cells(Modifiers::SHIFT, &drag);
    let rolled = window.settings().camera;
    assert!(
        rolled
            .towards_viewer()
            .abs_diff_eq(start.towards_viewer(), 1e-9)
    );
    assert!(rolled.orientation.angle_between(start.orientation) > 0.02);
}
