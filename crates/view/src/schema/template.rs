//! The report template as versioned TOML.
//!
//! Each entry has a whole view file under its key `view`, with that format's own version. So the
//! views of a stored template go through the same migrations as any other.

use fringeview_model::Choice;
use serde::{Deserialize, Serialize};
use toml::de::{DeTable, DeValue, Deserializer, ValueDeserializer};
use toml::{Spanned, Table, Value};

use super::document::Document;
use super::{ViewFile, read};
use crate::settings::Settings;
use crate::template::{At, Entry, EntryKind, Template};

const VERSION: i64 = 1;
/// A view that states no version has the one that was current when templates began, for good.
const UNSTATED_VIEW_VERSION: i64 = 4;

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Head {
    version: i64,
    title: Option<String>,
    /// They are read one by one instead, so that a mistake keeps its line.
    #[serde(default)]
    entries: Vec<StoredEntry>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct StoredEntry {
    kind: EntryKind,
    name: Option<String>,
    text: Option<String>,
    at: Option<At>,
    rows: Option<usize>,
    needs_cracks: Option<bool>,
    view: Option<Table>,
}

impl Template {
    /// Whether a text is meant as a template, and not as a view file.
    pub fn is_meant(text: &str) -> bool {
        let document = Document::new(text);
        let table = document.table();
        table.is_ok_and(|table| table.get_ref().contains_key("entries"))
    }

    pub fn to_text(&self) -> Result<String, String> {
        check_count(self.entries.len())?;
        let stored = |entry: &Entry| {
            Ok(StoredEntry {
                kind: entry.kind,
                name: entry.name.clone(),
                text: entry.text.clone(),
                at: (entry.kind == EntryKind::View).then_some(entry.at),
                rows: entry.rows,
                needs_cracks: entry.needs_cracks.then_some(true),
                view: Some(changed_keys(&entry.view)?),
            })
        };
        let head = Head {
            version: VERSION,
            title: self.title.clone(),
            entries: self
                .entries
                .iter()
                .map(stored)
                .collect::<Result<_, String>>()?,
        };
        let keys = toml::to_string(&head).map_err(|cause| cause.to_string())?;
        Ok(format!("# A fringeview report template\n{keys}"))
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let document = Document::new(text);
        let explain = |cause| document.explain(cause);
        let mut table = document.table()?;
        let entries = table.get_mut().remove("entries");
        if entries.is_none() && ViewFile::parse(text).is_ok() {
            return Err("it is a view file, not a report template: it has no [[entries]]".into());
        }
        // The version comes first, since a later one may have any keys.
        let version = table.get_ref().get("version").cloned();
        match read(version.map(ValueDeserializer::from)).map_err(explain)? {
            Some(1..=VERSION) => {}
            Some(other) => {
                return Err(format!(
                    "a report template of version {other}; this fringeview reads up to version \
                     {VERSION}"
                ));
            }
            None => {
                return Err(format!(
                    "not a report template: it has no line `version = {VERSION}`"
                ));
            }
        }
        let head = Head::deserialize(Deserializer::from(table)).map_err(explain)?;
        let Some(DeValue::Array(listed)) = entries.map(Spanned::into_inner) else {
            return Err("it has no list of [[entries]]".into());
        };
        check_count(listed.len())?;
        if !document.is_finite() {
            return Err("a template's numbers must be finite".into());
        }
        let mut entries = Vec::new();
        for (number, value) in (1..).zip(listed) {
            let start = value.span().start;
            entries.push(entry_of(value, &document).map_err(|cause| {
                format!(
                    "entry {number}, from line {}: {cause}",
                    document.line_at(start)
                )
            })?);
        }
        Ok(Self {
            title: head.title,
            entries,
        })
    }
}

fn check_count(entries: usize) -> Result<(), String> {
    let most = Template::MOST_ENTRIES;
    if (1..=most).contains(&entries) {
        return Ok(());
    }
    Err(format!("a template has 1 to {most} entries, not {entries}"))
}

fn as_table(value: Spanned<DeValue<'_>>) -> Option<Spanned<DeTable<'_>>> {
    let span = value.span();
    match value.into_inner() {
        DeValue::Table(table) => Some(Spanned::new(span, table)),
        _ => None,
    }
}

fn entry_of(value: Spanned<DeValue>, document: &Document) -> Result<Entry, String> {
    let mut table = as_table(value).ok_or("it must be a table")?;
    let view = match table.get_mut().remove("view") {
        Some(view) => {
            let view = as_table(view).ok_or("`view` must be a table")?;
            ViewFile::of_table(view, Some(UNSTATED_VIEW_VERSION), document)?
        }
        None => Settings::default().into(),
    };
    let stored = StoredEntry::deserialize(Deserializer::from(table))
        .map_err(|cause| document.explain(cause))?;
    let (kind, settings) = (stored.kind, view.layout.settings());
    let has_fringe = settings.fringe.field.is_some();
    let at = match stored.at {
        Some(_) if kind != EntryKind::View => return Err("`at` is only for a view".into()),
        Some(at) => at,
        None if kind != EntryKind::View => At::Saved,
        None if settings.state > 0 || settings.saved_time.is_some() => At::Saved,
        None if has_fringe => At::Highest,
        None => At::Last,
    };
    if (kind.needs_fringe() || at.needs_fringe()) && !has_fringe {
        return Err("it needs a `view.fringe.field`".into());
    }
    if kind == EntryKind::Standard && stored.name.is_some() {
        return Err("the standard sections have names of their own".into());
    }
    if kind == EntryKind::Chart && view.layout.views[0].plot.curves.is_empty() {
        return Err("a chart needs `view.plot.curves`".into());
    }
    let needs_cracks = stored.needs_cracks.unwrap_or(false);
    if needs_cracks && !kind.is_picture() {
        return Err("`needs-cracks` is only for a picture".into());
    }
    match stored.rows {
        Some(_) if kind.usual_rows().is_none() => {
            return Err(format!("the kind `{}` has no `rows`", kind.word()));
        }
        Some(rows) if !(1..=Entry::MOST_ROWS).contains(&rows) => {
            return Err(format!("`rows` must be from 1 to {}", Entry::MOST_ROWS));
        }
        _ => {}
    }
    Ok(Entry {
        kind,
        name: stored.name,
        text: stored.text,
        at,
        rows: stored.rows,
        needs_cracks,
        view,
    })
}

/// Returns a view without the keys that have their defaults, so that it can be read and edited.
fn changed_keys(view: &ViewFile) -> Result<Table, String> {
    let table_of = |view: &ViewFile| {
        let text = view.to_text()?;
        text.parse::<Table>().map_err(|cause| cause.to_string())
    };
    let mut defaults = table_of(&Settings::default().into())?;
    defaults.remove("version");
    let mut table = table_of(view)?;
    drop_defaults(&mut table, &defaults);
    Ok(table)
}

fn drop_defaults(table: &mut Table, defaults: &Table) {
    table.retain(|key, value| match (value, defaults.get(key)) {
        (Value::Table(inner), Some(Value::Table(usual))) => {
            drop_defaults(inner, usual);
            !inner.is_empty()
        }
        (value, usual) => usual != Some(value),
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    fn entry(keys: &str) -> Result<Entry, String> {
        let template = Template::parse(&format!("version = 1\n[[entries]]\n{keys}"))?;
        Ok(template.entries[0].clone())
    }

    #[test]
    fn a_later_version_is_refused_by_name_whatever_its_keys() {
        let said = Template::parse("version = 2\nchapters = []").unwrap_err();
        assert!(said.contains("template of version 2"), "{said}");
        let said = entry("kind = 'view'\nview.version = 99").unwrap_err();
        assert!(
            said.contains("entry 1") && said.contains("version 99"),
            "{said}"
        );
    }

    #[test]
    fn mistakes_are_named_with_their_place() {
        for (keys, cause) in [
            ("kind = 'veiw'", "line 3"),
            ("kind = 'view'\nview.fringe.Field = 'a'", "line 4"),
            ("kind = 'view'\nnmae = 'a'", "`nmae`"),
            (
                "kind = 'view'\nat = 'highest'",
                "needs a `view.fringe.field`",
            ),
            ("kind = 'hot-spots'", "entry 1, from line 2: it needs"),
            ("kind = 'health'\nat = 'last'", "only for a view"),
            ("kind = 'view'\nrows = 3", "no `rows`"),
            ("kind = 'parts'\nrows = 0", "from 1 to"),
            ("kind = 'standard'\nname = 'a'", "names of their own"),
            ("kind = 'parts'\nneeds-cracks = true", "only for a picture"),
            ("kind = 'chart'", "view.plot.curves"),
            ("kind = 'view'\nview = 3", "must be a table"),
            ("kind = 'view'\nview.phase = nan", "finite"),
        ] {
            let said = entry(keys).unwrap_err();
            assert!(said.contains(cause), "{keys}: {said}");
        }
        let said = Template::parse("version = 4\nstate = 2").unwrap_err();
        assert!(said.contains("it is a view file"), "{said}");
        assert!(Template::parse("version = 1\nentries = []").is_err());
    }

    #[test]
    fn a_view_is_migrated_from_its_own_version() {
        let is_round = |version: &str| {
            let keys = format!("kind = 'view'\n{version}\nview.colours.bands = 14");
            entry(&keys).unwrap().settings().colours.round_steps
        };
        assert!(!is_round("view.version = 1"));
        assert!(is_round(""));
    }

    #[test]
    fn a_view_with_no_state_is_not_left_undeformed() {
        let at = |keys: &str| entry(&format!("kind = 'view'\n{keys}")).unwrap().at;
        assert_eq!(at(""), At::Last);
        assert_eq!(at("view.fringe.field = 'p'"), At::Highest);
        assert_eq!(at("view.fringe.field = 'p'\nview.time = 0.0"), At::Saved);
    }
}
