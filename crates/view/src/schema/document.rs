//! The text of a stored file, which lets an error show its line.

use toml::Spanned;
use toml::de::DeTable;

pub(super) struct Document(String);

impl Document {
    pub fn new(text: &str) -> Self {
        Self(text.replace("\r\n", "\n").replace('\r', "\n"))
    }

    pub fn table(&self) -> Result<Spanned<DeTable<'_>>, String> {
        DeTable::parse(&self.0).map_err(|cause| self.explain(cause))
    }

    pub fn explain(&self, mut cause: toml::de::Error) -> String {
        cause.set_input(Some(&self.0));
        cause.to_string()
    }

    /// Returns the line that has a byte, counted from 1.
    pub fn line_at(&self, byte: usize) -> usize {
        let before = self.0.bytes().take(byte);
        1 + before.filter(|&letter| letter == b'\n').count()
    }

    /// Whether it has no NaN and no infinity.
    pub fn is_finite(&self) -> bool {
        let table = self.0.parse::<toml::Table>().unwrap_or_default();
        table.values().all(is_finite)
    }
}

fn is_finite(value: &toml::Value) -> bool {
    match value {
        toml::Value::Float(number) => number.is_finite(),
        toml::Value::Array(values) => values.iter().all(is_finite),
        toml::Value::Table(table) => table.values().all(is_finite),
        _ => true,
    }
}
