//! A crash analyst's first questions, asked through the panels.

use egui::{Key, Modifiers, PointerButton, vec2};
use egui_kittest::kittest::Queryable;
use fringeview_analysis::Axes;
use fringeview_analysis::forces::PlaneMotion;
use fringeview_analysis::health::Check;
use fringeview_model::{Entity, Model, UnitSystem};
use fringeview_scene::Chart;
use fringeview_view::{Settings, TraceSource};

use super::Window;
use crate::ui::Subject;

impl Window {
    fn settings_mut(&mut self) -> &mut Settings {
        self.document_mut().layout.settings_mut()
    }

    fn chart(&self) -> &Chart {
        &self.document().contents.charts.get(None).chart
    }

    /// Searches the tree of curves, and plots all that it finds.
    fn plot(&mut self, search: &str) -> &mut Self {
        self.click("Curves tab").wait_for_label("Search curves");
        self.enter("Search curves", search)
            .click("Plot all that are found")
    }
}

#[test]
fn a_check_has_a_verdict_a_limit_its_curves_and_its_place() {
    let mut window = Window::demo();
    window
        .press(Modifiers::NONE, Key::H)
        .wait_for_label("Eroded elements: fail");
    window.click("Plot energy balance").wait_for_curves(None, 4);
    window
        .click("Plot drop of the time step")
        .wait_for_curves(None, 1);

    window.0.get_by_label_contains("1,807  ·  from").click();
    window.0.run_steps(3);
    let (frame, pin) = (window.frame(), window.settings().pins[0]);
    let model = window.document().contents.source().clone();
    let element = pin.find(&model.mesh(0).unwrap()).unwrap();
    let is_alive = |state| {
        model
            .alive(state, &model.mesh(0).unwrap())
            .unwrap()
            .is_none_or(|alive| alive[element])
    };
    assert!(is_alive(frame.state) && !is_alive(frame.state + 1));

    window
        .enter("Limit of eroded elements", "9999")
        .wait_for_label("Eroded elements: pass");
    assert_eq!(window.settings().limits[&Check::ErodedElements], 9999.0);
}

#[test]
fn following_three_nodes_gives_the_intrusion_and_a_distance_has_a_history() {
    let mut window = Window::demo();
    let nodes: [Entity; 3] = ["node 9", "node 900", "node 1500"].map(|node| node.parse().unwrap());
    window.settings_mut().pins = nodes.into();
    let moved = window
        .click("displacement")
        .frame()
        .marker(nodes[0])
        .unwrap()
        .value;
    let frame = window
        .click("Follow")
        .click("Follow the pinned nodes")
        .frame();
    assert!(moved > 1e-3 && frame.marker(nodes[0]).unwrap().value < 1e-4 * moved);
    assert_eq!(window.settings().sections.motion, PlaneMotion::Nodes(nodes));

    window.click("Axes").click("Cylindrical").settle();
    assert!(matches!(
        window.settings().fringe.axes,
        Axes::Cylinder { .. }
    ));

    // The pins' components would come in late, and move the distance's row.
    window.settings_mut().pins.clear();
    window.settings_mut().measures = vec![nodes[..2].into()];
    let change = window
        .frame()
        .separation([nodes[0], nodes[1]])
        .unwrap()
        .change;
    window
        .click("Probe")
        .click("History of distance 9, 900")
        .click("Plot the change of distance");
    window.wait_for_curves(None, 1);
    let plotted = window.chart().curves[0].points[window.settings().state - 1][1];
    assert!((plotted - change).abs() < 1e-4, "{plotted} {change}");
}

#[test]
fn the_force_through_a_plane_is_read_and_plotted_for_the_selected_parts() {
    let mut window = Window::demo();
    window.click("Section").click("Add plane X").settle();
    window.click("Part 11").wait_for_label("normal force");
    window
        .click("Plot the section's normal")
        .wait_for_curves(None, 1);
    let TraceSource::SectionForce { cut, .. } = &window.settings().plot.curves[0].source else {
        panic!("no section force");
    };
    assert_eq!(cut.scope.parts, Some([11].into()));
    let peak = window.chart().curves[0]
        .points
        .iter()
        .fold(0.0, |peak, point| point[1].max(peak));
    assert!(peak > 0.0, "the bottom bars are in tension");
}

#[test]
fn a_pulse_is_filtered_and_has_injury_values_formulas_and_a_second_axis() {
    let mut window = Window::demo();
    window.plot("nodout resultant_acceleration").click("Chart");
    window.settings_mut().plot.curves.truncate(1);
    window.settings_mut().units.system = Some(UnitSystem::MmMsG);
    window
        .click("Filter of all curves")
        .click("SAE J211 CFC 1000");
    window
        .click("Options of curve 1")
        .click("HIC and 3 ms clip")
        .wait_for_curves(None, 1);
    let injury = window.chart().curves[0].injury.unwrap();
    assert!(injury.hic36.value >= injury.hic15.value && injury.hic15.value > 0.0);

    window
        .enter("Formula of curves", "twice = 2 * c1")
        .wait_for_curves(None, 2);
    window
        .click("Options of curve 2")
        .click("On the right axis")
        .click("Logarithmic y");
    let (chart, middle) = (window.chart(), window.chart().curves[0].points.len() / 2);
    assert_eq!(
        chart.curves[1].series.points[middle][1],
        2.0 * chart.curves[0].series.points[middle][1]
    );
    assert_eq!(
        (chart.second_ordinate.as_deref(), chart.logarithmic),
        (Some("twice"), [false, true])
    );
}

