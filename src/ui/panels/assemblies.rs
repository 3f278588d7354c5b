//! The keyword deck in the list of parts: each include is an assembly of the parts that it defines.

use std::collections::BTreeSet;
use std::ops::Range;

use egui::Ui;
use fringeview_model::{Deck, Model, Part};
use fringeview_scene::{material_words, section_words};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Line {
    /// `rows` are the places in the list of its parts, and of those of its own includes.
    Assembly {
        file: usize,
        name: String,
        rows: Range<usize>,
        depth: usize,
    },
    Part {
        row: usize,
        depth: usize,
    },
}

/// Orders the listed parts by their files, and returns the lines to show. The parts of the main
/// deck are in no assembly.
pub(super) fn lines(
    deck: Option<&Deck>,
    parts: &[Part],
    listed: &mut Vec<usize>,
    folded: &BTreeSet<usize>,
) -> Vec<Line> {
    let Some(deck) = deck.filter(|deck| deck.files.len() > 1) else {
        return (0..listed.len())
            .map(|row| Line::Part { row, depth: 0 })
            .collect();
    };
    let mut tree = Tree {
        deck,
        folded,
        own_parts: vec![Vec::new(); deck.files.len()],
        includes: vec![Vec::new(); deck.files.len()],
        listed: Vec::new(),
    };
    for &part in listed.iter() {
        tree.own_parts[deck
            .parts
            .get(&parts[part].id)
            .map_or(0, |described| described.file)]
        .push(part);
    }
    for (file, described) in deck.files.iter().enumerate().skip(1) {
        tree.includes[described.parent.unwrap_or(0)].push(file);
    }
    let lines = tree.lines_of(0, 0);
    *listed = tree.listed;
    lines
}

struct Tree<'a> {
    deck: &'a Deck,
    folded: &'a BTreeSet<usize>,
    own_parts: Vec<Vec<usize>>,
    includes: Vec<Vec<usize>>,
    listed: Vec<usize>,
}

impl Tree<'_> {
    fn lines_of(&mut self, file: usize, depth: usize) -> Vec<Line> {
        let mut lines = Vec::new();
        for include in std::mem::take(&mut self.includes[file]) {
            let start = self.listed.len();
            let inner = self.lines_of(include, depth + 1);
            if !inner.is_empty() {
                let name = self.deck.files[include]
                    .path
                    .file_name()
                    .unwrap_or_default()
                    .to_string_lossy()
                    .into();
                lines.push(Line::Assembly {
                    file: include,
                    name,
                    rows: start..self.listed.len(),
                    depth,
                });
                lines.extend(
                    inner
                        .into_iter()
                        .filter(|_| !self.folded.contains(&include)),
                );
            }
        }
        let start = self.listed.len();
        self.listed.append(&mut self.own_parts[file]);
        lines.extend((start..self.listed.len()).map(|row| Line::Part { row, depth }));
        lines
    }
}

/// Says what the deck has on a part, for a tooltip.
pub(super) fn deck_lines(ui: &mut Ui, model: &Model, part: i64) {
    for (name, words) in [
        ("Material", material_words(model, part)),
        ("Section", section_words(model, part)),
    ] {
        if let Some(words) = words {
            ui.label(format!("{name} {words}"));
        }
    }
}

#[cfg(test)]
mod tests {
    use fringeview_model::{DeckFile, DeckPart};

    use super::*;

    #[test]
    fn an_assembly_holds_the_parts_of_its_includes_and_one_without_parts_is_left_out() {
        let files = [
            ("main.k", None),
            ("body.k", Some(0)),
            ("door.k", Some(1)),
            ("materials.k", Some(0)),
        ];
        let deck = Deck {
            files: files
                .map(|(path, parent)| DeckFile {
                    path: path.into(),
                    parent,
                })
                .into(),
            parts: [(1, 0), (2, 1), (3, 2)]
                .map(|(id, file)| {
                    (
                        id,
                        DeckPart {
                            file,
                            ..DeckPart::default()
                        },
                    )
                })
                .into(),
        };
        let parts = [1, 2, 3].map(|id| Part {
            id,
            name: String::new(),
        });
        let mut listed = vec![0, 1, 2];
        let found = lines(Some(&deck), &parts, &mut listed, &[2].into());
        assert_eq!(listed, [2, 1, 0]);
        let expected = [
            Line::Assembly {
                file: 1,
                name: "body.k".into(),
                rows: 0..2,
                depth: 0,
            },
            Line::Assembly {
                file: 2,
                name: "door.k".into(),
                rows: 0..1,
                depth: 1,
            },
            Line::Part { row: 1, depth: 1 },
            Line::Part { row: 2, depth: 0 },
        ];
        assert_eq!(found, expected);
    }
}
