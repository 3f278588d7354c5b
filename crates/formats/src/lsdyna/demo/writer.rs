//! Writes d3plot families, for the demo and for tests. The caller lays out the words of each state.

use fringeview_model::Part;

use crate::lsdyna::files::cursor::{BLOCK_WORDS, END_MARKER};
use crate::lsdyna::header::control::{CONTROL_WORDS, Class, PerClass, TITLE_WORDS, word};
use crate::lsdyna::header::titles::{MODEL_TITLE, PART_TITLES, TITLE_BYTES};
use crate::words::WordFormat;

#[derive(Clone)]
pub(crate) struct ElementRecord {
    pub id: i64,
    /// Indices into the nodes; degenerate shapes repeat some.
    pub nodes: Vec<usize>,
    /// An index into the parts.
    pub part: usize,
}

/// The content of a root file.
#[derive(Clone)]
pub(crate) struct Root {
    pub format: WordFormat,
    pub title: String,
    /// Addresses and values. They override the counts, which follow from the lists below.
    pub control: Vec<(usize, i64)>,
    /// Words between the control words and the coordinates.
    pub before_mesh: Vec<i64>,
    /// Words between the user ids and the end marker.
    pub after_mesh: Vec<i64>,
    /// Title blocks after the model's.
    pub after_titles: Vec<u8>,
    /// Holds the id and the position of each node.
    pub nodes: Vec<(i64, [f64; 3])>,
    pub parts: Vec<Part>,
    pub elements: PerClass<Vec<ElementRecord>>,
}

impl Root {
    pub fn new(format: WordFormat, title: &str, control: &[(usize, i64)]) -> Self {
        Self {
            format,
            title: title.into(),
            control: control.to_vec(),
            before_mesh: Vec::new(),
            after_mesh: Vec::new(),
            after_titles: Vec::new(),
            nodes: Vec::new(),
            parts: Vec::new(),
            elements: Default::default(),
        }
    }

    pub fn of(&self, class: Class) -> &[ElementRecord] {
        &self.elements[class]
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let ids = self.user_ids();
        let control = self.control_words(ids.len());
        let mut file = Words::new(self.format);
        file.text(&self.title, TITLE_WORDS * self.format.size());
        file.integers(&control[TITLE_WORDS..word::VERSION]);
        file.reals(&[960.0]);
        file.integers(&control[word::VERSION + 1..]);
        file.integers(&self.before_mesh);
        for (_, position) in &self.nodes {
            file.reals(position);
        }
        for class in Class::RECORD_ORDER {
            for element in self.of(class) {
                let mut record: Vec<i64> =
                    element.nodes.iter().map(|&node| node as i64 + 1).collect();
                record.resize(class.connectivity_words() - 1, 0);
                record.push(element.part as i64 + 1);
                file.integers(&record);
            }
        }
        file.integers(&ids);
        file.integers(&self.after_mesh);
        file.reals(&[END_MARKER]);
        file.integers(&[PART_TITLES, self.parts.len() as i64]);
        for (number, part) in (1..).zip(&self.parts) {
            file.integers(&[number]);
            file.text(&part.name, TITLE_BYTES);
        }
        file.integers(&[MODEL_TITLE]);
        file.text(&self.title, TITLE_BYTES);
        file.bytes.extend(&self.after_titles);
        file.finish()
    }

    fn control_words(&self, id_words: usize) -> Vec<i64> {
        let mut words = vec![0; 2 * CONTROL_WORDS];
        let counts = [
            (word::NUMNP, self.nodes.len()),
            (word::NMMAT, self.parts.len()),
            (word::NARBS, id_words),
        ];
        for (address, value) in [(word::FILE_TYPE, 1), (word::NDIM, 4), (word::ICODE, 6)]
            .into_iter()
            .chain(counts)
        {
            words[address] = value as i64;
        }
        for class in Class::ALL {
            let uses = |&part: &usize| self.of(class).iter().any(|element| element.part == part);
            words[class.count_word()] = self.of(class).len() as i64;
            words[class.count_word() + 1] = (0..self.parts.len()).filter(uses).count() as i64;
        }
        for &(address, value) in &self.control {
            words[address] = value;
        }
        words.truncate(CONTROL_WORDS + words[word::EXTRA] as usize);
        words
    }

    fn user_ids(&self) -> Vec<i64> {
        let parts = self.parts.len() as i64;
        let mut words = vec![-1, 0, 0, 0, 0, self.nodes.len() as i64];
        words.extend(Class::ID_ORDER.map(|class| self.of(class).len() as i64));
        words.extend([0, 0, 0, parts, 0, parts]);
        words.extend(self.nodes.iter().map(|node| node.0));
        words.extend(
            Class::ID_ORDER
                .into_iter()
                .flat_map(|class| self.of(class))
                .map(|element| element.id),
        );
        let mut ascending: Vec<(i64, i64)> = self.parts.iter().map(Part::id).zip(1..).collect();
        ascending.sort_unstable();
        words.extend(self.parts.iter().map(Part::id));
        words.extend(ascending.iter().map(|part| part.0));
        words.extend(ascending.iter().map(|part| part.1));
        words
    }
}

/// Returns a family member that holds these words: whole states, one after another.
pub(crate) fn member(format: WordFormat, states: &[f64]) -> Vec<u8> {
    let mut file = Words::new(format);
    file.bytes
        .reserve((states.len() + BLOCK_WORDS) * format.size());
    file.reals(states);
    file.finish()
}

struct Words {
    format: WordFormat,
    bytes: Vec<u8>,
}

impl Words {
    fn new(format: WordFormat) -> Self {
        Self {
            format,
            bytes: Vec::new(),
        }
    }

    fn integers(&mut self, values: &[i64]) {
        for &value in values.iter() {
            self.format.push_integer(&mut self.bytes, value);
        }
    }

    fn reals(&mut self, values: &[f64]) {
        for &value in values.iter() {
            self.format.push_real(&mut self.bytes, value);
        }
    }

    fn text(&mut self, text: &str, bytes: usize) {
        self.bytes
            .extend(text.bytes().chain(std::iter::repeat(b' ')).take(bytes));
    }

    fn finish(mut self) -> Vec<u8> {
        self.reals(&[END_MARKER]);
        self.bytes.resize(
            self.bytes
                .len()
                .next_multiple_of(BLOCK_WORDS * self.format.size()),
            0,
        );
        self.bytes
    }
}