#[test]
fn a_second_run_joins_the_chart_and_the_table() {
    let folder = tempfile::tempdir().unwrap();
    let other = fringeview_formats::write_demo(folder.path()).unwrap();
    let mut window = Window::demo();
    window
        .plot("glstat internal_energy")
        .wait_for_curves(None, 1);
    window
        .click("Chart")
        .click("Add a run…")
        .enter("Path", other.to_str().unwrap());
    window.wait_for_curves(None, 2);

    window
        .press(Modifiers::NONE, Key::D)
        .wait_for_label("Sort by Value 2");
    window.click("Sort by Part").click("Sort by Part");
    let top_of = |label| window.0.get_by_label(label).rect().top();
    assert!(top_of("Row of part 23") < top_of("Row of part 22"));

    // The row is wider than the window, so its middle may be out of sight.
    let row = window
        .click("Sort by Part")
        .0
        .get_by_label("Row of part 1")
        .rect();
    window.click_at(row.left_center() + vec2(90.0, 0.0), PointerButton::Primary);
    let frame = window.frame();
    let pinned = frame.marker(window.settings().pins[0]).unwrap().value;
    window.0.get_by_label("Copy the table").click();
    window.0.step();
    let copied =
        window
            .0
            .output()
            .platform_output
            .commands
            .iter()
            .find_map(|command| match command {
                egui::OutputCommand::CopyText(text) => Some(text.clone()),
                _ => None,
            });
    let copied = copied.unwrap();
    let cells: Vec<&str> = copied.lines().nth(1).unwrap().split('\t').collect();
    assert_eq!(
        (cells[1], cells[2].parse::<f32>().unwrap()),
        ("Concrete beam", pinned as f32)
    );
    assert_eq!(cells[2], cells[3]);
}

/// A deck fits by the ids of its parts' elements, so their nodes can be any.
fn element_cards(model: &Model) -> String {
    let mesh = model.mesh(0).unwrap();
    let card = |index| {
        let element = mesh.element(index);
        let (kind, part) = (element.block.kind.name(), model.parts()[element.part()].id);
        format!(
            "*ELEMENT_{}\n{},{part},1,2\n",
            kind.to_uppercase(),
            element.id()
        )
    };
    (0..mesh.element_count()).map(card).collect()
}

#[test]
fn a_deck_beside_the_run_brings_assemblies_sets_and_sizes() {
    let folder = tempfile::tempdir().unwrap();
    let path = fringeview_formats::write_demo(folder.path()).unwrap();
    let parts = |ids: &[i64], section: i64| -> String {
        ids.iter()
            .map(|id| format!("*PART\npart\n{id},{section},1\n"))
            .collect()
    };
    let main = format!(
        "*KEYWORD\n*INCLUDE\nbars.k\n*MAT_ELASTIC\n1\n*SECTION_SOLID\n1\n*SECTION_SHELL\n3\n12\n\
         *SET_PART_LIST_TITLE\nsupports\n7\n22,23\n{}{}{}*END\n",
        parts(&[1, 2, 22, 23], 1),
        parts(&[21], 3),
        element_cards(&fringeview_formats::demo().unwrap())
    );
    let bars = format!(
        "*KEYWORD\n*SECTION_BEAM\n2,1,1,2,1\n16,16\n{}*END\n",
        parts(&[11, 12, 13], 2)
    );
    std::fs::write(folder.path().join("main.k"), main).unwrap();
    std::fs::write(folder.path().join("bars.k"), bars).unwrap();

    let mut window = Window::new(Subject::of_files(vec![path]));
    window
        .wait_for_label("Assembly bars.k")
        .click("Assembly bars.k")
        .click("Only");
    assert_eq!(window.shown_parts(), [2, 3, 4]);
    window.settings_mut().drawing.true_thickness = true;
    window.0.run_steps(2);
    let frame = window.frame();
    assert!(frame.mesh.group_names[0].contains("supports"));
    assert!(
        frame.items[0]
            .radii
            .as_ref()
            .unwrap()
            .iter()
            .all(|&radius| radius == 8.0)
    );
}

#[test]
fn a_binout_alone_opens_on_an_energy() {
    let folder = tempfile::tempdir().unwrap();
    fringeview_formats::write_demo(folder.path()).unwrap();
    let mut window = Window::new(Subject::of_files(vec![folder.path().join("binout")]));
    window
        .wait_for_label("Curves of matsum")
        .wait_for_curves(None, 1);
    assert_eq!(
        window.chart().curves[0].series.name,
        "glstat internal_energy"
    );
    assert!(window.0.query_by_label("Add the mesh…").is_none());
}

#[test]
fn the_curves_of_a_binout_alone_are_undone_and_stay_when_test_data_is_added() {
    let folder = tempfile::tempdir().unwrap();
    fringeview_formats::write_demo(folder.path()).unwrap();
    let mut window = Window::new(Subject::of_files(vec![folder.path().join("binout")]));
    window
        .wait_for_label("Curves of matsum")
        .plot("glstat kinetic_energy")
        .wait_for_curves(None, 2);
    let plotted = window.settings().plot.clone();
    window.click("Clear the chart").click("Undo");
    assert_eq!(window.settings().plot, plotted);

    let measured = tempfile::tempdir().unwrap();
    let table = measured.path().join("test.csv");
    std::fs::write(&table, "time,force\n0,0\n1,2\n").unwrap();
    let before = window.document().contents.subject.clone();
    window
        .click("Chart")
        .click("Add test data…")
        .enter("Path", table.to_str().unwrap())
        .wait_until("the test data", |app| {
            app.document.as_ref().unwrap().contents.subject != before
        });
    assert_eq!(window.settings().plot, plotted);
}
