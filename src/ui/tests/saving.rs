//! A save dialog writes the file that was typed, or says why not.

use super::*;

#[test]
fn a_typed_extension_chooses_the_format_or_is_refused() {
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    let at = |name: &str| folder.path().join(name).display().to_string();
    for (key, name, refusal) in [
        (Key::S, "a.jpg", "The name must end in .png."),
        (
            Key::E,
            "a.vtu",
            "The name must end in .case or .vtkhdf or .glb or .stl or .k or .key or .dyn.",
        ),
        (
            Key::M,
            "a.avi",
            "The name must end in .gif or .mp4 or .png.",
        ),
    ] {
        window
            .press(Modifiers::COMMAND, key)
            .enter("Path", &at(name));
        window.0.get_by_label(refusal);
        window.click("Cancel");
    }
    window
        .press(Modifiers::COMMAND, Key::S)
        .type_into("Path", &at("t0.05"));
    window.0.get_by_label("The file will be named t0.05.png.");
    window.click("Cancel");

    window.press(Modifiers::COMMAND, Key::M);
    window.type_into("Width", "64").type_into("Height", "48");
    window.save_as(at("a.mp4").as_ref());
    assert_eq!(&std::fs::read(at("a.mp4")).unwrap()[4..8], b"ftyp");
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);
}

#[test]
fn one_dialog_exports_every_format_with_its_own_states() {
    let (mut window, folder) = (Window::demo(), tempfile::tempdir().unwrap());
    let at = |name: &str| folder.path().join(name);
    let shown = format!("State {}", window.settings().state);
    for (button, name, start) in [
        #[cfg(feature = "erf")]
        ("VTKHDF", "a.vtkhdf", &b"\x89HDF"[..]),
        ("glTF", "a.glb", &b"glTF"[..]),
        ("STL", "a.stl", b"Written by fringeview"),
        ("Keyword", "a.k", b"*KEYWORD"),
    ] {
        window.press(Modifiers::COMMAND, Key::E);
        window.type_into("Path", at("a.case").to_str().unwrap());
        window.click(button);
        let has_fields = window.0.query_by_label("Every field").is_some();
        assert_eq!(has_fields, button == "VTKHDF");
        // The shapes start on the shown state by themselves, or their files would be numbered.
        if matches!(button, "VTKHDF" | "glTF") {
            window.click(&shown);
        }
        window.press(Modifiers::NONE, Key::Enter);
        window.wait_until(name, |app| app.status.message.ends_with(name));
        assert!(std::fs::read(at(name)).unwrap().starts_with(start));
    }
}
