//! The titles of the model and its parts, which follow a root file's first end marker.

use std::collections::HashMap;

use super::cursor::{Cursor, MOST_ENTITIES};
use crate::error::Result;
use crate::formats::words::padded_text;
use crate::model::Part;

pub(super) const MODEL_TITLE: i64 = 90_000;
pub(super) const PART_TITLES: i64 = 90_001;
/// Titles of contacts, ICFD parts and CESE surfaces.
const OTHER_TITLES: [i64; 3] = [90_002, 90_020, 90_021];
/// At either word size.
pub(super) const TITLE_BYTES: usize = 72;

#[derive(Default)]
pub(super) struct Titles {
    pub model: String,
    parts: Vec<(i64, String)>,
}

impl Titles {
    /// Reads blocks up to the first word that starts none. What was read is kept after an error.
    pub fn read(&mut self, cursor: &mut Cursor) -> Result<()> {
        let what = "the titles";
        let format = cursor.format;
        let title_words = TITLE_BYTES / format.size();
        while cursor.remaining() > 0 {
            let block = cursor.clone().integer(what)?;
            if ![MODEL_TITLE, PART_TITLES].contains(&block) && !OTHER_TITLES.contains(&block) {
                break;
            }
            cursor.skip(1, what)?;
            if block == MODEL_TITLE {
                self.model = padded_text(&cursor.take(title_words, what)?);
                continue;
            }
            let count = cursor.count(MOST_ENTITIES, what)?;
            let records = cursor.take(count * (1 + title_words), what)?;
            if block == PART_TITLES {
                let title = |record: &[u8]| {
                    (format.integer(record, 0).unwrap_or_default(), padded_text(&record[format.size()..]))
                };
                self.parts.extend(records.chunks_exact(format.size() + TITLE_BYTES).map(title));
            }
        }
        Ok(())
    }

    /// A record's id is the user's in old releases and the internal number in new ones, so records
    /// go by position unless some are missing from the middle.
    pub fn name(self, parts: &mut [Part]) {
        let in_place = |((number, record), part): ((i64, &(i64, String)), &Part)| [number, part.id].contains(&record.0);
        if self.parts.len() == parts.len() || (1..).zip(&self.parts).zip(&*parts).all(in_place) {
            return parts.iter_mut().zip(self.parts).for_each(|(part, record)| part.name = record.1);
        }
        let mut titles: HashMap<i64, String> = self.parts.into_iter().collect();
        let by_user_id = parts.iter().filter(|part| titles.contains_key(&part.id)).count() == titles.len();
        for (number, part) in (1..).zip(parts) {
            part.name = titles.remove(&if by_user_id { part.id } else { number }).unwrap_or_default();
        }
    }
}
