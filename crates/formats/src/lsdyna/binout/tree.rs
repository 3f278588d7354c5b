//! Sorts the arrays of a binout into databases and their states.
//!
//! A database is any folder with `metadata` or a state such as `d000001` in it. A file can hold
//! millions of arrays, but nearly all states of a database are laid out alike. So a state is kept
//! as just an offset and the number of a shared layout.

use std::collections::HashMap;
use std::ops::Range;

use super::array::{Array, Type};
use super::records::{Found, Visitor};
use crate::words::padded_text;

/// An array's place among those that were written with it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Slot {
    /// A range of [`Layout::names`].
    name: Range<usize>,
    /// It counts from the piece's offset, and wraps where the array lies before that.
    offset: u64,
    stored: Type,
    count: usize,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Layout {
    /// The path within the state, such as `misc`; usually empty.
    folder: Vec<u8>,
    names: Vec<u8>,
    slots: Vec<Slot>,
}

struct NamedLayout {
    layout: Layout,
    /// The names of the slots as variables, in the order of the file.
    variables: Vec<String>,
    slot_of: HashMap<String, usize>,
}

impl NamedLayout {
    fn new(layout: Layout) -> Self {
        let mut order: Vec<usize> = (0..layout.slots.len()).collect();
        order.sort_by_key(|&slot| layout.slots[slot].offset as i64);
        let variable = |&slot: &usize| {
            let name = padded_text(&layout.names[layout.slots[slot].name.clone()]);
            match layout.folder.is_empty() {
                true => name,
                false => format!("{}/{name}", padded_text(&layout.folder)),
            }
        };
        let variables: Vec<String> = order.iter().map(variable).collect();
        Self {
            slot_of: variables.iter().cloned().zip(order).collect(),
            variables,
            layout,
        }
    }
}

/// Arrays of one folder that were written together. A state has several pieces where it has a
/// folder of its own, or goes on in the next file.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub number: u64,
    pub file: usize,
    pub offset: u64,
    pub layout: usize,
}

/// The pieces of one state.
pub(super) type State<'a> = &'a [Piece];

#[derive(Default)]
pub(super) struct Database {
    /// The path of its folder, such as `elout/solid`.
    pub name: String,
    pieces: Vec<Piece>,
    layouts: Vec<NamedLayout>,
    layout_numbers: HashMap<Layout, usize>,
    /// Each time that an array of the metadata was written, in the order of the files.
    metadata: HashMap<String, Vec<Piece>>,
}

impl Database {
    pub fn states(&self) -> impl DoubleEndedIterator<Item = State<'_>> {
        self.pieces
            .chunk_by(|one, other| one.number == other.number)
    }

    pub fn variables<'a>(&'a self, state: State<'a>) -> impl Iterator<Item = &'a str> {
        state
            .iter()
            .flat_map(|piece| &self.layouts[piece.layout].variables)
            .map(String::as_str)
    }

    /// Of an array that was written twice, the later counts.
    pub fn in_state(&self, state: State, name: &str) -> Option<Array<'_>> {
        state.iter().rev().find_map(|piece| self.array(piece, name))
    }

    /// Returns an array of the metadata as it was when `state` was written, or else at first.
    pub fn in_metadata(&self, state: Option<State>, name: &str) -> Option<Array<'_>> {
        let versions = self.metadata.get(name)?;
        let written = state
            .and_then(<[Piece]>::last)
            .map(|piece| (piece.file, piece.offset));
        let before = versions.partition_point(|piece| Some((piece.file, piece.offset)) < written);
        self.array(&versions[before.saturating_sub(1)], name)
    }

    /// Returns an array that describes a state's entities, which either folder may hold.
    pub fn describing(&self, state: State, name: &str) -> Option<Array<'_>> {
        self.in_state(state, name)
            .or_else(|| self.in_metadata(Some(state), name))
            .filter(|array| array.stored.is_integer())
    }

    pub fn has_rewritten_metadata(&self) -> bool {
        self.metadata.values().any(|versions| versions.len() > 1)
    }

    fn array(&self, piece: &Piece, name: &str) -> Option<Array<'_>> {
        let NamedLayout {
            layout, slot_of, ..
        } = &self.layouts[piece.layout];
        let slot = &layout.slots[*slot_of.get(name)?];
        Some(Array {
            name: &layout.names[slot.name.clone()],
            file: piece.file,
            offset: piece.offset.wrapping_add(slot.offset),
            stored: slot.stored,
            count: slot.count,
        })
    }

    fn number_of(&mut self, layout: &Layout) -> usize {
        if let Some(last) = self.pieces.last()
            && self.layouts[last.layout].layout == *layout
        {
            return last.layout;
        }
        if let Some(&number) = self.layout_numbers.get(layout) {
            return number;
        }
        self.layout_numbers
            .insert(layout.clone(), self.layouts.len());
        self.layouts.push(NamedLayout::new(layout.clone()));
        self.layouts.len() - 1
    }

    pub fn shares_a_state_with(&self, other: &Self) -> bool {
        let number = |piece: &Piece| piece.number;
        let is_shared = |piece| self.pieces.binary_search_by_key(&number(piece), number);
        other.pieces.iter().any(|piece| is_shared(piece).is_ok())
    }

    /// Takes in the part of the same database that a later file holds.
    pub fn append(&mut self, mut later: Self) {
        let numbers: Vec<usize> = (later.layouts.iter())
            .map(|named| self.number_of(&named.layout))
            .collect();
        let renumbered = |piece: Piece| Piece {
            layout: numbers[piece.layout],
            ..piece
        };
        self.pieces.extend(later.pieces.drain(..).map(renumbered));
        self.pieces.sort_by_key(|piece| piece.number);
        for (name, versions) in later.metadata {
            let known = self.metadata.entry(name).or_default();
            known.extend(versions.into_iter().map(renumbered));
        }
    }

    /// Leaves out the last state if it has only some of the arrays of the one before, so that
    /// curves which belong together end together.
    pub fn drop_unfinished_state(&mut self) {
        let mut states = self.states().rev();
        let (Some(last), Some(before)) = (states.next(), states.next()) else {
            return;
        };
        drop(states);
        if self.variables(last).count() < self.variables(before).count() {
            self.pieces.truncate(self.pieces.len() - last.len());
        }
    }
}

