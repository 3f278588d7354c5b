//! Walks a deck and its includes in the solver's order, and hands each block to its reader.

use std::path::{Path, PathBuf};

use fringeview_model::{Bytes, DeckFile, Error, Progress, Result};

use super::block::{self, Block};
use super::card::{Cards, Fault, Format};
use super::contents::Contents;
use super::includes::{self, Include, SearchPath};
use super::parameters::Parameters;
use super::transform::Transform;
use super::{elements, materials, parts, sections, sets};
use crate::source::Source;
use crate::{file_warning, text};

const DEEPEST_INCLUDE: usize = 32;
/// A few small files that include each other twice could otherwise stand for billions.
const MOST_INCLUDES: usize = 10_000;
const MOST_WARNINGS: usize = 20;
/// This much of a file shows whether it is text.
const HEAD: usize = 4096;

/// What the reader of a block works with.
pub(super) struct Context<'a> {
    pub block: &'a Block<'a>,
    pub cards: Cards<'a>,
    pub transform: &'a Transform,
    pub file: usize,
    pub contents: &'a mut Contents,
    pub progress: &'a Progress,
    /// These spoil one value or definition, and the cards after them are still read.
    pub faults: &'a mut Vec<Fault>,
}

impl Context<'_> {
    /// Takes the title that a `_TITLE` keyword has before each definition.
    pub fn optional_title(&mut self) -> String {
        if self.block.has_titles {
            self.transform.title(self.cards.title())
        } else {
            String::new()
        }
    }

    /// Notes a fault and goes on.
    pub fn tolerate<T>(&mut self, outcome: Result<T, Fault>) -> Option<T> {
        outcome.map_err(|fault| self.faults.push(fault)).ok()
    }
}

/// Reads the deck at `path`. Includes are also looked for beside `results`.
pub(super) fn read(path: &Path, results: &Path, progress: &Progress) -> Result<Contents> {
    let (mut contents, parameters) = pass(path, results, Parameters::default(), progress)?;
    if let Some(parameters) = parameters.for_second_pass() {
        contents = pass(path, results, parameters, progress)?.0;
    }
    contents.nodes.sort_unstable();
    contents.nodes.dedup();
    Ok(contents)
}

fn pass(
    path: &Path,
    results: &Path,
    parameters: Parameters,
    progress: &Progress,
) -> Result<(Contents, Parameters)> {
    progress.begin("Reading the keyword deck", 0);
    let mut walker = Walker {
        contents: Contents::default(),
        parameters,
        search_path: SearchPath::new(path, results),
        open_files: Vec::new(),
        include_count: 0,
        unshown_warnings: 0,
        progress,
    };
    walker.read_file(path, None, Format::Standard, &Transform::NONE)?;
    if walker.unshown_warnings > 0 {
        let cause = format!("the deck has {} more faults", walker.unshown_warnings);
        walker.contents.warnings.push(file_warning(path, cause));
    }
    Ok((walker.contents, walker.parameters))
}

struct Walker<'a> {
    contents: Contents,
    parameters: Parameters,
    search_path: SearchPath,
    /// The canonical paths of the file being read and of those that include it.
    open_files: Vec<PathBuf>,
    include_count: usize,
    unshown_warnings: usize,
    progress: &'a Progress,
}

/// The file that is being read.
struct File<'a> {
    path: &'a Path,
    text: &'a [u8],
    index: usize,
    format: Format,
    transform: &'a Transform,
}

