//! What the window remembers between runs, in a small versioned TOML file.

use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use fringeview_export::write_whole;
use fringeview_model::{Error, Result};
use fringeview_view::Theme;
use serde::{Deserialize, Serialize};

const VERSION: u32 = 1;
const MOST_RECENT: usize = 10;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub(super) struct Preferences {
    version: u32,
    pub theme: Theme,
    /// The newest first.
    pub recent: Vec<PathBuf>,
    pub follows_solver: bool,
    pub mouse: MouseHabit,
    pub layout: Layout,
}

/// Whose way the mouse moves the camera.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum MouseHabit {
    #[default]
    Fringeview,
    LsPrepost,
    Paraview,
}

impl MouseHabit {
    pub const ALL: [Self; 3] = [Self::Fringeview, Self::LsPrepost, Self::Paraview];

    pub fn name(self) -> &'static str {
        match self {
            Self::Fringeview => "fringeview",
            Self::LsPrepost => "LS-PrePost",
            Self::Paraview => "ParaView",
        }
    }
}

/// Sizes are in points.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub(super) struct Layout {
    pub window: [f32; 2],
    pub parts_width: f32,
    pub tools_width: f32,
    pub plot_height: f32,
    /// The names of the tools that are open. The first that the window knows is shown.
    pub open_tools: BTreeSet<String>,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            window: [1440.0, 860.0],
            parts_width: 290.0,
            tools_width: 300.0,
            plot_height: 240.0,
            open_tools: BTreeSet::new(),
        }
    }
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            version: VERSION,
            theme: Theme::Dark,
            recent: Vec::new(),
            follows_solver: true,
            mouse: MouseHabit::default(),
            layout: Layout::default(),
        }
    }
}

#[derive(Default)]
pub(super) struct Store {
    pub preferences: Preferences,
    /// Why the file could not be read. Such a file is never written over.
    pub trouble: Option<Error>,
    /// The folder for the pictures of recent runs.
    pub pictures: Option<PathBuf>,
    /// The folder for the windows' last views.
    pub recovery: Option<PathBuf>,
    path: Option<PathBuf>,
    /// The preferences as they were last read or written, to tell what this window has changed.
    known: Preferences,
}

impl Store {
    pub fn of_user() -> Self {
        let folders = directories::ProjectDirs::from("", "", "fringeview");
        folders.map_or_else(Self::default, |folders| Self {
            pictures: Some(folders.cache_dir().join("recent")),
            recovery: crate::diagnostics::state_folder().map(|folder| folder.join("recovery")),
            ..Self::at(folders.config_dir().join("preferences.toml"))
        })
    }

    pub fn at(path: PathBuf) -> Self {
        match read(&path) {
            Ok(preferences) => Self {
                known: preferences.clone(),
                preferences,
                path: Some(path),
                ..Self::default()
            },
            Err(cause) => {
                let trouble = Error::io(
                    &path,
                    format!("{cause}\nIt is left as it is, and preferences are not saved."),
                );
                Self {
                    trouble: Some(trouble),
                    ..Self::default()
                }
            }
        }
    }

    /// A home folder that cannot be written, as on some clusters, is told of once.
    pub fn save(&mut self) -> Result<()> {
        self.adopt_recent();
        self.write()
    }

    /// Another window may have opened files meanwhile.
    fn adopt_recent(&mut self) {
        if let Some(stored) = self.path.as_deref().and_then(|path| read(path).ok()) {
            self.preferences.recent = stored.recent;
        }
    }

    fn write(&mut self) -> Result<()> {
        let Some(path) = self.path.take() else {
            return Ok(());
        };
        // A file that has gone is written again as this window knows it.
        let stored = read(&path).ok().filter(|_| path.exists());
        let stored = stored.unwrap_or_else(|| self.known.clone());
        let text = merged(&stored, &self.known, &self.preferences)
            .map_err(|cause| Error::io(&path, cause))?;
        std::fs::create_dir_all(path.parent().unwrap_or(&path))
            .map_err(|cause| Error::io(&path, cause))?;
        write_whole(&path, |file| file.write_all(text.as_bytes()))?;
        self.path = Some(path);
        self.known = self.preferences.clone();
        Ok(())
    }

