//! Loses, doubles and cuts each line of a text fixture, and checks that no wrong value shows.
//!
//! Each damaged run must give the values of the intact one, or a message that the intact one does
//! not give, or be valid in its own right. Two kinds of damage are valid in any format: a file cut
//! short that only lacks something, and a number in the middle of a file that is cut to another
//! number. A test names the further kinds that its format cannot notice.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use fringeview_model::{Location, Mesh, Model, Progress, Result, Slab};

use crate::RunFiles;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Lost,
    Doubled,
    /// The line keeps this many bytes, and the file goes on.
    Cut(usize),
    /// The file ends after this many bytes of the line.
    FileCut(usize),
}

#[derive(Debug)]
pub struct Damage<'a> {
    pub file: &'a str,
    /// This counts from 1.
    pub number: usize,
    /// This is the intact line, without its end.
    pub line: &'a str,
    pub change: Change,
}

pub struct LineDamageTest<'a> {
    pub open: fn(&RunFiles) -> Result<Model>,
    pub folder: &'a Path,
    /// The name of the file to open, then those of its companions.
    pub opened: &'a [&'a str],
    /// The names of the files to damage, one at a time.
    pub damaged: &'a [&'a str],
    /// Says whether the damage leaves another valid file.
    pub is_valid: fn(&Damage) -> bool,
}

/// Holds all that a user could learn from a run, but for names.
#[derive(Default)]
struct Outcome {
    facts: BTreeSet<String>,
    messages: BTreeSet<String>,
}

impl LineDamageTest<'_> {
    #[track_caller]
    pub fn run(&self) {
        let intact = self.outcome();
        assert!(!intact.facts.is_empty(), "{:?}", intact.messages);
        let mut failures = Vec::new();
        for file in self.damaged {
            let path = self.folder.join(file);
            let whole = fs::read_to_string(&path).unwrap();
            let lines: Vec<&str> = whole.lines().collect();
            for (index, line) in lines.iter().enumerate() {
                for change in changes(line, index + 1 == lines.len()) {
                    fs::write(&path, apply(change, &lines, index)).unwrap();
                    let damage = Damage {
                        file,
                        number: index + 1,
                        line,
                        change,
                    };
                    failures.extend(self.judge(&damage, &intact));
                }
            }
            fs::write(&path, whole.trim_end_matches('\n')).unwrap();
            let unended = self.outcome();
            assert_eq!(
                unended.facts, intact.facts,
                "{file} without its last line end"
            );
            fs::write(&path, whole).unwrap();
        }
        assert!(failures.is_empty(), "{}", failures.join("\n"));
    }

    /// Describes the failure, if the damage passes in silence.
    fn judge(&self, damage: &Damage, intact: &Outcome) -> Option<String> {
        let found = self.outcome();
        let only_lacks = found.facts.is_subset(&intact.facts);
        if found.facts == intact.facts
            || !found.messages.is_subset(&intact.messages)
            || only_lacks && matches!(damage.change, Change::FileCut(_))
            || (self.is_valid)(damage)
        {
            return None;
        }
        let differing = found.facts.symmetric_difference(&intact.facts).next();
        Some(format!("{damage:?} changes {differing:?} in silence"))
    }

    fn outcome(&self) -> Outcome {
        let mut outcome = Outcome::default();
        let opened = (self.open)(&RunFiles::in_folder(self.folder, self.opened));
        if let Err(error) = opened.and_then(|model| outcome.read(&model)) {
            outcome.messages.insert(error.to_string());
        }
        outcome
    }
}

/// A line is cut after each word but its last. A file is cut at the start of each line, within each
/// line's last word, and anywhere in its last line.
fn changes(line: &str, is_last: bool) -> Vec<Change> {
    let mut changes = vec![Change::Lost, Change::Doubled];
    let line = line.trim_end();
    let last_word = line.rfind(' ').map_or(0, |blank| blank + 1);
    for (at, letter) in line.char_indices() {
        if letter == ' ' && line[..at].ends_with(|before| before != ' ') {
            changes.push(Change::Cut(at));
        }
        if at == 0 || at > last_word || is_last {
            changes.push(Change::FileCut(at));
        }
    }
    changes
}