impl Walker<'_> {
    fn read_file(
        &mut self,
        path: &Path,
        parent: Option<usize>,
        format: Format,
        transform: &Transform,
    ) -> Result<()> {
        let source = Source::open(path)?;
        let text = text_of(&source)?;
        let is_encrypted = block::starts_encrypted(&text);
        if parent.is_none() && !is_encrypted && block::blocks(&text).next().is_none() {
            let cause = "not a keyword deck: no line starts with *";
            return Err(Error::unknown_format(path, cause));
        }
        self.contents.has_gaps |= is_encrypted;
        let mut file = File {
            path,
            text: &text,
            index: self.contents.files.len(),
            format,
            transform,
        };
        let path = path.to_owned();
        self.open_files.push(includes::identity(&path));
        self.contents.files.push(DeckFile { path, parent });
        self.parameters.enter_file();
        let outcome = self.read_blocks(&mut file);
        self.parameters.leave_file();
        self.open_files.pop();
        // Any read checks that the file is still the one that was mapped.
        outcome.and(source.head(1).map(drop))
    }

    fn read_blocks(&mut self, file: &mut File) -> Result<()> {
        for block in block::blocks(file.text) {
            self.progress.step()?;
            if block.keyword == "END" {
                break;
            }
            self.contents.has_gaps |= block.is_encrypted;
            let mut faults = Vec::new();
            let outcome = if block.keyword == "KEYWORD" || block.keyword.starts_with("KEYWORD_") {
                file.format = format_of(&block.arguments).unwrap_or(file.format);
                Ok(())
            } else if let Some(options) = block.keyword.strip_prefix("PARAMETER") {
                self.parameters.read(&block, options, file.format)
            } else if block.keyword.starts_with("INCLUDE_PATH") {
                let cards = Cards::new(&block, file.format, &self.parameters);
                self.search_path.read(cards, file.path);
                Ok(())
            } else {
                let mut included = Vec::new();
                let outcome = self.read_cards(&block, file, &mut included, &mut faults);
                for include in included {
                    self.include(include, file)?;
                }
                outcome
            };
            // Cards that are missing because they are encrypted are no fault.
            if let Err(mut fault) = outcome
                && !block.is_encrypted
            {
                self.contents.has_gaps = true;
                fault.cause += &format!("; the rest of this *{} is left out", block.keyword);
                faults.push(fault);
            }
            for fault in faults {
                self.warn(file, fault);
            }
        }
        self.progress.check()
    }

    fn read_cards(
        &mut self,
        block: &Block,
        file: &File,
        included: &mut Vec<Include>,
        faults: &mut Vec<Fault>,
    ) -> Result<(), Fault> {
        let context = &mut Context {
            block,
            cards: Cards::new(block, file.format, &self.parameters),
            transform: file.transform,
            file: file.index,
            contents: &mut self.contents,
            progress: self.progress,
            faults,
        };
        match block
            .keyword
            .split_once('_')
            .unwrap_or((&block.keyword, ""))
        {
            ("TITLE", "") if context.contents.title.is_empty() => {
                context.contents.title = context.cards.title();
                Ok(())
            }
            ("RIGIDWALL", _) => {
                context.contents.rigid_walls += 1;
                Ok(())
            }
            ("INCLUDE", options) => includes::read(context, options, included),
            ("NODE", "" | "MERGE") => elements::read_nodes(context),
            ("ELEMENT", options) => elements::read(context, options),
            ("PART", options) => parts::read(context, options),
            ("MAT", name) => materials::read(context, name),
            ("SECTION", name) => sections::read(context, name),
            ("SET", name) => sets::read(context, name),
            _ => Ok(()),
        }
    }

    /// Fails only when the job is cancelled.
    fn include(&mut self, include: Include, file: &File) -> Result<()> {
        let Include { name, offset, .. } = &include;
        self.include_count += 1;
        let cause = if self.include_count > MOST_INCLUDES {
            format!("the deck has over {MOST_INCLUDES} includes")
        } else if self.open_files.len() > DEEPEST_INCLUDE {
            format!("includes are nested over {DEEPEST_INCLUDE} deep")
        } else if let Some(found) = self.search_path.locate(name, file.path) {
            if found.is_by_name_alone {
                let cause = format!("{name} is not there; {} is read", found.path.display());
                let offset = *offset;
                self.warn(file, Fault { offset, cause });
            }
            if self.open_files.contains(&includes::identity(&found.path)) {
                "it would include itself".into()
            } else {
                let parent = Some(file.index);
                match self.read_file(&found.path, parent, file.format, &include.transform) {
                    Err(error) if !error.is_cancelled() => error.to_string(),
                    outcome => return outcome,
                }
            }
        } else {
            "it was not found".into()
        };
        self.contents.has_gaps = true;
        let (offset, cause) = (*offset, format!("the include {name} is left out: {cause}"));
        self.warn(file, Fault { offset, cause });
        self.progress.check()
    }

    fn warn(&mut self, file: &File, fault: Fault) {
        if self.contents.warnings.len() >= MOST_WARNINGS {
            self.unshown_warnings += 1;
            return;
        }
        let line = 1 + memchr::memchr_iter(b'\n', &file.text[..fault.offset]).count();
        let warning = Error::at_line(file.path, line, fault.cause).to_string();
        if !self.contents.warnings.contains(&warning) {
            self.contents.warnings.push(warning);
        }
    }
}

/// Returns a file's text with one byte for each ASCII letter, and a line feed after each line.
fn text_of(source: &Source) -> Result<Bytes> {
    let text = text::plain(source.all()?);
    if text[..text.len().min(HEAD)].contains(&0) {
        let cause = "not a keyword deck: the file is binary or compressed";
        return Err(Error::unknown_format(source.path(), cause));
    }
    Ok(text)
}

/// Returns the format that the words after `*KEYWORD` ask for.
fn format_of(arguments: &str) -> Option<Format> {
    let arguments = arguments.replace(' ', "");
    if arguments.contains("LONG=Y") || arguments.contains("LONG=K") {
        Some(Format::Long)
    } else if arguments.contains("I10=Y") {
        Some(Format::WideIds)
    } else if arguments.contains("LONG=S") || arguments.contains("I10=N") {
        Some(Format::Standard)
    } else {
        None
    }
}
