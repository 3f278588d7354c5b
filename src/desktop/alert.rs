//! Tells of a failure when there is no window to tell it in.

use std::io::IsTerminal;
use std::process::{Command, Stdio};

/// After a double-click nobody sees standard error, so the message also gets a box where the
/// desktop can show one.
pub(crate) fn alert(message: &str) {
    // The box of Windows is waited for, so a script that reads standard error must not get it.
    #[cfg(windows)]
    if super::console::has_error_stream() {
        return;
    }
    if std::io::stderr().is_terminal() {
        return;
    }
    if !super::IS_FREEDESKTOP {
        let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
        dialog
            .set_title("fringeview")
            .set_description(message)
            .show();
        return;
    }
    let programs: [(&str, &[&str]); 3] = [
        (
            "zenity",
            &["--error", "--no-markup", "--title", "fringeview", "--text"],
        ),
        ("kdialog", &["--title", "fringeview", "--error"]),
        (
            "xmessage",
            &[
                "-center",
                "-title",
                "fringeview",
                "-xrm",
                "*message.wrap: word",
                "-geometry",
                "560x140",
            ],
        ),
    ];
    // Not waited for: a script that started fringeview must not hang on it.
    programs.into_iter().any(|(program, arguments)| {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .arg(message)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command.spawn().is_ok()
    });
}