fn apply(change: Change, lines: &[&str], index: usize) -> String {
    let joined = |lines: &[&str]| {
        lines
            .iter()
            .flat_map(|line| [*line, "\n"])
            .collect::<String>()
    };
    let (before, line, after) = (
        joined(&lines[..index]),
        lines[index],
        joined(&lines[index + 1..]),
    );
    match change {
        Change::Lost => before + &after,
        Change::Doubled => format!("{before}{line}\n{line}\n{after}"),
        Change::Cut(length) => format!("{before}{}\n{after}", &line[..length]),
        Change::FileCut(length) => before + &line[..length],
    }
}

impl Outcome {
    fn read(&mut self, model: &Model) -> Result<()> {
        self.messages.extend(model.warnings().iter().cloned());
        self.add_mesh("undeformed", model, &*model.mesh(0)?);
        for state in 1..=model.state_count() {
            let (time, mesh) = (model.times()[state - 1], model.mesh(state)?);
            let mut facts = Self::default();
            for (index, field) in model
                .fields()
                .iter()
                .enumerate()
                .skip(model.built_in_fields())
            {
                for slab in model.data(index, state, &mesh)?.slabs {
                    facts.add_values(&format!("at {time}"), field.location, &slab);
                }
            }
            if !facts.facts.is_empty() || model.summary.geometry_moves {
                self.add_mesh(&format!("at {time}"), model, &mesh);
                for slab in model.data(0, state, &mesh)?.slabs {
                    facts.add_values(&format!("place at {time}"), Location::Node, &slab);
                }
            }
            self.facts.append(&mut facts.facts);
        }
        let list = model.curve_list(&Progress::default())?;
        self.messages.extend(list.warnings.iter().cloned());
        let curves = Vec::from_iter(0..list.curves.len());
        let points = model.curves(&curves, &Progress::default())?;
        for (index, (curve, points)) in list.curves.iter().zip(points).enumerate() {
            // A solver that is still running leaves the curves beside its results short.
            match index < model.summary.curves.len() {
                true => self.facts.extend([format!("curve {points:?}")]),
                false => {
                    let label = curve.label();
                    self.facts
                        .extend(points.iter().map(|point| format!("{label} {point:?}")));
                }
            }
        }
        for copies in &model.summary.periodic_copies {
            self.facts.insert(format!("copies {:?}", copies.transforms));
        }
        Ok(())
    }

    fn add_mesh(&mut self, when: &str, model: &Model, mesh: &Mesh) {
        for (node, place) in mesh.nodes.iter().enumerate() {
            let id = mesh.node_ids.get(node);
            self.facts.insert(format!("{when}: node {id} {place:?}"));
        }
        for element in (0..mesh.element_count()).map(|index| mesh.element(index)) {
            let nodes = element.cell().nodes.to_vec();
            // A point that only marks a node says nothing more than the node does.
            if nodes.len() > 1 || !element.block.auxiliary {
                let (id, part) = (element.id(), model.parts()[element.part()].id);
                self.facts
                    .insert(format!("{when}: element {id} of part {part} {nodes:?}"));
            }
        }
        for group in &mesh.groups {
            self.facts
                .insert(format!("{when}: group {:?}", group.members));
        }
    }

    fn add_values(&mut self, when: &str, location: Location, slab: &Slab) {
        for row in 0..slab.entities.len() {
            let mut values = vec![0_f64; slab.layers.len() * slab.columns.len()];
            for (at, value) in values.chunks_mut(1).enumerate() {
                slab.read(at / slab.columns.len(), at % slab.columns.len(), row, value);
            }
            let entity = slab.entities.at(row);
            self.facts
                .insert(format!("{when}: {location:?} {entity} {values:?}"));
        }
    }
}
