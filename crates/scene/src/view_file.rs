//! The settings as a small versioned TOML file.

use super::settings::Settings;

const VERSION: i64 = 1;

#[derive(Debug, Clone, PartialEq)]
pub struct ViewFile {
    pub settings: Settings,
    /// Of the window's 3D view, in pixels.
    pub size: Option<[u32; 2]>,
}

impl ViewFile {
    pub fn to_text(&self) -> Result<String, String> {
        let settings = toml::to_string(&self.settings).map_err(|cause| cause.to_string())?;
        let size = self.size.map_or(String::new(), |[width, height]| {
            format!("size = [{width}, {height}]\n")
        });
        Ok(format!(
            "# A fringeview view\nversion = {VERSION}\n{size}{settings}"
        ))
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let explain = |mut cause: toml::de::Error| {
            cause.set_input(Some(&text));
            cause.to_string()
        };
        let mut table = toml::de::DeTable::parse(&text).map_err(explain)?;
        let mut take = |key: &str| {
            table
                .get_mut()
                .remove(key)
                .map(toml::de::ValueDeserializer::from)
        };
        match take("version")
            .map(serde::Deserialize::deserialize)
            .transpose()
            .map_err(explain)?
        {
            Some(VERSION) => {}
            Some(other) => {
                return Err(format!(
                    "a view file of version {other}; this fringeview reads version {VERSION}"
                ));
            }
            None => return Err("not a view file: it has no line `version = 1`".into()),
        }
        let size = take("size")
            .map(serde::Deserialize::deserialize)
            .transpose()
            .map_err(explain)?;
        let mut settings: Settings =
            serde::Deserialize::deserialize(toml::de::Deserializer::from(table))
                .map_err(explain)?;
        if text
            .parse::<toml::Table>()
            .is_ok_and(|table| !table.values().all(is_finite))
        {
            return Err("a view file's numbers must be finite".into());
        }
        let orientation = &mut settings.camera.orientation;
        if !orientation.is_normalized() {
            *orientation = glam::DQuat::from_vec4(
                glam::DVec4::from(*orientation).normalize_or(glam::DVec4::W),
            );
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
    const VERSION_1: &str = include_str!("../../../tests/views/version-1.toml");

    #[test]
    fn every_key_of_version_1_is_read_and_written_back() {
        let written = ViewFile::parse(VERSION_1).unwrap().to_text().unwrap();
        assert_eq!(
            VERSION_1.parse::<toml::Table>().unwrap(),
            written.parse().unwrap()
        );
    }

    #[test]
    fn mistakes_are_named_with_their_line() {
        let message = |text| ViewFile::parse(text).unwrap_err();
        assert!(
            message("version = 2").contains("version 2")
                && message("state = 1").contains("not a view file")
        );
        let misspelt = message("version = 1\n[fringe]\nField = \"stress\"");
        assert!(
            misspelt.contains("line 3") && misspelt.contains("`Field`"),
            "{misspelt}"
        );
        assert!(message("version = 1\nphase = nan").contains("finite"));
    }
}
