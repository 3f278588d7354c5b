//! Writes EnSight and PLOT3D files from a short script, in each encoding.

use std::path::PathBuf;

use fringeview_model::ByteOrder::{self, Big, Little};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Ascii,
    /// `mark` is the size of the length around each Fortran record, or 0 for C binary.
    Binary {
        order: ByteOrder,
        mark: usize,
    },
}

pub const ENCODINGS: [Encoding; 6] = [
    Encoding::Ascii,
    Encoding::Binary {
        order: Little,
        mark: 0,
    },
    Encoding::Binary {
        order: Big,
        mark: 0,
    },
    Encoding::Binary {
        order: Little,
        mark: 4,
    },
    Encoding::Binary {
        order: Big,
        mark: 4,
    },
    Encoding::Binary {
        order: Little,
        mark: 8,
    },
];

/// `script` is items parted by `|`, each a Fortran record: `i` and integers, `r` and reals, `d` and
/// reals in double precision, or else a line. Arrays joined by `&` share a record.
pub fn encode(encoding: Encoding, script: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for item in script.split('|') {
        let record: Vec<u8> = item
            .split('&')
            .flat_map(|array| encode_array(encoding, array.trim()))
            .collect();
        let length = match encoding {
            Encoding::Ascii => Vec::new(),
            Encoding::Binary { order, mark } => word(record.len() as u64, mark, order),
        };
        bytes.extend([&length[..], &record, &length].concat());
    }
    bytes
}

fn encode_array(encoding: Encoding, item: &str) -> Vec<u8> {
    let (kind, numbers) = item.split_once(' ').unwrap_or_default();
    let numbers = numbers
        .split_whitespace()
        .map(|number| number.parse::<f64>().unwrap());
    let Encoding::Binary { order, .. } = encoding else {
        return match kind {
            "i" => numbers
                .flat_map(|number| format!(" {number:9}").into_bytes())
                .chain(*b"\n")
                .collect(),
            "r" | "d" => numbers
                .flat_map(|number| format!("{number:12.5e}\n").into_bytes())
                .collect(),
            _ => format!("{item}\n").into(),
        };
    };
    match kind {
        "i" => numbers
            .flat_map(|number| word(number as i64 as u64, 4, order))
            .collect(),
        "r" => numbers
            .flat_map(|number| word((number as f32).to_bits().into(), 4, order))
            .collect(),
        "d" => numbers
            .flat_map(|number| word(number.to_bits(), 8, order))
            .collect(),
        _ => format!("{item:\0<80}").into_bytes(),
    }
}

/// Returns the low `size` bytes of `bits`.
fn word(bits: u64, size: usize, order: ByteOrder) -> Vec<u8> {
    let mut bytes = bits.to_le_bytes()[..size].to_vec();
    if order == Big {
        bytes.reverse();
    }
    bytes
}

pub struct Fixture {
    pub folder: tempfile::TempDir,
    pub encoding: Encoding,
}

impl Fixture {
    /// `case` is what follows the FORMAT section.
    pub fn new(encoding: Encoding, case: &str) -> Self {
        let fixture = Self {
            folder: tempfile::tempdir().unwrap(),
            encoding,
        };
        fixture.write("run.case", format!("FORMAT\ntype: ensight gold\n{case}"));
        fixture
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn script(&self, name: &str, script: &str) {
        self.write(name, encode(self.encoding, script));
    }

    /// Writes a script after the line that says how a geometry is encoded.
    pub fn headed(&self, name: &str, script: &str) {
        let first = match self.encoding {
            Encoding::Ascii => "",
            Encoding::Binary { mark: 0, .. } => "C Binary|",
            Encoding::Binary { .. } => "Fortran Binary|",
        };
        self.script(name, &format!("{first}{script}"));
    }

    /// `ids` is off, given, assign or ignore.
    pub fn geometry(&self, name: &str, ids: &str, parts: &str) {
        self.headed(
            name,
            &format!("A title||node id {ids}|element id {ids}|{parts}"),
        );
    }

    pub fn variable(&self, name: &str, parts: &str) {
        self.script(name, &format!("values|{parts}"));
    }
}

/// Writes a structured block of 4 × 4 × `layers` unit cells as `run.case`, in two states. Its `U` goes
/// round (2, 2) at one radian in a unit of time, and its `p` is x + 2 y in the first state and twice
/// that in the second. Part 2 is a wall along y = 0.
pub fn swirl(layers: usize) -> Fixture {
    let case = "GEOMETRY\nmodel: run.geo\nVARIABLE\nvector per node: U run.U\nscalar per node: 1 p run.p*\n\
        TIME\ntime set: 1\nnumber of steps: 2\nfilename start number: 1\nfilename increment: 1\ntime values: 0 1\n";
    let fixture = Fixture::new(ENCODINGS[1], case);
    let block: Vec<[f64; 3]> = (0..25 * (layers + 1))
        .map(|node| [node % 5, node / 5 % 5, node / 25].map(|step| step as f64))
        .collect();
    let wall = [
        [0.0, 0.0],
        [4.0, 0.0],
        [4.0, layers as f64],
        [0.0, layers as f64],
    ]
    .map(|[x, z]| [x, 0.0, z]);
    let columns = |nodes: &[[f64; 3]], of: &[&dyn Fn([f64; 3]) -> f64]| {
        let column = |of: &&dyn Fn([f64; 3]) -> f64| {
            nodes
                .iter()
                .fold("r".to_owned(), |text, &node| format!("{text} {}", of(node)))
        };
        of.iter().map(column).collect::<Vec<_>>().join("|")
    };
    let variable = |name: &str, of: &[&dyn Fn([f64; 3]) -> f64]| {
        fixture.variable(
            name,
            &format!(
                "part|i 1|block|{}|part|i 2|coordinates|{}",
                columns(&block, of),
                columns(&wall, of)
            ),
        );
    };
    let [of_block, of_wall] = [&block[..], &wall]
        .map(|nodes| columns(nodes, &[&|node| node[0], &|node| node[1], &|node| node[2]]));
    let parts = format!(
        "part|i 1|fluid|block|i 5 5 {}|{of_block}|part|i 2|wall|coordinates|i 4|{of_wall}|quad4|i 1|i 1 2 3 4",
        layers + 1
    );
    fixture.geometry("run.geo", "off", &parts);
    variable(
        "run.U",
        &[&|[_, y, _]| 2.0 - y, &|[x, ..]| x - 2.0, &|_| 0.0],
    );
    for state in [1.0, 2.0] {
        variable(
            &format!("run.p{state}"),
            &[&|[x, y, _]| state * (x + 2.0 * y)],
        );
    }
    fixture
}
