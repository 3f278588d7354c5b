//! Reports on models whose figures are known.

use std::sync::Arc;

use fringeview_analysis::with_derived_fields;
use fringeview_formats::{Request, demo};
use fringeview_model::{Field, Location, Model, Precision, ValueType};
use fringeview_testkit::sample::{SampleState, brick, model, rows};
use fringeview_testkit::stored::{holds, toml_of};
use fringeview_view::{At, Entry, ViewFile};

use super::page::{Art, Block, Figure, Table};
use super::*;
use fringeview_reading::open_run;

const VERSION_1: &str = include_str!("../../tests/templates/version-1.toml");

/// Two squares in two parts, whose `load` in each state is given.
fn plates(loads: &[[f32; 2]]) -> Model {
    let field = Field::new(
        "load",
        Location::Element,
        ValueType::Scalar,
        Precision::Single,
    );
    let state = |loads: &[f32; 2]| SampleState {
        values: vec![rows(loads, 1)],
        ..Default::default()
    };
    model(
        brick([2, 1, 0], 2),
        2,
        vec![field],
        loads.iter().map(state).collect(),
    )
}

fn runs_of(models: impl IntoIterator<Item = Model>) -> Runs {
    let mut models = models.into_iter().map(Arc::new);
    let mut runs = Runs::new(models.next().unwrap());
    for model in models {
        runs.push(model);
    }
    runs
}

fn page_of(models: impl IntoIterator<Item = Model>, entries: &str) -> Page {
    let template = Template::parse(&format!("version = 1\nentries = [{entries}]")).unwrap();
    compose(runs_of(models), &template, &Progress::default()).unwrap()
}

fn standard_page(path: &Path) -> Page {
    let model = open_run(&Request::new(path), false).unwrap();
    page_of([model], "{ kind = 'standard' }")
}

fn headings(page: &Page) -> Vec<&str> {
    page.sections
        .iter()
        .map(|section| &section.heading[..])
        .collect()
}

fn figures(section: &Section) -> &[Figure] {
    let found = section.blocks.iter().find_map(|block| match block {
        Block::Figures(figures, _) => Some(&figures[..]),
        Block::Table(_) => None,
    });
    found.unwrap_or_default()
}

fn table(section: &Section) -> &Table {
    let found = section.blocks.iter().find_map(|block| match block {
        Block::Table(table) => Some(table),
        Block::Figures(..) => None,
    });
    found.unwrap()
}

fn texts(section: &Section) -> Vec<Vec<&str>> {
    let rows = table(section).rows.iter();
    rows.map(|row| row.iter().map(|cell| &cell.text[..]).collect())
        .collect()
}

fn bytes(figure: &Figure) -> &[u8] {
    match &figure.art {
        Art::Raster { bytes, .. } => bytes,
        Art::Chart(_) => panic!("a chart has no pixels"),
    }
}

#[test]
fn every_key_of_template_version_1_is_read_and_written_back() {
    let template = Template::parse(VERSION_1).unwrap();
    let written = template.to_text().unwrap();
    // A later release writes its own versions.
    let mut earlier = toml_of(VERSION_1);
    earlier.as_table_mut().unwrap().remove("version");
    for entry in earlier["entries"].as_array_mut().unwrap() {
        if let Some(toml::Value::Table(view)) = entry.get_mut("view") {
            view.remove("version");
        }
    }
    assert!(holds(&toml_of(&written), &earlier), "{written}");
    assert_eq!(Template::parse(&written).unwrap(), template);
}

#[test]
fn a_template_keeps_all_of_any_view() {
    for text in [
        include_str!("../../tests/views/version-1.toml"),
        include_str!("../../tests/views/version-2.toml"),
        include_str!("../../tests/views/version-3.toml"),
        include_str!("../../tests/views/version-4.toml"),
    ] {
        let view = ViewFile::parse(text).unwrap();
        let template = Template {
            title: None,
            entries: vec![Entry::new(EntryKind::View, view)],
        };
        let back = Template::parse(&template.to_text().unwrap()).unwrap();
        assert_eq!(back, template);
    }
}

