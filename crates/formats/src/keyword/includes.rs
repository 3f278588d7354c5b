//! `*INCLUDE` and its options, and the search for the files that they name.

use std::path::{Path, PathBuf};

use fringeview_model::{folder_of, real_path};

use super::card::{Cards, Fault};
use super::read::Context;
use super::transform::Transform;
use crate::any_case::AnyCase;

const LONGEST_NAME: usize = 4096;
const MOST_FOLDERS: usize = 256;

pub(super) struct Include {
    pub name: String,
    /// The byte at which the name stands.
    pub offset: usize,
    pub transform: Transform,
}

/// Adds the files that a block names to `included`. `options` is what follows `*INCLUDE_`.
pub(super) fn read(
    context: &mut Context,
    options: &str,
    included: &mut Vec<Include>,
) -> Result<(), Fault> {
    let cards = &mut context.cards;
    match options {
        "" | "TRANSFORM" => {
            while let Some((name, offset)) = next_name(cards) {
                let transform = match options {
                    "" => context.transform.clone(),
                    _ => context.transform.followed_by(cards)?,
                };
                included.push(Include {
                    name,
                    offset,
                    transform,
                });
            }
        }
        "BINARY" | "TRANSFORM_BINARY" | "NASTRAN" | "AUTO_OFFSET" | "AUTO_OFFSET_USER" => {
            return Err(context.block.fault("this kind of include is not read"));
        }
        // It maps the thickness of a formed sheet onto a part.
        "STAMPED_PART" | "STAMPED_PART_MATRIX" | "STAMPED_PART_MATRIX_INVERSE" => {
            next_name(cards);
            let part = cards.take().own_id()?.plus(context.transform.parts);
            context.contents.self_sized_parts.insert(part);
        }
        _ => {}
    }
    Ok(())
}

/// Returns a name and its place. A line that ends in ` +` goes on in the next.
fn next_name(cards: &mut Cards) -> Option<(String, usize)> {
    if cards.are_spent() {
        return None;
    }
    let (mut name, mut offset) = (String::new(), 0);
    while name.is_empty() && cards.has_more() {
        offset = cards.offset();
        name = cards.text();
    }
    while let Some(start) = name
        .strip_suffix(" +")
        .filter(|_| name.len() < LONGEST_NAME)
    {
        name = format!("{}{}", start.trim_end(), cards.text());
    }
    let name = name.trim_matches('"').chars().take(LONGEST_NAME);
    Some((name.collect(), offset))
}

/// Returns a path that is the same for all names of one file.
pub(super) fn identity(path: &Path) -> PathBuf {
    real_path(path).unwrap_or_else(|_| path.to_owned())
}

pub(super) struct Located {
    pub path: PathBuf,
    /// The name's folders are those of another machine, so only its last step was looked for.
    pub is_by_name_alone: bool,
}

/// The folders in which includes are looked for.
pub(super) struct SearchPath {
    /// The main deck's folder comes first, since the solver usually runs there.
    folders: Vec<PathBuf>,
    results_folder: PathBuf,
    files: AnyCase,
}

impl SearchPath {
    pub fn new(deck: &Path, results: &Path) -> Self {
        Self {
            folders: vec![folder_of(deck).to_owned()],
            results_folder: folder_of(results).to_owned(),
            files: AnyCase::default(),
        }
    }

    /// Reads `*INCLUDE_PATH` in the file `including`.
    pub fn read(&mut self, mut cards: Cards, including: &Path) {
        while let Some((name, _)) = next_name(&mut cards) {
            let name = PathBuf::from(name.replace('\\', "/"));
            let bases = [&self.folders[0], folder_of(including), &self.results_folder];
            let folder = bases.iter().find_map(|base| self.files.follow(base, &name));
            if let Some(folder) = folder
                && self.folders.len() < MOST_FOLDERS
                && !self.folders.contains(&folder)
            {
                self.folders.push(folder);
            }
        }
    }

    pub fn locate(&self, name: &str, including: &Path) -> Option<Located> {
        let name = name.replace('\\', "/");
        let search = |name: &str| {
            let folders = self.folders.iter().map(PathBuf::as_path);
            let mut folders = folders.chain([folder_of(including), &self.results_folder]);
            folders.find_map(|base| {
                self.files
                    .follow(base, name.as_ref())
                    .filter(|path| path.is_file())
            })
        };
        if let Some(path) = search(&name) {
            return Some(Located {
                path,
                is_by_name_alone: false,
            });
        }
        let is_absolute = name.starts_with('/') || name.get(1..3) == Some(":/");
        let (_, last) = name.rsplit_once('/').filter(|_| is_absolute)?;
        Some(Located {
            path: search(last)?,
            is_by_name_alone: true,
        })
    }
}
