//! Writes Gold files for tests, item by item, in each encoding.

use std::path::PathBuf;

use super::stream::Encoding;
use crate::model::ByteOrder;

pub(super) const ENCODINGS: [Encoding; 3] =
    [Encoding::Ascii, Encoding::CBinary(ByteOrder::Little), Encoding::CBinary(ByteOrder::Big)];

/// `script` is items parted by `|`: `i` and integers, `r` and reals, or else a line.
pub(super) fn encode(encoding: Encoding, script: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for item in script.split('|').map(str::trim) {
        let (kind, numbers) = item.split_once(' ').unwrap_or_default();
        let integers = numbers.split_whitespace().map(|number| number.parse::<i32>().unwrap());
        let reals = numbers.split_whitespace().map(|number| number.parse::<f32>().unwrap());
        let word = |bits: u32| match encoding {
            Encoding::CBinary(ByteOrder::Big) => bits.to_be_bytes(),
            _ => bits.to_le_bytes(),
        };
        match (encoding, kind) {
            (Encoding::Ascii, "i") => bytes.extend(integers.flat_map(|n| format!("{n:10}").into_bytes()).chain(*b"\n")),
            (Encoding::Ascii, "r") => bytes.extend(reals.flat_map(|n| format!("{n:12.5e}\n").into_bytes())),
            (Encoding::Ascii, _) => bytes.extend(format!("{item}\n").bytes()),
            (_, "i") => bytes.extend(integers.flat_map(|number| word(number as u32))),
            (_, "r") => bytes.extend(reals.flat_map(|number| word(number.to_bits()))),
            _ => bytes.extend(format!("{item:\0<80}").bytes()),
        }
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
        let fixture = Self { folder: tempfile::tempdir().unwrap(), encoding };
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

    /// `ids` is off, given, assign or ignore.
    pub fn geometry(&self, name: &str, ids: &str, parts: &str) {
        let first = if self.encoding == Encoding::Ascii { "" } else { "C Binary|" };
        self.write(name, encode(self.encoding, &format!("{first}A title||node id {ids}|element id {ids}|{parts}")));
    }

    pub fn variable(&self, name: &str, parts: &str) {
        self.write(name, encode(self.encoding, &format!("values|{parts}")));
    }
}
