//! Decks beside a small run: two solids in part 70, a shell and a beam in part 30, and a shell and
//! a thick shell in part 50.

use fringeview_model::{Model, Progress, Result};
use fringeview_testkit::damage::DamageTest;
use fringeview_testkit::{RunFiles, describe_groups};

use crate::lsdyna::tests::fixture::{Run, STATE_WORDS, assert_fails, assert_warns, root};
use crate::words::WordFormat;

const MAIN: &str = "*KEYWORD
$ The panel is kept in a file of its own.
*PARAMETER
R gauge         1.5
*PARAMETER_EXPRESSION
R doubled  2*gauge
*INCLUDE_PATH
parts
*INCLUDE
PANEL.k
*PART
Block
        70         1         1
Cover
50,3,2
*MAT_020_TITLE
Tool steel
         1
*SECTION_SOLID
         1
*SECTION_SHELL
         3         2
  &doubled
*NODE
15,1,0.5,-2
      35             3.0             0.5            -2.0
*ELEMENT_SOLID
     101      70       5      15      25      35      45      55      65      75
     102      70
      45      55      65      85      85      85      85      85
*ELEMENT_TSHELL
201,50,5,15,25,25,45,55,65,65
*ELEMENT_SHELL
303,50,15,25,95,95
*SET_PART_LIST_TITLE
Outer
1
30,50
*SET_NODE_LIST
2
15,35
*SET_SOLID_GENERATE
3
102,900
*END
";

const PANEL: &str = "*KEYWORD
*PART
Panel
30,2,2
*MAT_PIECEWISE_LINEAR_PLASTICITY
2
*SECTION_BEAM
2,1,1,2,1
8,6
*ELEMENT_SHELL
307,30,5,15,55,45
*ELEMENT_BEAM
401,30,85,95,5
*END
";

fn run_with(main: &str, panel: &str) -> Run {
    let run = Run::new(&root(WordFormat::ALL[0], &[]), STATE_WORDS);
    std::fs::create_dir(run.path("parts")).unwrap();
    run.write("main.k", main.as_bytes())
        .write("parts/panel.k", panel.as_bytes());
    run
}

fn open_with_deck(files: &RunFiles) -> Result<Model> {
    let model = crate::open_path(&files.path)?;
    Ok(super::with_deck(&model, None, &Progress::default())?.unwrap_or(model))
}

fn open(run: &Run) -> Model {
    open_with_deck(&RunFiles::in_folder(run.folder(), &["d3plot"])).unwrap()
}

#[test]
fn a_deck_gives_parts_their_files_materials_and_sizes() {
    for line_end in ["\n", "\r\n"] {
        let run = run_with(
            &MAIN.replace('\n', line_end),
            &PANEL.replace('\n', line_end),
        );
        assert!(run.open().unwrap().summary.deck.is_none());
        let model = open(&run);
        assert_eq!(model.warnings(), [""; 0]);
        let deck = model.summary.deck.as_ref().unwrap();
        let [block, panel, cover] = [70, 30, 50].map(|id| &deck.parts[&id]);
        assert_eq!(
            (block.file, panel.file, deck.files[1].parent),
            (0, 1, Some(0))
        );
        let material = block.material.as_ref().unwrap();
        assert_eq!(
            (material.is_rigid, material.title.as_str()),
            (true, "Tool steel")
        );
        assert_eq!(panel.section.as_ref().unwrap().diameter, Some(7.0));
        assert_eq!(cover.section.as_ref().unwrap().thickness, Some(3.0));
        assert_eq!(model.parts()[2].name, "Cover");
    }
}

#[test]
fn sets_become_groups() {
    let run = run_with(MAIN, PANEL);
    assert_eq!(
        describe_groups(&open(&run).mesh(1).unwrap()),
        [
            "part set 1: Outer [] [2, 3, 4, 5]",
            "node set 2 [1, 3] []",
            "solid set 3 [] [1]"
        ]
    );
}

#[test]
fn an_include_may_shift_its_ids_and_scale_its_sizes() {
    let include = "*INCLUDE_TRANSFORM\nPANEL.k\n0,300,29\n\n0,0,10\n\n";
    let panel = PANEL
        .replace("30,2,2", "1,2,2")
        .replace("307,30", "7,1")
        .replace("401,30", "101,1");
    let run = run_with(&MAIN.replace("*INCLUDE\nPANEL.k\n", include), &panel);
    let model = open(&run);
    assert_eq!(model.warnings(), [""; 0]);
    let deck = model.summary.deck.as_ref().unwrap();
    assert_eq!(
        deck.parts[&30].section.as_ref().unwrap().diameter,
        Some(70.0)
    );
}

#[test]
fn only_what_fits_the_results_is_taken() {
    let model = open(&run_with(MAIN, &PANEL.replace("307,30", "308,30")));
    assert_warns(
        &model,
        "part 30 has 1 shell and 1 beam in both, but with other ids",
    );
    let parts = &model.summary.deck.as_ref().unwrap().parts;
    assert_eq!(Vec::from_iter(parts.keys()), [&50, &70]);

    let model = open(&run_with(
        "*KEYWORD\n*PART\nOther\n1,1,1\n*ELEMENT_SHELL\n1,1\n",
        "",
    ));
    assert_warns(
        &model,
        "the deck does not fit the results, so nothing is taken",
    );
    assert!(model.summary.deck.is_none());
}

#[test]
fn a_faulty_include_costs_a_warning_with_its_line() {
    let lost = run_with(&MAIN.replace("PANEL.k", "lost.k"), PANEL);
    assert_warns(
        &open(&lost),
        "line 10: the include lost.k is left out: it was not found",
    );
    let circular = run_with(MAIN, &PANEL.replace("*END", "*INCLUDE\nmain.k"));
    assert_warns(&open(&circular), "it would include itself");
}

#[test]
fn of_two_decks_that_fit_and_differ_the_log_names_the_right_one() {
    let run = run_with(MAIN, PANEL);
    run.write("thick.k", MAIN.replace("1.5", "2.5").as_bytes());
    assert_warns(
        &open(&run),
        "several keyword decks fit the results but differ",
    );
    let model = open(run.write("messag", b" Input file: C:\\runs\\thick.k\n"));
    let cover = &model.summary.deck.as_ref().unwrap().parts[&50];
    assert_eq!(cover.section.as_ref().unwrap().thickness, Some(5.0));
}

#[test]
fn a_named_file_that_is_no_deck_is_refused() {
    let run = run_with("Dear reader,\n", "");
    let named = super::with_deck(
        &run.open().unwrap(),
        Some(&run.path("main.k")),
        &Progress::default(),
    );
    assert_fails(named.map(Option::unwrap), "not a keyword deck");
}

#[test]
fn damaged_decks_are_survived() {
    let run = run_with(MAIN, PANEL);
    let test = DamageTest {
        open: open_with_deck,
        fuzz_target: "keyword",
        folder: run.folder(),
        opened: &["d3plot"],
        damaged: &["main.k", "parts/panel.k"],
        rounds: 150,
    };
    test.run();
}
