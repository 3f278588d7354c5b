//! Writes plot files for the tests. It spells out each tag, so as to share no constant with the
//! reader.

use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;

#[derive(Clone, Copy)]
pub struct Writer {
    pub version: u32,
    pub big_endian: bool,
    pub compressed: bool,
}

pub type Piece = Vec<u8>;

impl Writer {
    pub const NEWEST: Self = Self {
        version: 0x35,
        big_endian: false,
        compressed: false,
    };

    fn is_old(self) -> bool {
        self.version <= 5
    }

    fn encode(self, words: impl IntoIterator<Item = u32>) -> Piece {
        words
            .into_iter()
            .flat_map(|word| {
                if self.big_endian {
                    word.to_be_bytes()
                } else {
                    word.to_le_bytes()
                }
            })
            .collect()
    }

    pub fn branch(self, tag: u32, children: &[Piece]) -> Piece {
        let payload = children.concat();
        [self.encode([tag, payload.len() as u32]), payload].concat()
    }

    pub fn words(self, tag: u32, words: &[u32]) -> Piece {
        self.branch(tag, &[self.encode(words.iter().copied())])
    }

    pub fn reals(self, tag: u32, reals: &[f32]) -> Piece {
        self.branch(tag, &[self.encode(reals.iter().map(|real| real.to_bits()))])
    }

    pub fn text(self, tag: u32, text: &str) -> Piece {
        self.branch(tag, &[self.encode([text.len() as u32]), text.into()])
    }

    pub fn padded(self, tag: u32, text: &str) -> Piece {
        self.branch(tag, &[text.into(), vec![0], vec![0xCD; 63 - text.len()]])
    }

    /// Writes what a dictionary item or an object's variable holds. Arrays have two entries.
    pub fn item(self, name: &str, kind: u32, format: u32, unit: &str) -> Piece {
        self.item_with_entries(name, kind, format, unit, 2)
    }

    pub fn item_with_entries(
        self,
        name: &str,
        kind: u32,
        format: u32,
        unit: &str,
        entries: u32,
    ) -> Piece {
        let numbers = [
            (0x0102_0002, kind),
            (0x0102_0003, format),
            (0x0102_0005, entries),
        ]
        .map(|(t, n)| self.words(t, &[n]));
        [
            numbers.concat(),
            self.padded(0x0102_0004, name),
            self.padded(0x0102_0007, unit),
        ]
        .concat()
    }

    /// `lists` has each category, from 1 for global to 6 for edges, with its items.
    pub fn file(self, lists: &[(u32, Vec<Piece>)], mesh: Piece, later: &[Piece]) -> Piece {
        let header = [
            (0x0101_0001, self.version),
            (0x0101_0004, self.compressed.into()),
        ]
        .map(|(t, n)| self.words(t, &[n]));
        let header = self.branch(
            0x0101_0000,
            &[header.concat(), self.text(0x0101_0007, "mm-N-s")],
        );
        let list = |(category, items): &(u32, Vec<Piece>)| {
            let items: Vec<_> = items
                .iter()
                .map(|item| self.branch(0x0102_0001, std::slice::from_ref(item)))
                .collect();
            self.branch(0x0102_0000 + category * 0x1000, &items)
        };
        let dictionary = self.branch(0x0102_0000, &lists.iter().map(list).collect::<Vec<_>>());
        let start = if self.is_old() {
            let material = self.branch(
                0x0103_0001,
                &[
                    self.words(0x0103_0002, &[7]),
                    self.padded(0x0103_0003, "bone"),
                ],
            );
            self.branch(
                0x0100_0000,
                &[
                    header,
                    dictionary,
                    self.branch(0x0103_0000, &[material]),
                    mesh,
                ],
            )
        } else {
            [self.branch(0x0100_0000, &[header, dictionary]), mesh].concat()
        };
        [
            self.encode([0x0046_4542]),
            start,
            later.iter().flat_map(|chunk| self.stored(chunk)).collect(),
        ]
        .concat()
    }

    pub fn stored(self, chunk: &[u8]) -> Piece {
        if !self.compressed {
            return chunk.into();
        }
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(chunk).unwrap();
        encoder.finish().unwrap()
    }

