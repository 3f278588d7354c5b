//! The view file: the settings as versioned TOML.
//!
//! The file has types of its own, in `keys` and `values`. So the settings can change shape while
//! the keys stay as every release wrote them.

mod document;
mod keys;
mod layout;
mod spatial;
mod template;
mod traces;
mod values;

use std::collections::BTreeMap;

use document::Document;
use glam::{DQuat, DVec4};
use keys::TopTable;
use layout::LayoutTable;
use serde::{Deserialize, Serialize};
use toml::Spanned;
use toml::de::DeTable;

use crate::layout::Layout;
use crate::options::Options;
use crate::settings::{ColourScale, Settings, Theme};

const VERSION: i64 = 4;

#[derive(Debug, Clone, PartialEq)]
pub struct ViewFile {
    pub layout: Layout,
    /// The size of all the window's views together, in pixels.
    pub size: Option<[u32; 2]>,
    /// Without one, a picture is drawn on white and the window keeps its own theme.
    pub theme: Option<Theme>,
}

#[derive(Serialize)]
struct Head {
    version: i64,
    size: Option<[u32; 2]>,
    theme: Option<Theme>,
}

#[derive(Serialize)]
struct Tail {
    layout: LayoutTable,
}

impl From<Settings> for ViewFile {
    fn from(settings: Settings) -> Self {
        Self {
            layout: settings.into(),
            size: None,
            theme: None,
        }
    }
}

impl ViewFile {
    pub fn to_text(&self) -> Result<String, String> {
        let pieces = [
            toml::to_string(&Head {
                version: VERSION,
                size: self.size,
                theme: self.theme,
            }),
            toml::to_string(&TopTable::of(&self.layout.views[0])).map(|keys| keys + "\n"),
            toml::to_string(&Tail {
                layout: LayoutTable::of(&self.layout),
            }),
        ];
        let keys: Result<String, _> = pieces.into_iter().collect();
        Ok(format!(
            "# A fringeview view\n{}",
            keys.map_err(|cause| cause.to_string())?
        ))
    }

    /// An option whose key is absent has its default.
    pub fn parse(text: &str) -> Result<Self, String> {
        let document = Document::new(text);
        let view = Self::of_table(document.table()?, None, &document)?;
        if !document.is_finite() {
            return Err("a view file's numbers must be finite".into());
        }
        Ok(view)
    }

    /// Reads a view that is the whole of a document or a table in it. `unstated_version` is for one
    /// that may leave its version out.
    fn of_table(
        mut table: Spanned<DeTable>,
        unstated_version: Option<i64>,
        document: &Document,
    ) -> Result<Self, String> {
        let explain = |cause| document.explain(cause);
        let values = toml::Table::deserialize(toml::de::Deserializer::from(table.clone()));
        let mut take = |key: &str| {
            table
                .get_mut()
                .remove(key)
                .map(toml::de::ValueDeserializer::from)
        };
        let version = match read(take("version")).map_err(explain)?.or(unstated_version) {
            Some(known @ 1..=VERSION) => known,
            Some(other) => {
                return Err(format!(
                    "a view file of version {other}; this fringeview reads up to version {VERSION}"
                ));
            }
            None => {
                return Err(format!(
                    "not a view file: it has no line `version = {VERSION}`"
                ));
            }
        };
        let size = read(take("size")).map_err(explain)?;
        let theme: Option<Theme> = read(take("theme")).map_err(explain)?;
        let rest: Option<LayoutTable> = read(take("layout")).map_err(explain)?;
        let keys = TopTable::deserialize(toml::de::Deserializer::from(table)).map_err(explain)?;
        check_lengths(values.unwrap_or_default()).map_err(|cause| {
            let cause = cause.to_string().trim_end().replace('\n', " ");
            format!("a list is too long, perhaps through a decimal comma: {cause}")
        })?;

        let mut first = settings_of(keys);
        // Version 1 had no round steps, so whoever changed the number of bands meant it exactly.
        if version == 1 && first.colours.bands != ColourScale::default().bands {
            first.colours.round_steps = false;
        }
        let mut layout = rest.unwrap_or_default().around(first)?;
        for view in &mut layout.views {
            view.theme = theme.unwrap_or_default();
            if !view.colours.limits.is_empty() {
                ColourScale::check_limits(&view.colours.limits)
                    .map_err(|cause| format!("colours.limits: {cause}"))?;
            }
        }
        Ok(Self {
            layout,
            size,
            theme,
        })
    }
}

fn read<'de, T: Deserialize<'de>>(
    value: Option<toml::de::ValueDeserializer<'de>>,
) -> Result<Option<T>, toml::de::Error> {
    value.map(T::deserialize).transpose()
}

