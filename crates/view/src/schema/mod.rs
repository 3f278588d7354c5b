//! The view file: the settings as versioned TOML.
//!
//! The file has types of its own, in `keys` and `values`. So the settings can change shape while
//! the keys stay as every release wrote them.

mod keys;
mod values;

use glam::{DQuat, DVec4};
use keys::TopTable;
use serde::Deserialize;

use crate::options::Options;
use crate::settings::Settings;

const VERSION: i64 = 1;

#[derive(Debug, Clone, PartialEq)]
pub struct ViewFile {
    pub settings: Settings,
    /// The size of the window's 3D view, in pixels.
    pub size: Option<[u32; 2]>,
}

impl ViewFile {
    pub fn to_text(&self) -> Result<String, String> {
        let keys =
            toml::to_string(&TopTable::of(&self.settings)).map_err(|cause| cause.to_string())?;
        let size = match self.size {
            Some([width, height]) => format!("size = [{width}, {height}]\n"),
            None => String::new(),
        };
        Ok(format!(
            "# A fringeview view\nversion = {VERSION}\n{size}{keys}"
        ))
    }

    /// An option whose key is absent has its default.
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
            .map(i64::deserialize)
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
            .map(Deserialize::deserialize)
            .transpose()
            .map_err(explain)?;
        let keys = TopTable::deserialize(toml::de::Deserializer::from(table)).map_err(explain)?;
        if text
            .parse::<toml::Table>()
            .is_ok_and(|table| !table.values().all(is_finite))
        {
            return Err("a view file's numbers must be finite".into());
        }

        let mut settings = Settings::default();
        keys.apply(&mut settings);
        for mut option in settings.options() {
            option.keep_within_limits();
        }
        let orientation = &mut settings.camera.orientation;
        if !orientation.is_normalized() {
            *orientation = DQuat::from_vec4(DVec4::from(*orientation).normalize_or(DVec4::W));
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
    use crate::options::Value;

    #[test]
    fn mistakes_are_named_with_their_line() {
        let message = |text| ViewFile::parse(text).unwrap_err();
        assert!(message("version = 2").contains("version 2"));
        assert!(message("state = 1").contains("not a view file"));
        let misspelt = message("version = 1\n[fringe]\nField = \"stress\"");
        assert!(
            misspelt.contains("line 3") && misspelt.contains("`Field`"),
            "{misspelt}"
        );
        assert!(message("version = 1\nphase = nan").contains("finite"));
    }

    #[test]
    fn defaults_and_limits_come_from_the_declarations() {
        assert_eq!(
            ViewFile::parse("version = 1").unwrap().settings,
            Settings::default()
        );
        let text = "version = 1\ncolours.bands = 500\nparts.opacity = -2";
        let settings = ViewFile::parse(text).unwrap().settings;
        assert_eq!((settings.colours.bands, settings.parts.opacity), (64, 0.0));
    }

    /// It fails for a new option until `keys.rs` has a line for it.
    #[test]
    fn every_declared_option_is_stored() {
        for place in 0..Settings::default().options().len() {
            let mut settings = Settings::default();
            let option = settings.options().remove(place);
            let label = option.spec.label;
            change(option);
            assert_ne!(settings, Settings::default(), "{label}");
            let view = ViewFile {
                settings,
                size: None,
            };
            assert_eq!(
                ViewFile::parse(&view.to_text().unwrap()).unwrap(),
                view,
                "{label}"
            );
        }
    }

    fn change(option: crate::options::Declared) {
        let most = option
            .spec
            .limits
            .map_or(f64::INFINITY, |limits| *limits.end());
        match option.value {
            Value::Switch(is_on) => *is_on = !*is_on,
            Value::Number(number) if *number + 0.125 > most => *number -= 0.125,
            Value::Number(number) => *number += 0.125,
            Value::Count(count) if *count as f64 == most => *count -= 1,
            Value::Count(count) => *count += 1,
            Value::Choice(mut choice) => {
                let next = choice.chosen().map_or(0, |chosen| chosen + 1);
                choice.choose(Some(next % choice.variants().len()));
            }
            Value::Colour(colour) => colour[0] ^= 1,
            Value::Numbers(numbers) => numbers.push(3.0),
            Value::Span(span) => *span = Some([1.0, 2.0]),
            Value::PartIds(ids) => ids.extend([7]),
        }
    }
}