#[test]
fn the_template_of_version_1_gives_all_its_sections() {
    let mut template = Template::parse(VERSION_1).unwrap();
    assert_eq!(template.entries[4].at, At::Saved);
    // The standard sections have tests of their own.
    template.entries.remove(0);
    let runs = runs_of([with_derived_fields(demo().unwrap())]);
    let page = compose(runs, &template, &Progress::default()).unwrap();
    let (whole, lacking) = page.sections.split_at(13);
    for section in whole {
        assert!(!section.blocks.is_empty(), "{}", section.heading);
        assert_eq!(section.gaps, [""; 0], "{}", section.heading);
    }
    for section in lacking {
        assert!(section.blocks.is_empty());
        assert!(
            section.gaps[0].ends_with("has no modes"),
            "{:?}",
            section.gaps
        );
    }
    assert!(figures(&whole[3])[0].lines[0].contains("state 13 of"));
}

#[test]
fn each_run_is_shown_in_its_own_worst_state() {
    let runs = [
        plates(&[[1.0, 2.0], [9.0, 3.0], [4.0, -5.0]]),
        plates(&[[0.0, 7.0], [1.0, 1.0]]),
    ];
    let page = page_of(
        runs,
        "{ kind = 'view', view.fringe.field = 'load' },
         { kind = 'view', at = 'lowest', view.fringe.field = 'load' }",
    );
    let captions = |section: usize| -> Vec<String> {
        figures(&page.sections[section])
            .iter()
            .map(|figure| figure.lines.join(" "))
            .collect()
    };
    for (caption, wanted) in [captions(0), captions(1)].concat().iter().zip([
        ["state 2 of 3", "ighest 9 (shell 101)"],
        ["state 1 of 2", "ighest 7 (shell 102)"],
        ["state 3 of 3", "lowest -5 (shell 102)"],
        ["state 1 of 2", "lowest 0 (shell 101)"],
    ]) {
        assert!(
            wanted.iter().all(|words| caption.contains(words)),
            "{caption}"
        );
    }
    let headline = page.sections[0].headline.as_ref().unwrap();
    let peaks = headline.cells.iter().flatten().map(|cell| &cell.text[..]);
    assert_eq!(Vec::from_iter(peaks), ["9", "7"]);
}

#[test]
fn runs_share_one_legend() {
    // With no words, a picture is its colours alone.
    let labels = "view.labels = { title = false, extremes = false }";
    let picture = |loads: [f32; 2], other: [f32; 2], range: &str| {
        let entry =
            format!("{{ kind = 'view', view.fringe = {{ field = 'load' {range} }}, {labels} }}");
        let page = page_of([plates(&[loads]), plates(&[other])], &entry);
        bytes(&figures(&page.sections[0])[0]).to_vec()
    };
    let beside_higher = picture([0.0, 10.0], [0.0, 100.0], "");
    assert!(beside_higher != picture([0.0, 10.0], [0.0, 10.0], ""));
    assert!(beside_higher == picture([0.0, 10.0], [50.0, 100.0], ""));
    let fixed = ", range = { fixed = [0.0, 20.0] }";
    assert!(picture([0.0, 10.0], [0.0, 100.0], fixed) == picture([0.0, 10.0], [0.0, 5.0], fixed));
}

#[test]
fn what_one_run_lacks_is_noted_and_the_others_are_shown() {
    let bare = || {
        model(
            brick([1, 1, 0], 1),
            1,
            vec![],
            vec![SampleState::default(); 2],
        )
    };
    for kind in ["view", "animation", "range", "hot-spots", "parts"] {
        let entry = format!("{{ kind = '{kind}', view.fringe.field = 'load' }}");
        let page = page_of([bare(), plates(&[[1.0, 2.0], [3.0, 4.0]])], &entry);
        let section = &page.sections[0];
        assert!(!section.blocks.is_empty(), "{kind}");
        assert_eq!(section.gaps.len(), 1, "{kind}: {:?}", section.gaps);
        assert!(
            section.gaps[0].starts_with("Run 1: no field \"load\""),
            "{:?}",
            section.gaps
        );
    }
}

