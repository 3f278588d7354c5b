//! The titles of the model and its parts, which follow a root file's first end marker.

use std::collections::HashMap;

use fringeview_model::{Part, Precision, Result};

use crate::lsdyna::files::cursor::{Cursor, MOST_ENTITIES, MOST_VALUES};
use crate::words::{WordFormat, padded_text};

pub(crate) const MODEL_TITLE: i64 = 90_000;
pub(crate) const PART_TITLES: i64 = 90_001;
pub(crate) const CONTACT_TITLES: i64 = 90_002;
pub(crate) const ICFD_TITLES: i64 = 90_020;
pub(crate) const CESE_TITLES: i64 = 90_021;
/// Files have the first number, and the manual the second.
const KEYWORD_LINES: [i64; 2] = [90_100, 900_100];
pub(crate) const FRINGE_LABELS: i64 = 90_200;
/// A title has this many bytes at either word size.
pub(crate) const TITLE_BYTES: usize = 72;

#[derive(Default)]
pub(crate) struct Titles {
    pub model: String,
    /// These name the values of an interface file's segments.
    pub labels: Vec<String>,
    /// Ids and titles, by the number of their block.
    lists: HashMap<i64, Vec<(i64, String)>>,
}

impl Titles {
    /// Reads blocks up to the first word that starts none. What was read is kept after an error.
    pub fn read(&mut self, cursor: &mut Cursor, wide_ids: bool) -> Result<()> {
        let (what, size) = ("the titles", cursor.format.size());
        while cursor.remaining() > 0 {
            let start = *cursor;
            match cursor.integer(what)? {
                MODEL_TITLE => self.model = padded_text(&cursor.take(TITLE_BYTES / size, what)?),
                block @ (PART_TITLES | CONTACT_TITLES | ICFD_TITLES | CESE_TITLES) => {
                    let list = read_list(cursor, wide_ids)?;
                    self.lists.entry(block).or_default().extend(list);
                }
                FRINGE_LABELS => {
                    let count = cursor.count(MOST_VALUES, what)?;
                    let bytes = 8 * cursor.count(MOST_VALUES, what)?.max(1);
                    self.labels = cursor
                        .take(count * bytes / size, what)?
                        .chunks(bytes)
                        .map(padded_text)
                        .collect();
                }
                block if KEYWORD_LINES.contains(&block) => {
                    let lines = cursor.count(MOST_ENTITIES, what)?;
                    cursor.skip(lines * 80 / size, what)?;
                }
                _ => {
                    *cursor = start;
                    break;
                }
            }
        }
        Ok(())
    }

    pub fn list(&self, block: i64) -> &[(i64, String)] {
        self.lists.get(&block).map_or(&[], Vec::as_slice)
    }

    /// Gives the parts their titles. A record's id is the user's in old releases and the internal
    /// number in new ones, so records go by position unless some are missing from the middle.
    pub fn name(&self, parts: &mut [Part]) {
        let records = self.list(PART_TITLES);
        let in_place = |((number, record), part): ((i64, &(i64, String)), &Part)| {
            [number, part.id].contains(&record.0)
        };
        if records.len() == parts.len() || (1..).zip(records).zip(&*parts).all(in_place) {
            for (part, (_, title)) in parts.iter_mut().zip(records) {
                part.name.clone_from(title);
            }
            return;
        }
        let mut titles: HashMap<i64, String> = records.iter().cloned().collect();
        let by_user_id = parts
            .iter()
            .filter(|part| titles.contains_key(&part.id))
            .count()
            == titles.len();
        for (number, part) in (1..).zip(parts) {
            part.name = titles
                .remove(&if by_user_id { part.id } else { number })
                .unwrap_or_default();
        }
    }
}

fn read_list(cursor: &mut Cursor, wide_ids: bool) -> Result<Vec<(i64, String)>> {
    let what = "the titles";
    let count = cursor.count(MOST_ENTITIES, what)?;
    let title_words = TITLE_BYTES / cursor.format.size();
    // The manual does not say whether these ids are among the wide ones; what follows the list
    // tells.
    let mut after = cursor.ahead(count * (2 + title_words));
    let starts_block = |word| (MODEL_TITLE..=FRINGE_LABELS).contains(&word);
    let wide = wide_ids && (after.is_at_marker()? || after.integer(what).is_ok_and(starts_block));
    let id_bytes = if wide { 8 } else { cursor.format.size() };
    let format = if wide {
        WordFormat {
            precision: Precision::Double,
            ..cursor.format
        }
    } else {
        cursor.format
    };
    let records = cursor.take(count * (1 + usize::from(wide) + title_words), what)?;
    let title = |record: &[u8]| {
        (
            format.integer(record, 0).unwrap_or_default(),
            padded_text(&record[id_bytes..]),
        )
    };
    Ok(records
        .chunks_exact(id_bytes + TITLE_BYTES)
        .map(title)
        .collect())
}
