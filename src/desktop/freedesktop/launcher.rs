//! The desktop entry, and the thumbnailer's.

use std::path::Path;

use crate::desktop::file_types;

pub(super) fn text(program: &str) -> String {
    let fixed = include_str!("../../../assets/fringeview.desktop");
    format!("{fixed}{}", keys(program, "%F"))
}

pub(super) fn thumbnailer_text(program: &str) -> String {
    format!(
        "[Thumbnailer Entry]\n{}",
        keys(program, "--thumbnail %s %i %o")
    )
}

/// Returns the lines that say how the program is run, and for which files.
fn keys(program: &str, arguments: &str) -> String {
    let types: String = file_types::all()
        .iter()
        .map(|file_type| format!("{};", file_type.name))
        .collect();
    let [program, command] = [program, &command(program)].map(|value| value.replace('\\', r"\\"));
    format!("TryExec={program}\nExec={command} {arguments}\nMimeType={types}\n")
}

/// Quotes only where it must, because xdg-open's own parser, used outside the large desktops, knows
/// no quotes.
fn command(program: &str) -> String {
    if !program.contains(|letter| " \"'\\><~|&;$*?#()`%".contains(letter)) {
        return program.into();
    }
    let escape = |text: String, letter| text.replace(letter, &format!("\\{letter}"));
    let escaped = ['\\', '"', '`', '$']
        .into_iter()
        .fold(program.replace('%', "%%"), escape);
    // GLib looks for the first word on the disk before it turns %% into %.
    format!(
        "{}\"{escaped}\"",
        if program.contains('%') { "env " } else { "" }
    )
}

/// Whether the program has been moved or deleted since the launcher was written.
pub(super) fn has_lost_its_program(text: &str) -> bool {
    let program = text
        .lines()
        .find_map(|line| line.strip_prefix("TryExec="))
        .map(|name| name.replace(r"\\", r"\"));
    program
        .is_some_and(|program| Path::new(&program).is_absolute() && !Path::new(&program).exists())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_quoted_only_where_it_must_be() {
        assert!(text("/opt/béton/fringeview").contains("\nExec=/opt/béton/fringeview %F\n"));
        assert!(text(r"/my tools/$a\b").contains(r#"Exec="/my tools/\\$a\\\\b" %F"#));
    }

    #[test]
    fn a_launcher_is_stale_once_its_program_is_gone() {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join(r"a \ b");
        let launcher = text(program.to_str().unwrap());
        assert!(has_lost_its_program(&launcher));
        std::fs::write(program, "").unwrap();
        assert!(!has_lost_its_program(&launcher) && !has_lost_its_program(&text("fringeview")));
    }
}
