//! View files on disk. Their content is the business of [`ViewFile`].

use std::io::Write;
use std::path::Path;

use fringeview_export::write_whole;
use fringeview_model::{Error, Result};
use fringeview_scene::ViewFile;

pub(crate) const EXTENSION: &str = "toml";
const LARGEST_FILE: u64 = 4 << 20;

pub(crate) fn save(view: &ViewFile, path: &Path) -> Result<()> {
    let text = view
        .to_text()
        .map_err(|cause| Error::request_of(path, cause))?;
    write_whole(path, |file| file.write_all(text.as_bytes()))
}

pub(crate) fn load(path: &Path) -> Result<ViewFile> {
    if path
        .metadata()
        .is_ok_and(|found| !found.is_file() || found.len() > LARGEST_FILE)
    {
        let cause = "not a view file: it is no regular file, or has over 4 MiB";
        return Err(Error::unsupported(path, cause));
    }
    let bytes = std::fs::read(path).map_err(|cause| Error::io(path, cause))?;
    let text = fringeview_formats::decode_text(&bytes);
    ViewFile::parse(&text).map_err(|cause| Error::damaged(path, cause.trim_end()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const VERSION_1: &str = include_str!("../tests/views/version-1.toml");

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