    pub fn remember(&mut self, file: &Path) -> Result<()> {
        // TOML holds only Unicode.
        let Some(file) = std::path::absolute(file)
            .ok()
            .filter(|file| file.to_str().is_some())
        else {
            return Ok(());
        };
        self.adopt_recent();
        let recent = &mut self.preferences.recent;
        recent.retain(|known| *known != file);
        recent.insert(0, file);
        recent.truncate(MOST_RECENT);
        self.write()
    }

    pub fn last_folder(&self) -> PathBuf {
        let of_last_file = self
            .preferences
            .recent
            .first()
            .and_then(|file| file.parent());
        of_last_file.map_or_else(
            || std::env::current_dir().unwrap_or_default(),
            Path::to_owned,
        )
    }
}

/// Returns the stored preferences with what this window has changed, so that another window's
/// changes stay.
fn merged(
    stored: &Preferences,
    known: &Preferences,
    own: &Preferences,
) -> Result<String, toml::ser::Error> {
    fn take_changes(stored: &mut toml::Value, known: &toml::Value, own: &toml::Value) {
        match own.as_table() {
            Some(table) => {
                for (key, value) in table {
                    take_changes(&mut stored[key], &known[key], value);
                }
            }
            None if own != known => *stored = own.clone(),
            None => {}
        }
    }
    let mut all = toml::Value::try_from(stored)?;
    take_changes(
        &mut all,
        &toml::Value::try_from(known)?,
        &toml::Value::try_from(own)?,
    );
    toml::to_string(&all)
}

fn read(path: &Path) -> Result<Preferences, String> {
    let text = match std::fs::read(path) {
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => {
            return Ok(Preferences::default());
        }
        text => text.map_err(|cause| cause.to_string())?,
    };
    let preferences: Preferences = toml::from_str(&fringeview_formats::decode_text(&text))
        .map_err(|cause| cause.to_string())?;
    if preferences.version > VERSION {
        Err("written by a newer fringeview.".into())
    } else {
        Ok(preferences)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_windows_keep_each_others_changes() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("preferences.toml");
        let [mut one, mut other] = [(); 2].map(|()| Store::at(path.clone()));
        one.preferences.theme = Theme::Light;
        one.preferences.layout.plot_height = 333.0;
        other.preferences.mouse = MouseHabit::Paraview;
        other.preferences.layout.parts_width = 444.0;
        one.save().unwrap();
        other.save().unwrap();
        let Preferences {
            theme,
            mouse,
            layout,
            ..
        } = Store::at(path).preferences;
        assert_eq!((theme, mouse), (Theme::Light, MouseHabit::Paraview));
        assert_eq!((layout.plot_height, layout.parts_width), (333.0, 444.0));
    }

    fn stored(text: &str) -> (tempfile::TempDir, PathBuf) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("preferences.toml");
        std::fs::write(&path, text).unwrap();
        (folder, path)
    }

    #[test]
    fn version_1_opens_whole_and_is_added_to() {
        let (folder, path) =
            stored("version = 1\ntheme = \"light\"\nrecent = [\"/runs/a/d3plot\"]\n");
        let opened = folder.path().join("d3plot");
        Store::at(path.clone()).remember(&opened).unwrap();
        let preferences = Store::at(path).preferences;
        assert_eq!(
            (preferences.theme, preferences.recent),
            (Theme::Light, vec![opened, "/runs/a/d3plot".into()])
        );
    }

    #[test]
    #[ignore = "needs FRINGEVIEW_RELEASE, the folder of a release's stored files"]
    fn a_released_preferences_file_loads_whole() {
        use fringeview_testkit::stored::{holds, toml_of};
        let folder = PathBuf::from(std::env::var_os("FRINGEVIEW_RELEASE").unwrap());
        let released = std::fs::read_to_string(folder.join("preferences.toml")).unwrap();
        let (_folder, path) = stored(&released);
        let mut store = Store::at(path.clone());
        assert_eq!(store.trouble, None);
        std::fs::remove_file(&path).unwrap();
        store.write().unwrap();
        let written = std::fs::read_to_string(path).unwrap();
        assert!(holds(&toml_of(&written), &toml_of(&released)), "{written}");
    }

    #[test]
    fn a_newer_or_damaged_file_is_reported_and_never_written_over() {
        for text in ["version = 2\n", "theme = [\n"] {
            let (_folder, path) = stored(text);
            let mut store = Store::at(path.clone());
            assert!(store.trouble.is_some());
            store.remember(Path::new("d3plot")).unwrap();
            assert_eq!(std::fs::read_to_string(path).unwrap(), text);
        }
    }
}
