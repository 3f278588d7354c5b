//! View files and report templates on disk. Their content is the business of [`ViewFile`] and
//! [`Template`].

use std::io::Write;
use std::path::Path;

use fringeview_export::write_whole;
use fringeview_model::{Error, Result};
use fringeview_reading::stored::LARGEST_FILE;
pub(crate) use fringeview_reading::stored::{is_template, load_template, load_view as load};
use fringeview_view::{Template, ViewFile};

pub(crate) const EXTENSION: &str = "toml";

pub(crate) fn save(view: &ViewFile, path: &Path) -> Result<()> {
    save_text(view.to_text(), "view", path)
}

pub(crate) fn save_template(template: &Template, path: &Path) -> Result<()> {
    save_text(template.to_text(), "template", path)
}

fn save_text(text: Result<String, String>, what: &str, path: &Path) -> Result<()> {
    let text = text.map_err(|cause| Error::request_of(path, cause))?;
    if text.len() as u64 > LARGEST_FILE {
        let cause = format!(
            "the {what} would have over 64 MiB, and not open again; remove some of its sets"
        );
        return Err(Error::request_of(path, cause));
    }
    write_whole(path, |file| file.write_all(text.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// It uses every key of the first release. It must open for good, so it is never edited.
    const VERSION_1: &str = include_str!("../tests/views/version-1.toml");
    /// It uses every key that version 2 added, and is never edited either.
    const VERSION_2: &str = include_str!("../tests/views/version-2.toml");
    const VERSION_3: &str = include_str!("../tests/views/version-3.toml");
    const VERSION_4: &str = include_str!("../tests/views/version-4.toml");

    use fringeview_testkit::stored::{holds, toml_of};

    /// Whether a file that was written has all of an earlier one, apart from its version.
    fn keeps(written: &str, earlier: &str) -> bool {
        let keys: Vec<&str> = earlier
            .lines()
            .filter(|line| !line.starts_with("version ="))
            .collect();
        holds(&toml_of(written), &toml_of(&keys.join("\n")))
    }

    #[test]
    fn every_key_of_version_4_is_read_and_written_back() {
        let written = ViewFile::parse(VERSION_4).unwrap().to_text().unwrap();
        assert!(keeps(&written, VERSION_4), "{written}");
    }

    #[test]
    fn every_key_of_version_3_is_read_and_written_back() {
        let written = ViewFile::parse(VERSION_3).unwrap().to_text().unwrap();
        assert!(keeps(&written, VERSION_3), "{written}");
    }

    #[test]
    fn every_key_of_version_2_is_read_and_written_back() {
        let written = ViewFile::parse(VERSION_2).unwrap().to_text().unwrap();
        assert!(keeps(&written, VERSION_2), "{written}");
    }

    #[test]
    fn every_key_of_version_1_is_read_and_written_back() {
        let written = ViewFile::parse(VERSION_1).unwrap().to_text().unwrap();
        assert!(keeps(&written, VERSION_1), "{written}");
    }

    #[test]
    fn a_later_key_does_no_harm_to_that_test_but_a_lost_or_changed_one_fails_it() {
        let old = toml_of("a.b = [{ c = 1 }]");
        assert!(holds(
            &toml_of("a.b = [{ c = 1, later = 2 }]\nlater = 3"),
            &old
        ));
        for new in ["a.b = [{ c = 2 }]", "a.b = [{}]", "a.b = []", "a = {}"] {
            assert!(!holds(&toml_of(new), &old), "{new}");
        }
    }

    #[test]
    #[ignore = "needs FRINGEVIEW_RELEASE, the folder of a release's stored files"]
    fn a_released_view_file_loads_whole() {
        let path = Path::new(&std::env::var_os("FRINGEVIEW_RELEASE").unwrap()).join("view.toml");
        let written = load(&path).unwrap().to_text().unwrap();
        let released = std::fs::read_to_string(path).unwrap();
        assert!(keeps(&written, &released), "{written}");
    }

    #[test]
    fn it_opens_however_an_editor_saved_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("view.toml");
        let wanted = ViewFile::parse(VERSION_1).unwrap();
        let with_mark = format!("\u{feff}{VERSION_1}");
        let utf_16 = with_mark
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect();
        let double_spaced = VERSION_1.replace('\n', "\r\n\r\n");
        let latin = double_spaced.chars().map(|letter| letter as u8).collect();
        let mixed = [b"# Tr\xe4ger\n", VERSION_1.as_bytes()].concat();
        let old_mac = VERSION_1.replace('\n', "\r").into_bytes();
        for bytes in [utf_16, latin, mixed, with_mark.into_bytes(), old_mac] {
            std::fs::write(&path, bytes).unwrap();
            assert_eq!(load(&path).unwrap(), wanted);
        }
    }
}
