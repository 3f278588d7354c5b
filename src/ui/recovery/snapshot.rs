//! What a window shows, and its text as versioned TOML.
//!
//! The view and the report are a whole view file and a whole template, each with its own version.
//! So they go through the same migrations as any other.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fringeview_model::{Choice, CrackIds};
use fringeview_view::{Layout, Template, ViewFile};
use serde::{Deserialize, Serialize};
use toml::Table;

use crate::ui::documents::Subject;

const VERSION: i64 = 1;

#[derive(Debug, Clone, PartialEq)]
pub(in crate::ui) struct Snapshot {
    /// There is at least one.
    pub runs: Vec<Subject>,
    pub baseline: Option<usize>,
    pub layout: Layout,
    /// It is there if the user has changed it.
    pub report: Option<Arc<Template>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: i64,
    baseline: Option<usize>,
    runs: Vec<StoredRun>,
    view: Table,
    report: Option<Table>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct StoredRun {
    /// The demo has none.
    path: Option<StoredPath>,
    companions: Vec<StoredPath>,
    crack_ids: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredPath {
    Text(String),
    /// TOML's texts hold only Unicode, so any other name is a list of numbers.
    Native(OsString),
}

impl Snapshot {
    /// Returns the path of each run and of each companion.
    pub fn paths_mut(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        self.runs.iter_mut().flat_map(|run| match run {
            Subject::Demo => Vec::new(),
            Subject::File {
                path, companions, ..
            } => std::iter::once(path).chain(companions).collect(),
        })
    }

    pub(super) fn to_text(&self) -> Result<String, String> {
        let view = ViewFile {
            layout: self.layout.clone(),
            size: None,
            theme: None,
        };
        let report = self.report.as_deref().map(Template::to_text).transpose()?;
        let stored = Stored {
            version: VERSION,
            baseline: self.baseline,
            runs: self.runs.iter().map(StoredRun::of).collect(),
            view: table_of(&view.to_text()?)?,
            report: report.as_deref().map(table_of).transpose()?,
        };
        let keys = text_of(&stored)?;
        Ok(format!("# The last view of a fringeview window\n{keys}"))
    }

    pub(super) fn parse(text: &str) -> Result<Self, String> {
        // The version comes first, since a later one may have any keys.
        match table_of(text)?.get("version").map(toml::Value::as_integer) {
            Some(Some(1..=VERSION)) => {}
            Some(Some(other)) => {
                return Err(format!(
                    "it is of version {other}; this fringeview reads up to version {VERSION}"
                ));
            }
            _ => return Err("it has no version".into()),
        }
        let stored: Stored = toml::from_str(text).map_err(|cause| cause.to_string())?;
        let runs = stored.runs.into_iter().map(StoredRun::into_subject);
        let runs = runs.collect::<Result<Vec<_>, _>>()?;
        if runs.is_empty() {
            return Err("it names no run".into());
        }
        if let Some(run) = stored.baseline.filter(|run| !(1..runs.len()).contains(run)) {
            return Err(format!("its baseline, {run}, is none of its further runs"));
        }
        let report = stored
            .report
            .map(|report| Template::parse(&text_of(&report)?));
        Ok(Self {
            runs,
            baseline: stored.baseline,
            layout: ViewFile::parse(&text_of(&stored.view)?)?.layout,
            report: report.transpose()?.map(Arc::new),
        })
    }
}

fn table_of(text: &str) -> Result<Table, String> {
    toml::from_str(text).map_err(|cause| cause.to_string())
}

fn text_of(keys: &impl Serialize) -> Result<String, String> {
    toml::to_string(keys).map_err(|cause| cause.to_string())
}

impl StoredRun {
    fn of(subject: &Subject) -> Self {
        match subject {
            Subject::Demo => Self::default(),
            Subject::File {
                path,
                companions,
                crack_ids,
            } => Self {
                path: Some(StoredPath::of(path)),
                companions: companions.iter().map(|path| StoredPath::of(path)).collect(),
                crack_ids: crack_ids.map(|ids| ids.word().into()),
            },
        }
    }

    fn into_subject(self) -> Result<Subject, String> {
        let Some(path) = self.path else {
            return Ok(Subject::Demo);
        };
        let crack_ids = self.crack_ids.map(|word| {
            CrackIds::from_word(&word).ok_or_else(|| format!("crack-ids cannot be `{word}`"))
        });
        Ok(Subject::File {
            path: path.into(),
            companions: self.companions.into_iter().map(PathBuf::from).collect(),
            crack_ids: crack_ids.transpose()?,
        })
    }
}

impl StoredPath {
    /// The next start may be in another folder, where the same name means another run.
    fn of(path: &Path) -> Self {
        let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
        match whole.into_os_string().into_string() {
            Ok(text) => Self::Text(text),
            Err(native) => Self::Native(native),
        }
    }
}

impl From<StoredPath> for PathBuf {
    fn from(stored: StoredPath) -> Self {
        match stored {
            StoredPath::Text(text) => text.into(),
            StoredPath::Native(native) => native.into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It uses every key of version 1. It must open for good, so it is never edited.
    const VERSION_1: &str = include_str!("../../../tests/recovery/version-1.toml");

    fn written_and_read(snapshot: &Snapshot) -> Snapshot {
        Snapshot::parse(&snapshot.to_text().unwrap()).unwrap()
    }

    #[test]
    fn every_key_of_version_1_is_read() {
        let snapshot = Snapshot::parse(VERSION_1).unwrap();
        let first = Subject::File {
            path: "/runs/a/d3plot".into(),
            companions: vec!["/runs/a/cracks".into()],
            crack_ids: Some(CrackIds::User),
        };
        assert_eq!(snapshot.runs[..2], [first, Subject::Demo]);
        assert_eq!((snapshot.runs.len(), snapshot.baseline), (3, Some(2)));
        assert!(snapshot.layout.settings().fringe.difference);
        assert_eq!(snapshot.report.unwrap().entries[0].name(), "Peak stress");
    }

    #[test]
    fn all_that_a_view_file_and_a_template_hold_comes_back() {
        let template = include_str!("../../../tests/templates/version-1.toml");
        for view in [
            include_str!("../../../tests/views/version-1.toml"),
            include_str!("../../../tests/views/version-2.toml"),
            include_str!("../../../tests/views/version-3.toml"),
            include_str!("../../../tests/views/version-4.toml"),
        ] {
            let mut snapshot = Snapshot {
                runs: vec![Subject::Demo],
                baseline: None,
                layout: ViewFile::parse(view).unwrap().layout,
                report: Some(Template::parse(template).unwrap().into()),
            };
            // The theme is among the preferences.
            for view in &mut snapshot.layout.views {
                view.theme = Default::default();
            }
            assert_eq!(written_and_read(&snapshot), snapshot);
        }
    }

    #[test]
    fn paths_come_back_absolute_and_in_any_encoding() {
        #[cfg(unix)]
        let odd: OsString = std::os::unix::ffi::OsStringExt::from_vec(b"b\xe9ton".into());
        #[cfg(windows)]
        let odd: OsString = std::os::windows::ffi::OsStringExt::from_wide(&[0x62, 0xd800]);
        let names = vec![PathBuf::from(odd), "béton".into()];
        let snapshot = Snapshot {
            runs: Vec::from_iter(Subject::of_files(names.clone())),
            baseline: None,
            ..Snapshot::parse(VERSION_1).unwrap()
        };
        let folder = std::env::current_dir().unwrap();
        let read: Vec<PathBuf> = written_and_read(&snapshot)
            .paths_mut()
            .map(|path| path.clone())
            .collect();
        assert_eq!(read, [folder.join(&names[0]), folder.join(&names[1])]);
    }

    #[test]
    fn a_later_version_and_nonsense_are_refused_by_name() {
        for (text, cause) in [
            ("version = 2\nother = 1", "of version 2"),
            ("", "no version"),
            ("version = 1\nruns = []\n[view]", "no run"),
            ("version = 1\nbaseline = 1\n[[runs]]\n[view]", "baseline"),
        ] {
            let refusal = Snapshot::parse(text).unwrap_err();
            assert!(refusal.contains(cause), "{refusal}");
        }
    }
}
