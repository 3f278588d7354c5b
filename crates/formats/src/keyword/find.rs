//! Looks beside a run for the deck that it was made from.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use fringeview_model::{Model, Progress, Result, folder_of, short_list};

use super::contents::Contents;
use super::fit::{Fit, Results};
use super::includes::identity;
use super::read::read;
use crate::any_case::AnyCase;
use crate::folder::{files_in, has_extension};
use crate::source::Source;
use crate::{file_warning, text};

const OWN_EXTENSIONS: [&str; 5] = ["k", "key", "dyn", "kw", "keyword"];
/// Other programs' files have these too, so the content must tell.
const SHARED_EXTENSIONS: [&str; 6] = ["inp", "in", "i", "dat", "txt", ""];
/// Abaqus also starts its lines with stars, but has none of these.
const KEYWORDS: [&str; 11] = [
    "*KEYWORD",
    "*TITLE",
    "*CONTROL_",
    "*DATABASE_",
    "*DEFINE_",
    "*ELEMENT_",
    "*INCLUDE_",
    "*INITIAL_",
    "*MAT_",
    "*SECTION_",
    "*SET_",
];
const LOGS: [&str; 3] = ["d3hsp", "messag", "mes0000"];
/// A deck shows what it is, and a log names its input, within this many bytes.
const HEAD: u64 = 1 << 18;

/// Says whether a file is a keyword deck, by its name and its first lines.
pub fn is_keyword_deck(path: &Path) -> bool {
    let Some(head) = head_of(path).filter(|head| !head.contains('\0')) else {
        return false;
    };
    let head = head.to_ascii_uppercase();
    let mut lines = text::lines(&head).filter(|line| !line.is_empty() && !line.starts_with('$'));
    if has_extension(path, &OWN_EXTENSIONS) {
        return lines.any(|line| line.starts_with('*'));
    }
    // A log quotes keywords, but starts with something else.
    lines
        .clone()
        .next()
        .is_some_and(|line| line.starts_with('*'))
        && lines.any(|line| KEYWORDS.iter().any(|keyword| line.starts_with(keyword)))
}

fn head_of(path: &Path) -> Option<String> {
    let head = Source::open(path).ok()?.head(HEAD).ok()?;
    Some(text::decode(&head).into_owned())
}

pub(super) struct Candidate {
    path: PathBuf,
    is_in_log: bool,
}

/// Returns the decks beside a run. The one that the solver's log names is first, and then come the
/// small ones, since a main deck is usually shorter than its includes.
pub(super) fn candidates(model: &Model) -> Result<Vec<Candidate>> {
    let folder = folder_of(model.path());
    let results: HashSet<_> = model.summary.files.iter().map(|p| p.file_name()).collect();
    let logged = named_in_log(folder);
    let mut paths = files_in(folder)?;
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // The solver writes its last state as a deck, for the next run to start from.
        let is_output = name
            .to_lowercase()
            .split('.')
            .any(|word| word.starts_with("dynain"));
        (has_extension(path, &OWN_EXTENSIONS) || has_extension(path, &SHARED_EXTENSIONS))
            && !is_output
            && !results.contains(&path.file_name())
            && Some(path) != logged.as_ref()
            && is_keyword_deck(path)
    });
    paths.sort_by_cached_key(|path| path.metadata().map_or(0, |metadata| metadata.len()));
    let logged = logged.into_iter().map(|path| (path, true));
    let all = logged.chain(paths.into_iter().map(|path| (path, false)));
    Ok(Vec::from_iter(
        all.map(|(path, is_in_log)| Candidate { path, is_in_log }),
    ))
}

/// A run is often copied from where it was solved, so a file of that name beside it comes first.
fn named_in_log(folder: &Path) -> Option<PathBuf> {
    let files = AnyCase::default();
    let find = |name: &str| files.follow(folder, name.as_ref());
    LOGS.iter().find_map(|log| {
        let head = head_of(&find(log)?)?;
        let name = text::lines(&head).find_map(|line| line.trim().strip_prefix("Input file:"))?;
        let name = name.trim().replace('\\', "/");
        let places = [name.rsplit('/').next()?, &name];
        places
            .into_iter()
            .filter_map(find)
            .find(|path| is_keyword_deck(path))
    })
}

pub(super) struct MainDeck {
    pub contents: Contents,
    pub fit: Fit,
}

pub(super) enum Found {
    Nothing,
    Deck(Box<MainDeck>),
    Unusable {
        files: Vec<PathBuf>,
        warning: String,
    },
}

/// Reads the candidates that no other includes, and takes the one that fits best.
pub(super) fn choose(
    candidates: Vec<Candidate>,
    model: &Model,
    results: &Results,
    progress: &Progress,
) -> Result<Found> {
    let mut decks: Vec<MainDeck> = Vec::new();
    let mut included = HashSet::new();
    let mut fallback = Found::Nothing;
    for Candidate { path, is_in_log } in candidates {
        if included.contains(&identity(&path)) {
            continue;
        }
        let contents = match read(&path, model.path(), progress) {
            Ok(contents) => contents,
            Err(error) if error.is_cancelled() => return Err(error),
            Err(error) => {
                let (files, warning) = (vec![path], error.to_string());
                fallback = Found::Unusable { files, warning };
                continue;
            }
        };
        included.extend(contents.files[1..].iter().map(|file| identity(&file.path)));
        decks.retain(|deck| !included.contains(&identity(deck.path())));
        let fit = Fit::of(&contents, results);
        // Another deck that fits better would still not be the one that was run.
        if is_in_log && fit.is_usable() {
            return Ok(Found::Deck(Box::new(MainDeck { contents, fit })));
        }
        // A file of curves or materials alone is not a model that could fail to fit.
        if contents.parts.ids().next().is_some() || contents.has_gaps {
            decks.push(MainDeck { contents, fit });
        }
    }
    Ok(best_of(decks, model).unwrap_or(fallback))
}

/// Variants of a design often differ only in sizes and materials, which the mesh does not show. So
/// where several decks fit equally and disagree, none is taken.
fn best_of(mut decks: Vec<MainDeck>, model: &Model) -> Option<Found> {
    let rank = |deck: &MainDeck| {
        let has_name = deck.path().file_stem() == model.path().file_stem();
        let has_title = !model.title().is_empty() && deck.contents.title == model.title().trim();
        (deck.fit.rank(), has_name, has_title)
    };
    let best = decks.iter().map(rank).max()?;
    decks.retain(|deck| rank(deck) == best);
    if !decks[0].fit.is_usable() || decks[1..].iter().all(|deck| deck.agrees_with(&decks[0])) {
        return Some(Found::Deck(Box::new(decks.swap_remove(0))));
    }
    let files = Vec::from_iter(decks.iter().map(|deck| deck.path().to_owned()));
    let names = files.iter().filter_map(|path| path.file_name());
    let mut names = Vec::from_iter(names.map(|name| name.to_string_lossy()));
    names.sort();
    let cause = format!(
        "several keyword decks fit the results but differ, so none is read; add one with --with: {}",
        short_list(&names)
    );
    let warning = file_warning(folder_of(model.path()), cause);
    Some(Found::Unusable { files, warning })
}

impl MainDeck {
    fn path(&self) -> &Path {
        &self.contents.files[0].path
    }

    fn agrees_with(&self, other: &Self) -> bool {
        self.contents.sets == other.contents.sets
            && self.fit.describe_parts(&self.contents) == other.fit.describe_parts(&other.contents)
    }
}