/// The deserializer that knows the lines drops what is left of a list, and would take
/// `[0,5, 35,25]` for `[0, 5]`. That of plain values does not, so a view goes through it too.
fn check_lengths(mut table: toml::Table) -> Result<(), toml::de::Error> {
    drop_keys_of_ids(&mut table);
    // A table of one key puts that key into the error.
    let mut take = |key: &str| toml::Table::from_iter(table.remove_entry(key));
    take("version");
    take("theme");
    take("size").try_into::<BTreeMap<String, [u32; 2]>>()?;
    take("layout").try_into::<BTreeMap<String, LayoutTable>>()?;
    table.try_into::<TopTable>().map(drop)
}

/// The deserializer of plain values cannot read a key as a number, as a part's colour needs.
fn drop_keys_of_ids(table: &mut toml::Table) {
    table.retain(|key, _| key.parse::<i64>().is_err());
    for (_, value) in table.iter_mut() {
        let members = match value {
            toml::Value::Array(members) => &mut members[..],
            single => std::slice::from_mut(single),
        };
        for inner in members.iter_mut().filter_map(toml::Value::as_table_mut) {
            drop_keys_of_ids(inner);
        }
    }
}

fn settings_of(keys: TopTable) -> Settings {
    let mut settings = Settings::default();
    keys.apply(&mut settings);
    within_limits(settings)
}

fn within_limits(mut settings: Settings) -> Settings {
    for mut option in settings.options() {
        option.keep_within_limits();
    }
    let orientation = &mut settings.camera.orientation;
    if !orientation.is_normalized() {
        *orientation = DQuat::from_vec4(DVec4::from(*orientation).normalize_or(DVec4::W));
    }
    settings
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::options::Value;

    #[test]
    fn mistakes_are_named_with_their_line() {
        let message = |text| ViewFile::parse(text).unwrap_err();
        assert!(message("version = 99").contains("version 99"));
        assert!(message("state = 1").contains("not a view file"));
        let misspelt = message("version = 1\n[fringe]\nField = \"stress\"");
        assert!(
            misspelt.contains("line 3") && misspelt.contains("`Field`"),
            "{misspelt}"
        );
        assert!(message("version = 1\nphase = nan").contains("finite"));
    }

    #[test]
    fn a_list_that_decimal_commas_have_lengthened_is_refused() {
        for (line, key) in [
            ("fringe.range.fixed = [0,5, 35,25]", "`fringe.range"),
            ("threshold = [0,5, 35]", "`threshold`"),
            (
                "sections.planes = [{ normal = [0,7, 0,7, 0], offset = 1 }]",
                "`sections.planes.normal`",
            ),
            ("size = [800, 600, 1]", "`size`"),
        ] {
            let text = format!("version = 4\nparts.colours.11 = [200, 10, 10]\n{line}");
            let message = ViewFile::parse(&text).unwrap_err();
            assert!(
                message.contains("decimal comma") && message.contains(key),
                "{message}"
            );
        }
    }

    #[test]
    fn defaults_and_limits_come_from_the_declarations() {
        assert_eq!(
            ViewFile::parse("version = 1").unwrap(),
            Settings::default().into()
        );
        let text = "version = 1\ncolours.bands = 500\nparts.opacity = -2";
        let settings = ViewFile::parse(text).unwrap().layout.views.remove(0);
        assert_eq!((settings.colours.bands, settings.parts.opacity), (64, 0.0));
    }

    #[test]
    fn a_number_of_bands_in_version_1_stays_exact() {
        let is_round = |text| {
            ViewFile::parse(text).unwrap().layout.views[0]
                .colours
                .round_steps
        };
        assert!(!is_round("version = 1\ncolours.bands = 14"));
        assert!(is_round("version = 1\ncolours.bands = 10"));
        assert!(is_round("version = 2\ncolours.bands = 14"));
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
                theme: Some(settings.theme),
                ..settings.into()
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
            Value::Text(text) => *text = Some("Träger".into()),
        }
    }

    #[test]
    fn the_length_of_a_typed_normal_scales_no_force() {
        let text = "version = 4\n[[plot.curves]]\n[plot.curves.source.section-force]\n\
                    normal = [0.0, 2.0, 0.0]\noffset = 5.0\ncomponent = \"normal\"";
        let layout = ViewFile::parse(text).unwrap().layout;
        let crate::TraceSource::SectionForce { cut, .. } = &layout.plot(None).curves[0].source
        else {
            panic!("it is a section force");
        };
        assert_eq!((cut.plane.normal, cut.plane.offset), (glam::DVec3::Y, 5.0));
    }
}
