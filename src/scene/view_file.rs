//! The settings as a small versioned TOML file.

use std::io::Write;
use std::path::Path;

use super::settings::Settings;
use crate::error::{Error, Result};
use crate::export::write_whole;

const VERSION: i64 = 1;
const LARGEST_FILE: u64 = 4 << 20;

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ViewFile {
    pub settings: Settings,
    /// Of the window's 3D view, in pixels.
    pub size: Option<[u32; 2]>,
}

impl ViewFile {
    pub const EXTENSION: &str = "toml";

    pub fn save(&self, path: &Path) -> Result<()> {
        let settings = toml::to_string(&self.settings).map_err(|cause| Error::in_file(path, cause))?;
        let size = self.size.map_or(String::new(), |[width, height]| format!("size = [{width}, {height}]\n"));
        write_whole(path, |file| write!(file, "# A fringeview view\nversion = {VERSION}\n{size}{settings}"))
    }

    pub fn load(path: &Path) -> Result<Self> {
        let failed = |cause: &dyn std::fmt::Display| Error::in_file(path, cause);
        if path.metadata().is_ok_and(|found| !found.is_file() || found.len() > LARGEST_FILE) {
            return Err(failed(&"not a view file: it is no regular file, or has over 4 MiB"));
        }
        let bytes = std::fs::read(path).map_err(|cause| failed(&cause))?;
        Self::parse(&crate::formats::decode_text(&bytes)).map_err(|cause| failed(&cause.trim_end()))
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let explain = |mut cause: toml::de::Error| {
            cause.set_input(Some(&text));
            cause.to_string()
        };
        let mut table = toml::de::DeTable::parse(&text).map_err(explain)?;
        let mut take = |key: &str| table.get_mut().remove(key).map(toml::de::ValueDeserializer::from);
        match take("version").map(serde::Deserialize::deserialize).transpose().map_err(explain)? {
            Some(VERSION) => {}
            Some(other) => {
                return Err(format!("a view file of version {other}; this fringeview reads version {VERSION}"));
            }
            None => return Err("not a view file: it has no line `version = 1`".into()),
        }
        let size = take("size").map(serde::Deserialize::deserialize).transpose().map_err(explain)?;
        let mut settings: Settings =
            serde::Deserialize::deserialize(toml::de::Deserializer::from(table)).map_err(explain)?;
        if text.parse::<toml::Table>().is_ok_and(|table| !table.values().all(is_finite)) {
            return Err("a view file's numbers must be finite".into());
        }
        let orientation = &mut settings.camera.orientation;
        if !orientation.is_normalized() {
            *orientation = glam::DQuat::from_vec4(glam::DVec4::from(*orientation).normalize_or(glam::DVec4::W));
        }
        Ok(Self { settings, size })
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

#[cfg(test)]
mod tests {
    use super::*;

    /// Uses every key of version 1. It must open for good, so it is never edited.
    const VERSION_1: &str = include_str!("../../tests/views/version-1.toml");

    #[test]
    fn every_key_of_version_1_is_read_and_written_back() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("view.toml");
        ViewFile::parse(VERSION_1).unwrap().save(&path).unwrap();
        let tables =
            [VERSION_1, &std::fs::read_to_string(path).unwrap()].map(|text| text.parse::<toml::Table>().unwrap());
        assert_eq!(tables[0], tables[1]);
    }

    #[test]
    fn it_opens_however_an_editor_saved_it() {
        let (folder, wanted) = (tempfile::tempdir().unwrap(), ViewFile::parse(VERSION_1).unwrap());
        let wide: Vec<u8> =
            "\u{feff}".encode_utf16().chain(VERSION_1.encode_utf16()).flat_map(u16::to_le_bytes).collect();
        let latin: Vec<u8> = VERSION_1.replace('\n', "\r\n\r\n").chars().map(|letter| letter as u8).collect();
        let mixed = [b"# Tr\xe4ger\n", VERSION_1.as_bytes()].concat();
        for bytes in [
            wide,
            latin,
            mixed,
            format!("\u{feff}{VERSION_1}").into_bytes(),
            VERSION_1.replace('\n', "\r").into_bytes(),
        ] {
            std::fs::write(folder.path().join("view.toml"), bytes).unwrap();
            assert_eq!(ViewFile::load(&folder.path().join("view.toml")).unwrap(), wanted);
        }
    }

    #[test]
    fn mistakes_are_named_with_their_line() {
        let message = |text| ViewFile::parse(text).unwrap_err();
        assert!(message("version = 2").contains("version 2") && message("state = 1").contains("not a view file"));
        let misspelt = message("version = 1\n[fringe]\nField = \"stress\"");
        assert!(misspelt.contains("line 3") && misspelt.contains("`Field`"), "{misspelt}");
        assert!(message("version = 1\nphase = nan").contains("finite"));
    }
}
