//! Writes files for tests, item by item, in each encoding.

use std::path::PathBuf;

use fringeview_model::ByteOrder::{Big, Little};
use fringeview_model::{Model, Precision, Result};

use super::super::stream::Encoding;
use crate::Request;
use crate::words::WordFormat;

pub(super) const ENCODINGS: [Encoding; 6] = [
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

/// `script` is items parted by `|`, each a Fortran record: `i` and integers, `r` and reals, `d` and reals in
/// double precision, or else a line. Arrays joined by `&` share a record.
pub(super) fn encode(encoding: Encoding, script: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for item in script.split('|') {
        let record: Vec<u8> = item
            .split('&')
            .flat_map(|array| encode_array(encoding, array.trim()))
            .collect();
        let mut length = Vec::new();
        if let Encoding::Binary {
            order,
            mark: mark @ 1..,
        } = encoding
        {
            let precision = if mark == 4 {
                Precision::Single
            } else {
                Precision::Double
            };
            WordFormat { precision, order }.push_integer(&mut length, record.len() as i64);
        }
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
    let format = WordFormat {
        precision: if kind == "d" {
            Precision::Double
        } else {
            Precision::Single
        },
        order,
    };
    let mut bytes = Vec::new();
    match kind {
        "i" => numbers.for_each(|number| format.push_integer(&mut bytes, number as i64)),
        "r" | "d" => numbers.for_each(|number| format.push_real(&mut bytes, number)),
        _ => bytes.extend(format!("{item:\0<80}").bytes()),
    }
    bytes
}

pub(super) struct Fixture {
    pub folder: tempfile::TempDir,
    encoding: Encoding,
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

    /// With the line that says how a geometry is encoded.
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

    /// The first file, with the others as its companions.
    pub fn try_open(&self, names: &[&str]) -> Result<Model> {
        let companions = names[1..].iter().map(|name| self.path(name)).collect();
        crate::open(&Request {
            companions,
            ..Request::new(&self.path(names[0]))
        })
    }

    /// Like [`Self::try_open`], where nothing may be wrong.
    pub fn open(&self, names: &[&str]) -> Model {
        let model = self
            .try_open(names)
            .unwrap_or_else(|error| panic!("{:?}: {error}", self.encoding));
        assert_eq!(model.warnings(), [""; 0], "{:?}", self.encoding);
        model
    }
}