#[test]
fn a_time_a_part_a_pin_or_a_run_that_is_not_there_is_noted() {
    for (keys, gap) in [
        ("view.time = 8.0", "time 8 lies outside the run"),
        ("view.parts.only = [10, 77]", "there is no part 77"),
        ("view.pins = ['node 999']", "not there: node 999"),
        ("needs-cracks = true", "there is no crack file"),
        ("view.ghost = 1", "Run 2 is not given"),
        ("view.run = 4", "Run 5 is not given"),
    ] {
        let page = page_of(
            [plates(&[[1.0, 2.0]])],
            &format!("{{ kind = 'view', {keys} }}"),
        );
        let section = &page.sections[0];
        assert!(
            section.gaps.concat().contains(gap),
            "{keys}: {:?}",
            section.gaps
        );
        // The first run must not pass for the fifth.
        assert_eq!(
            figures(section).is_empty(),
            keys == "view.run = 4",
            "{keys}"
        );
    }
}

#[test]
fn a_difference_is_not_drawn_for_the_run_that_is_subtracted() {
    let runs = [[5.0, 9.0], [1.0, 2.0], [2.0, 2.5]].map(|loads| plates(&[loads]));
    let page = page_of(
        runs,
        "{ kind = 'view', view.fringe = { field = 'load', difference = true } }",
    );
    let cells = &page.sections[0].headline.as_ref().unwrap().cells;
    let peaks = cells.iter().map(|cell| Some(&cell.as_ref()?.text[..]));
    assert_eq!(Vec::from_iter(peaks), [Some("7"), None, Some("1")]);
}

#[test]
fn tables_have_a_column_for_each_run() {
    let runs = [plates(&[[6.0, 2.0], [-1.0, 3.0]]), plates(&[[0.5, 8.0]])];
    let page = page_of(
        runs,
        "{ kind = 'parts', view.fringe.field = 'load' }, { kind = 'fields' },
         { kind = 'hot-spots', view.fringe.field = 'load', view.table.lowest = true },
         { kind = 'range', view.fringe.field = 'load' }",
    );
    // The part that is worst in the second run comes first.
    assert_eq!(
        texts(&page.sections[0]),
        [["20", "part 2", "3", "8"], ["10", "part 1", "6", "0.5"]]
    );
    assert_eq!(texts(&page.sections[1]), [["Load", "-1", "3", "0.5", "8"]]);
    assert_eq!(
        texts(&page.sections[2]),
        [["1", "-1", "0.5"], ["2", "2", "8"]]
    );
    assert_eq!(
        texts(&page.sections[3])[0],
        ["1", "Highest", "Load", "3", "1", "6", "0", "3"]
    );
}

#[test]
fn a_crash_run_gets_its_health_its_fringes_and_its_cracks() {
    let page = page_of(
        [with_derived_fields(demo().unwrap())],
        "{ kind = 'standard' }",
    );
    let wanted = [
        "Model summary",
        "Model",
        "Run health",
        "Energies",
        "Stress",
        "Effective plastic strain",
        "Displacement",
        "Cracks",
        "Crack width",
        "Table by part",
        "Animation",
    ];
    assert_eq!(headings(&page), wanted);
    assert!(page.sections.iter().all(|section| section.gaps.is_empty()));
    let mut movie = gif::Decoder::new(bytes(&figures(&page.sections[10])[0])).unwrap();
    let frames = std::iter::from_fn(|| movie.read_next_frame().unwrap().map(|_| ()));
    assert_eq!(frames.count(), 24);
}

#[test]
fn a_flow_and_a_modal_test_get_what_suits_them() {
    let flow = fringeview_testkit::ensight::swirl(2);
    assert_eq!(
        headings(&standard_page(&flow.path("run.case")))[2..],
        [
            "U",
            "p",
            "Streamlines",
            "Table by part",
            "Ranges of the fields"
        ]
    );
    flow.write("modes.unv", fringeview_testkit::universal::modal_test());
    let page = standard_page(&flow.path("modes.unv"));
    assert_eq!(
        headings(&page)[2..],
        [
            "Modes",
            "Mode shapes",
            "Animation",
            "Modal assurance",
            "Response"
        ]
    );
    assert_eq!(
        texts(&page.sections[2]),
        [["1", "10 Hz", "2%"], ["2", "30 Hz", "5%"]]
    );
    assert_eq!(figures(&page.sections[3]).len(), 2);
    assert_eq!(texts(&page.sections[5])[0], ["1", "1.00", "0.25"]);
}