/// Says what a folder is to its database.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Metadata,
    State(u64),
}

/// The parts of a path that leads into a database.
pub(super) struct Within<'a> {
    pub database: &'a [u8],
    pub place: Place,
    pub rest: &'a [u8],
}

impl<'a> Within<'a> {
    pub fn of(path: &'a [u8]) -> Option<Self> {
        let mut start: usize = 0;
        for step in path.split(|&byte| byte == b'/') {
            let place = match step {
                b"metadata" => Some(Place::Metadata),
                [b'd', digits @ ..] if digits.len() >= 6 => state_number(digits).map(Place::State),
                _ => None,
            };
            let end = start + step.len();
            if let Some(place) = place {
                return Some(Self {
                    database: &path[..start.checked_sub(1)?],
                    place,
                    rest: path.get(end + 1..).unwrap_or_default(),
                });
            }
            start = end + 1;
        }
        None
    }
}

fn state_number(digits: &[u8]) -> Option<u64> {
    digits.iter().try_fold(0_u64, |number, &digit| {
        let digit = char::from(digit).to_digit(10)?;
        number.checked_mul(10)?.checked_add(digit.into())
    })
}

/// Gathers the databases of one file.
#[derive(Default)]
pub(super) struct Tree {
    file: usize,
    databases: Vec<Database>,
    numbers: HashMap<Vec<u8>, usize>,
    /// The database and the place that arrays now go to.
    current: Option<(usize, Place)>,
    pending: Layout,
    pending_offset: u64,
}

impl Tree {
    pub fn new(file: usize) -> Self {
        Self {
            file,
            ..Self::default()
        }
    }

    pub fn into_databases(mut self) -> Vec<Database> {
        self.end_piece();
        for database in &mut self.databases {
            database.pieces.sort_by_key(|piece| piece.number);
        }
        self.databases
    }

    fn end_piece(&mut self) {
        let Some((database, place)) = self.current.filter(|_| !self.pending.slots.is_empty())
        else {
            return;
        };
        let database = &mut self.databases[database];
        let piece = Piece {
            number: 0,
            file: self.file,
            offset: self.pending_offset,
            layout: database.number_of(&self.pending),
        };
        match place {
            Place::State(number) => database.pieces.push(Piece { number, ..piece }),
            Place::Metadata => {
                for name in &database.layouts[piece.layout].variables {
                    let versions = database.metadata.entry(name.clone()).or_default();
                    versions.push(piece);
                }
            }
        }
        self.pending.names.clear();
        self.pending.slots.clear();
    }
}

impl Visitor for Tree {
    fn folder(&mut self, path: &[u8]) {
        self.end_piece();
        self.current = None;
        let Some(within) = Within::of(path) else {
            return;
        };
        let known = self.numbers.get(within.database).copied();
        let number = known.unwrap_or(self.databases.len());
        if known.is_none() {
            self.numbers.insert(within.database.to_vec(), number);
            self.databases.push(Database {
                name: padded_text(within.database),
                ..Database::default()
            });
        }
        within.rest.clone_into(&mut self.pending.folder);
        self.current = Some((number, within.place));
    }

    fn array(&mut self, found: Found) {
        if self.current.is_none() {
            return;
        }
        let Layout { names, slots, .. } = &mut self.pending;
        if slots.is_empty() {
            self.pending_offset = found.offset;
        }
        slots.push(Slot {
            name: names.len()..names.len() + found.name.len(),
            offset: found.offset.wrapping_sub(self.pending_offset),
            stored: found.stored,
            count: found.count,
        });
        names.extend_from_slice(found.name);
    }
}
