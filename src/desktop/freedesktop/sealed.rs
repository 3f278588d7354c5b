//! Files that end in a comment with their own checksum. That tells ours from those that the user
//! wrote or edited.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use fringeview_export::write_whole;
use fringeview_model::{Error, Result};

/// A file of the user's in that place is set aside first.
pub(super) fn write(path: &Path, text: &str, done: &mut Vec<String>) -> Result<()> {
    let failed = |cause| Error::io(path, cause);
    fs::create_dir_all(path.parent().unwrap_or(path)).map_err(failed)?;
    if is_there(path) && !is_ours(path) {
        let aside = aside(path, count_aside(path) + 1);
        fs::rename(path, &aside).map_err(failed)?;
        done.push(format!("Kept your own file as {}", aside.display()));
    }
    write_whole(path, |file| write!(file, "{text}{}", seal(path, text)))?;
    done.push(format!("Wrote {}", path.display()));
    Ok(())
}

/// Brings back the file that was set aside last.
pub(super) fn remove(path: &Path, done: &mut Vec<String>) -> Result<()> {
    let failed = |cause| Error::io(path, cause);
    if is_ours(path) {
        fs::remove_file(path).map_err(failed)?;
        done.push(format!("Removed {}", path.display()));
    }
    if is_there(path) {
        done.push(format!(
            "Left {}, which you wrote or changed",
            path.display()
        ));
    } else if let last @ 1.. = count_aside(path) {
        fs::rename(aside(path, last), path).map_err(failed)?;
        done.push(format!("Restored your own {}", path.display()));
    }
    Ok(())
}

fn seal(path: &Path, text: &str) -> String {
    let mut checksum = flate2::Crc::new();
    checksum.update(text.as_bytes());
    let words = format!(
        "Written by fringeview install-desktop, checksum {:08x}",
        checksum.sum()
    );
    if path
        .extension()
        .is_some_and(|kind| kind == "desktop" || kind == "thumbnailer")
    {
        format!("# {words}\n")
    } else {
        format!("<!-- {words} -->\n")
    }
}

fn is_ours(path: &Path) -> bool {
    let Ok(whole) = fs::read_to_string(path) else {
        return false;
    };
    let parts = whole.split_at_checked(whole.len().saturating_sub(seal(path, "").len()));
    parts.is_some_and(|(text, last_line)| last_line == seal(path, text))
}

/// True of a link that leads nowhere, too.
fn is_there(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

fn aside(path: &Path, number: usize) -> PathBuf {
    path.with_added_extension(format!("saved-{number}"))
}

fn count_aside(path: &Path) -> usize {
    (1..)
        .take_while(|&number| is_there(&aside(path, number)))
        .count()
}
