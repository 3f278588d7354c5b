//! The user's numbers for nodes, elements and parts.

use fringeview_model::{Ids, Part, Precision, Result};
use rayon::prelude::*;

use crate::lsdyna::files::cursor::Cursor;
use crate::lsdyna::header::control::{Class, Control};
use crate::lsdyna::mesh::geometry::CHUNK;
use crate::words::WordFormat;

/// Parts need not have elements, so a small file can have more parts than words.
const SPARE_PARTS: usize = 100_000;

pub(crate) struct UserIds<'a> {
    control: &'a Control,
    /// Says where the lists start; `None` where everything counts from 1.
    lists: Option<Cursor<'a>>,
    parts_are_listed: bool,
}

impl<'a> UserIds<'a> {
    pub fn find(control: &'a Control, section: Cursor<'a>) -> Result<Self> {
        if control.parts > section.source.len() as usize + SPARE_PARTS {
            return Err(section.error(format!(
                "the control words give {} parts; the file is damaged",
                control.parts
            )));
        }
        if control.id_words == 0 {
            return Ok(Self {
                control,
                lists: None,
                parts_are_listed: false,
            });
        }
        let (format, id_words) = id_format(control);
        let is_long = format.integer(&section.clone().take(id_words, "the user ids")?, 0) < Some(0);
        // An interface file lists its contacts, each of which is two parts.
        let parts_are_listed = is_long && !control.signature.is_interface();
        let head = id_words * if is_long { 16 } else { 10 };
        let parts = if parts_are_listed { control.parts } else { 0 };
        let needed = head + id_words * (control.nodes + control.element_count() + parts);
        if control.id_words < needed {
            return Err(section.error(format!(
                "the user ids need {needed} words, but have {}",
                control.id_words
            )));
        }
        Ok(Self {
            control,
            lists: Some(section.ahead(head)),
            parts_are_listed,
        })
    }

    pub fn listed_count(&self) -> usize {
        self.lists
            .map_or(0, |_| self.control.nodes + self.control.element_count())
    }

    pub fn of_nodes(&self) -> Result<Ids> {
        self.list(0, self.control.nodes)
    }

    pub fn of_elements(&self, class: Class) -> Result<Ids> {
        let count = |class| self.control.elements(class).count;
        let before: usize = Class::ID_ORDER
            .into_iter()
            .take_while(|&other| other != class)
            .map(count)
            .sum();
        self.list(self.control.nodes + before, count(class))
    }

    /// Returns the parts without their names. Of the three lists of parts it is the first, not the
    /// manual's second, that is in internal order.
    pub fn parts(&self) -> Result<Vec<Part>> {
        let (start, count) = (
            self.control.nodes + self.control.element_count(),
            self.control.parts,
        );
        let ids = if self.parts_are_listed {
            self.list(start, count)?
        } else {
            Ids::From(1)
        };
        Ok((0..count)
            .map(|index| Part {
                id: ids.get(index),
                name: String::new(),
            })
            .collect())
    }

    fn list(&self, start: usize, count: usize) -> Result<Ids> {
        let Some(lists) = self.lists else {
            return Ok(Ids::From(1));
        };
        let (format, id_words) = id_format(self.control);
        let bytes = lists.ahead(id_words * start).peek(id_words * count)?;
        let first = format.integer(&bytes, 0).unwrap_or(1);
        let counts_up = |(chunk, bytes): (usize, &[u8])| {
            let (mut ids, first) = (
                vec![0; bytes.len() / format.size()],
                first.wrapping_add((chunk * CHUNK) as i64),
            );
            format.decode_integers(bytes, &mut ids, |id| id.wrapping_sub(first));
            ids.into_iter()
                .zip(0..)
                .fold(0, |misfit, (id, index)| misfit | id ^ index)
                == 0
        };
        if bytes
            .par_chunks(CHUNK * format.size())
            .enumerate()
            .all(counts_up)
        {
            return Ok(Ids::From(first));
        }
        let mut ids = vec![0; count];
        let chunks = ids
            .par_chunks_mut(CHUNK)
            .zip(bytes.par_chunks(CHUNK * format.size()));
        chunks.for_each(|(ids, bytes)| format.decode_integers(bytes, ids, |id| id));
        Ok(Ids::listed(ids))
    }
}

/// Returns how an id is stored, and in how many of the file's words.
fn id_format(control: &Control) -> (WordFormat, usize) {
    if control.wide_ids {
        (
            WordFormat {
                precision: Precision::Double,
                ..control.format
            },
            2,
        )
    } else {
        (control.format, 1)
    }
}
