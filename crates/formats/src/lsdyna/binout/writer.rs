//! Writes a binout as the solver does, for the demo and for tests.

use super::records::{ARRAY, ENTRY, FIRST_INDEX, FOLDER, INDEX, INDEX_END};

const HEADER: [u8; 8] = [8, 8, 8, 1, 1, 1, 0, 0];
/// A record starts with its length and its kind.
const BEFORE_BODY: usize = 9;
const LEGEND_WIDTH: usize = 80;

pub(crate) struct Writer {
    bytes: Vec<u8>,
    /// The records of the next index.
    entries: Vec<u8>,
    /// The place of the offset that will point to the next index.
    pointer: usize,
}

fn record(kind: u64, body: &[&[u8]]) -> Vec<u8> {
    let body = body.concat();
    let length = (BEFORE_BODY + body.len()) as u64;
    [&length.to_le_bytes()[..], &[kind as u8], &body].concat()
}

impl Writer {
    pub fn new() -> Self {
        Self {
            bytes: [&HEADER[..], &record(FIRST_INDEX, &[&[0; 8]])].concat(),
            entries: Vec::new(),
            pointer: HEADER.len() + BEFORE_BODY,
        }
    }

    /// The arrays that follow go into this folder.
    pub fn folder(&mut self, path: &str) -> &mut Self {
        let record = record(FOLDER, &[path.as_bytes()]);
        self.bytes.extend(&record);
        self.entries.extend(record);
        self
    }

    /// Starts the metadata of a database.
    pub fn metadata(&mut self, database: &str, title: &str) -> &mut Self {
        self.folder(&format!("/{database}/metadata"))
            .text("title", title)
    }

    /// Starts a state, which counts from 1.
    pub fn state(&mut self, database: &str, number: usize, time: f64) -> &mut Self {
        self.folder(&format!("/{database}/d{number:06}"))
            .reals("time", &[time])
    }

    pub fn text(&mut self, name: &str, text: &str) -> &mut Self {
        self.array(name, 1, text.len(), text.as_bytes())
    }

    pub fn integers(&mut self, name: &str, values: &[i64]) -> &mut Self {
        let words = values
            .iter()
            .flat_map(|&value| (value as i32).to_le_bytes());
        self.array(name, 3, values.len(), &Vec::from_iter(words))
    }

    pub fn reals(&mut self, name: &str, values: &[f64]) -> &mut Self {
        let words = values
            .iter()
            .flat_map(|&value| (value as f32).to_le_bytes());
        self.array(name, 9, values.len(), &Vec::from_iter(words))
    }

    pub fn legend(&mut self, names: &[(i64, &str)]) -> &mut Self {
        let padded = |(_, name): &(i64, &str)| format!("{name:LEGEND_WIDTH$}");
        self.text("legend", &String::from_iter(names.iter().map(padded)))
            .integers(
                "legend_ids",
                &Vec::from_iter(names.iter().map(|entry| entry.0)),
            )
    }

    pub fn array(&mut self, name: &str, type_code: u8, count: usize, values: &[u8]) -> &mut Self {
        let offset = (self.bytes.len() as u64).to_le_bytes();
        let (name, count) = (name.as_bytes(), (count as u64).to_le_bytes());
        self.entries
            .extend(record(ENTRY, &[name, &[type_code], &offset, &count]));
        self.bytes.extend(record(
            ARRAY,
            &[&[type_code, name.len() as u8], name, values],
        ));
        self
    }

    /// Lists all that was written since the last index.
    pub fn index(&mut self) -> &mut Self {
        let offset = (self.bytes.len() as u64).to_le_bytes();
        self.bytes[self.pointer..][..offset.len()].copy_from_slice(&offset);
        let entries = std::mem::take(&mut self.entries);
        self.bytes
            .extend(record(INDEX, &[&entries, &record(INDEX_END, &[&[0; 8]])]));
        self.pointer = self.bytes.len() - offset.len();
        self
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}
