//! The launcher, the icon, the file types and the thumbnailer, on freedesktop.org desktops.
//!
//! The file types are all our own, and the launcher is their only program. That makes it their
//! default with no line in `mimeapps.list`, so the user's choices there are never touched.

mod appstream;
mod launcher;
mod mime;
mod sealed;

use std::path::{Path, PathBuf};
use std::process::Command;

use fringeview_model::{Error, Result};

use super::IS_FREEDESKTOP;

const LAUNCHER: &str = "applications/fringeview.desktop";
const THUMBNAILER: &str = "thumbnailers/fringeview.thumbnailer";
const FILE_TYPES: &str = "mime/packages/fringeview.xml";
const ICON: &str = "icons/hicolor/scalable/apps/fringeview.svg";

/// The programs that index a data folder: their names, the folder that each reads, and their
/// packages.
const INDEXERS: [(&str, &str, &str); 2] = [
    ("update-mime-database", "mime", "shared-mime-info"),
    (
        "update-desktop-database",
        "applications",
        "desktop-file-utils",
    ),
];

/// Returns what a package puts in `/usr/share`.
pub(crate) fn package_files() -> Vec<(&'static str, String)> {
    let mut all = files("fringeview").to_vec();
    all.push((appstream::FILE, appstream::xml()));
    all
}

/// Returns what belongs in any data folder, for a launcher that starts `program`.
fn files(program: &str) -> [(&'static str, String); 4] {
    let icon = include_str!("../../../assets/fringeview.svg").into();
    [
        (FILE_TYPES, mime::xml()),
        (ICON, icon),
        (LAUNCHER, launcher::text(program)),
        (THUMBNAILER, launcher::thumbnailer_text(program)),
    ]
}

/// Registers the running program for this user. Gives a line for each thing that was done.
pub(crate) fn install() -> Result<Vec<String>> {
    let data = data_folder()?;
    let program = super::running_program()?;
    let name = program
        .to_str()
        .filter(|name| !name.contains(char::is_control));
    let name = name.ok_or_else(|| {
        Error::io(
            &program,
            "a launcher cannot name this path; move the program",
        )
    })?;
    for (indexer, _, package) in INDEXERS {
        if Command::new(indexer).arg("-h").output().is_err() {
            return Err(Error::request(format!(
                "{indexer} is missing; install the package {package}"
            )));
        }
    }
    let mut done = Vec::new();
    for (file, text) in files(name) {
        sealed::write(&data.join(file), &text, &mut done)?;
    }
    let is_gnome = std::env::var("XDG_CURRENT_DESKTOP").is_ok_and(|names| names.contains("GNOME"));
    if is_gnome && !program.starts_with("/usr") {
        done.push("GNOME shows thumbnails only if the program is installed under /usr".into());
    }
    index(&data).map(|()| done)
}

/// Takes back what [`install`] did. Gives a line for each thing that was done.
pub(crate) fn uninstall() -> Result<Vec<String>> {
    let (data, mut done) = (data_folder()?, Vec::new());
    for file in [THUMBNAILER, LAUNCHER, ICON, FILE_TYPES] {
        sealed::remove(&data.join(file), &mut done)?;
    }
    if done.is_empty() {
        return Ok(done);
    }
    index(&data).map(|()| done)
}

/// Whether [`install`] is possible here, and neither it nor a package has left a launcher that
/// works.
pub(crate) fn is_worth_installing() -> bool {
    let Ok(own) = data_folder() else { return false };
    let shared = std::env::var_os("XDG_DATA_DIRS").filter(|folders| !folders.is_empty());
    let shared = shared.unwrap_or_else(|| "/usr/local/share:/usr/share".into());
    let mut folders = std::iter::once(own).chain(std::env::split_paths(&shared));
    let found = folders.find_map(|folder| std::fs::read_to_string(folder.join(LAUNCHER)).ok());
    found.is_none_or(|text| launcher::has_lost_its_program(&text))
}

fn data_folder() -> Result<PathBuf> {
    if !IS_FREEDESKTOP {
        return Err(Error::request(
            "this is for Linux and Windows; docs/install.md has the steps for macOS",
        ));
    }
    let folders = directories::BaseDirs::new()
        .ok_or_else(|| Error::request("this user has no home folder"))?;
    Ok(folders.data_dir().to_owned())
}

fn index(data: &Path) -> Result<()> {
    // An icon cache that is older than its theme's folder is passed over. Without this, only the
    // icon is late.
    let _ = std::fs::File::open(data.join("icons/hicolor"))
        .and_then(|theme| theme.set_modified(std::time::SystemTime::now()));
    for (indexer, folder, _) in INDEXERS
        .into_iter()
        .filter(|(_, folder, _)| data.join(folder).is_dir())
    {
        let folder = data.join(folder);
        let failed =
            |cause: &str| Error::io(&folder, format!("{indexer} failed: {}", cause.trim()));
        let output = Command::new(indexer)
            .arg(&folder)
            .output()
            .map_err(|cause| failed(&cause.to_string()))?;
        if !output.status.success() {
            return Err(failed(&String::from_utf8_lossy(&output.stderr)));
        }
    }
    Ok(())
}