#[test]
fn names_from_a_file_stay_text() {
    let name = "</td></svg></title><script>\"'&";
    let mut model = plates(&[[1.0, 2.0], [2.0, 3.0]]);
    model.summary.title = name.into();
    model.summary.parts[0].name = name.into();
    model.summary.states[0].label = name.into();
    model.summary.warnings.push(name.into());
    let load = model.find_field("load").unwrap();
    model.summary.fields[load].name = name.into();
    let field = format!("view.fringe.field = {}", toml::Value::from(name));
    let entries = format!("{{ kind = 'standard' }}, {{ kind = 'range', {field} }}");
    let html = html::document(&page_of([model], &entries));
    assert!(html.matches("&lt;script&gt;").count() > 8);
    assert!(!html.contains("<script"));
    assert_eq!(html.matches("</svg>").count(), 1);
}

#[test]
fn a_report_that_is_cancelled_leaves_the_older_file() {
    let folder = tempfile::tempdir().unwrap();
    let (path, progress) = (folder.path().join("report.html"), Progress::default());
    std::fs::write(&path, "older").unwrap();
    progress.cancel();
    let runs = runs_of([plates(&[[1.0, 2.0]])]);
    let outcome = write(runs, &Template::standard(), &path, &progress);
    assert!(outcome.unwrap_err().is_cancelled());
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "older");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn only_modes_with_next_to_no_frequency_count_as_rigid() {
    let count = |frequencies: &[f64]| {
        let mut model = plates(&vec![[0.0; 2]; frequencies.len()]);
        model.summary.axis = fringeview_model::Axis::Mode;
        for (state, &frequency) in model.summary.states.iter_mut().zip(frequencies) {
            state.time = frequency;
        }
        modes::rigid_count(&model)
    };
    assert_eq!(count(&[0.0, 1e-4, -2e-3, 31.0, 80.0]), 3);
    assert_eq!(count(&[0.5, 31.0, 80.0]), 0);
    assert_eq!(count(&[0.0, 0.0]), 0);
}

#[test]
fn units_that_contradict_the_file_are_warned_of() {
    let warnings = |system: &str| {
        let mut model = plates(&[[1.0, 2.0]]);
        model.summary.units = Some(fringeview_model::UnitSystem::MmST);
        let entry = format!("{{ kind = 'summary', view.units.system = '{system}' }}");
        page_of([model], &entry).warnings
    };
    assert!(warnings("mm-s-t").is_empty());
    assert_eq!(
        warnings("m-s-kg"),
        ["the file states the units mm-s-t, but the report takes it to be in m-s-kg"]
    );
}

#[test]
fn a_chart_of_the_one_run_that_has_its_curve_names_that_run() {
    let curve = "{ source.file = { owner = 'glstat', name = 'kinetic_energy' } }";
    let entry = format!("{{ kind = 'chart', view.plot.curves = [{curve}] }}");
    let page = page_of([plates(&[[1.0, 2.0]]), demo().unwrap()], &entry);
    assert_eq!(
        page.sections[0].gaps,
        ["Run 1: no curve \"glstat kinetic_energy\""]
    );
    assert!(figures(&page.sections[0])[0].lines[0].starts_with("Run 2: "));
}

#[test]
fn a_run_with_no_crack_file_does_not_pass_for_uncracked_beside_another() {
    let page = page_of(
        [demo().unwrap(), plates(&[[1.0, 2.0]])],
        "{ kind = 'view' }",
    );
    assert_eq!(
        page.sections[0].gaps,
        ["Run 2: there is no crack file, so no cracks are drawn"]
    );
}