    /// Node `n` lies at (n, 0, 0), and has the id 100 + n where the version has ids.
    pub fn mesh(self, node_count: u32, domains: &[Piece], others: &[Piece]) -> Piece {
        let nodes = if self.is_old() {
            self.reals(
                0x0104_1001,
                &(0..node_count)
                    .flat_map(|n| [n as f32, 0.0, 0.0])
                    .collect::<Vec<_>>(),
            )
        } else {
            let first_id = if self.version >= 0x33 { 100 } else { 0 };
            let records: Vec<u32> = (0..node_count)
                .flat_map(|n| [first_id + n, (n as f32).to_bits(), 0, 0])
                .collect();
            let header = self.branch(
                0x0104_1100,
                &[
                    self.words(0x0104_1101, &[node_count]),
                    self.words(0x0104_1102, &[3]),
                ],
            );
            [header, self.words(0x0104_1200, &records)].concat()
        };
        let part = self.branch(
            0x0104_5100,
            &[
                self.words(0x0104_5101, &[7]),
                self.padded(0x0104_5102, "bone"),
            ],
        );
        let parts = if self.is_old() {
            Vec::new()
        } else {
            self.branch(0x0104_5000, &[part])
        };
        let sections = [
            self.branch(0x0104_1000, &[nodes]),
            self.branch(0x0104_2000, domains),
            others.concat(),
            parts,
        ];
        self.branch(0x0104_0000, &sections)
    }

    /// Each element is its id, then its nodes.
    pub fn domain(self, code: u32, elements: &[Vec<u32>]) -> Piece {
        let header = [
            (0x0104_2102, code),
            (0x0104_2103, 7),
            (0x0103_2104, elements.len() as u32),
        ];
        let list: Vec<_> = elements
            .iter()
            .map(|element| self.words(0x0104_2201, element))
            .collect();
        let header = self.branch(
            0x0104_2101,
            &header.map(|(tag, number)| self.words(tag, &[number])),
        );
        self.branch(0x0104_2100, &[header, self.branch(0x0104_2200, &list)])
    }

    /// Writes a section with one entry, whose name has the tag `section + name_tag`.
    pub fn section(self, section: u32, name_tag: u32, name: &str, list: Piece) -> Piece {
        let header = self.branch(section + 0x101, &[self.text(section + name_tag, name)]);
        self.branch(section, &[self.branch(section + 0x100, &[header, list])])
    }

    pub fn facets(self, section: u32, name_tag: u32, name: &str, facets: &[&[u32]]) -> Piece {
        let record = |nodes: &&[u32]| match self.version {
            1 => self.words(
                section + 0x201,
                &[1, nodes[0], nodes[1], nodes[2], nodes[nodes.len() - 1]],
            ),
            _ => self.words(
                section + 0x201,
                &[&[1, nodes.len() as u32], *nodes, &[0xCDCD_CDCD]].concat(),
            ),
        };
        self.section(
            section,
            name_tag,
            name,
            self.branch(
                section + 0x200,
                &facets.iter().map(record).collect::<Vec<_>>(),
            ),
        )
    }

    /// Each variable is its category, its number, a region and that region's values.
    pub fn state(
        self,
        time: f32,
        variables: &[(u32, u32, u32, &[f32])],
        others: &[Piece],
    ) -> Piece {
        let list = |category: u32| {
            let own = variables
                .iter()
                .filter(|variable| variable.0 == category)
                .map(|&(_, number, region, values)| {
                    let data = self.branch(0x0202_0003, &[self.reals(region, values)]);
                    self.branch(0x0202_0001, &[self.words(0x0202_0002, &[number]), data])
                });
            self.branch(0x0202_0000 + category * 0x100, &own.collect::<Vec<_>>())
        };
        let header = self.branch(0x0201_0000, &[self.reals(0x0201_0002, &[time])]);
        self.branch(
            0x0200_0000,
            &[
                header,
                others.concat(),
                self.branch(0x0202_0000, &[1, 2, 3, 4, 5, 6].map(list)),
            ],
        )
    }

    pub fn flags(self, flags: &[u32]) -> Piece {
        self.branch(0x0203_0000, &[self.words(0x0203_0001, flags)])
    }
}
