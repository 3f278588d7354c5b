//! The program on other people's desktops: double-click, other graphics drivers, missing libraries.

use std::fs;
use std::process::{Command, Output};

use crate::desk::{Desk, Running, eventually};
use crate::window::colourful;

const PROGRAM: &str = env!("CARGO_BIN_EXE_fringeview");
const LAUNCHER: &str = "applications/fringeview.desktop";
const NO_VULKAN: [(&str, &str); 2] = [("VK_DRIVER_FILES", "/none"), ("VK_ICD_FILENAMES", "/none")];

/// With no desktop environment, and none of the developer's session.
fn command(desk: &Desk, program: &str, arguments: &[&str]) -> Command {
    let mut command = desk.command(program, arguments);
    command
        .env("XDG_CURRENT_DESKTOP", "X-Generic")
        .env("DBUS_SESSION_BUS_ADDRESS", "disabled:");
    command
        .env("LC_ALL", "C.UTF-8")
        .env_remove("LANGUAGE")
        .env_remove("WGPU_BACKEND")
        .env_remove("RUST_BACKTRACE");
    command
}

fn printed(command: &mut Command) -> String {
    let output = command
        .output()
        .expect("a program that scripts/test installs");
    assert!(output.status.success(), "{command:?}: {output:?}");
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

fn refusal(command: &mut Command) -> String {
    let Output { status, stderr, .. } = command.output().expect("the program");
    let message = String::from_utf8_lossy(&stderr).into_owned();
    assert!(
        status.code() == Some(1) && !message.contains("panicked"),
        "{status}: {message}"
    );
    message
}

/// Waits for the model in a window of that title, and closes it.
fn expect_window(desk: &Desk, opener: &mut Command, title: &str) {
    let _opener = Running(
        opener
            .spawn()
            .expect("a program that scripts/test installs"),
    );
    let find = || {
        Some(desk.xdotool(&["search", "--onlyvisible", "--name", title]))
            .filter(|id| !id.is_empty())
    };
    desk.xdotool(&["windowfocus", &eventually(title, find)]);
    eventually("the model", || {
        (colourful(&desk.view()) > 20_000).then_some(())
    });
    desk.xdotool(&["key", "ctrl+q"]);
    eventually("the window to close", || find().is_none().then_some(()));
}

/// A copy of the program in a folder of this name, so that the test does not depend on the
/// checkout's path.
fn program_in(desk: &Desk, folder: &str) -> String {
    let program = desk.path(folder).join("fringeview").display().to_string();
    // Copied by another process: a file that this one has open for writing may be inherited, and
    // then cannot be run.
    printed(&mut desk.command("install", &["-D", PROGRAM, &program]));
    program
}

#[test]
fn xdg_open_shows_a_d3plot_and_a_case_from_a_folder_with_blanks_and_accents() {
    let desk = Desk::with_screen();
    printed(&mut command(
        &desk,
        &program_in(&desk, "bin"),
        &["install-desktop"],
    ));
    printed(&mut command(
        &desk,
        PROGRAM,
        &[
            "export",
            "béton armé",
            "--states",
            "1",
            "-o",
            "béton armé/essai 1.case",
        ],
    ));
    for name in ["d3plot", "essai 1.case"] {
        let path = desk.path("béton armé").join(name).display().to_string();
        expect_window(
            &desk,
            &mut command(&desk, "xdg-open", &[&path]),
            &format!("{name} - fringeview"),
        );
    }
}

#[test]
fn the_launcher_starts_a_program_whose_path_needs_quotes() {
    let desk = Desk::with_screen();
    for folder in ["mes outils", r#"100% "l'été" $HOME \ `a`"#] {
        printed(&mut command(
            &desk,
            &program_in(&desk, folder),
            &["install-desktop"],
        ));
        assert_eq!(
            printed(&mut command(&desk, "desktop-file-validate", &[LAUNCHER])),
            ""
        );
        expect_window(
            &desk,
            &mut command(&desk, "gio", &["open", "béton armé/d3plot"]),
            "d3plot - fringeview",
        );
    }
}

#[test]
fn result_files_get_our_types_and_other_files_do_not() {
    let desk = Desk::headless();
    printed(&mut command(&desk, PROGRAM, &["install-desktop"]));
    let ours = "d3plot d3plot01 d3plot123 d3plotaa d3plotab07 car.d3plot car.d3plot42 car.ptf \
        d3part d3drlf d3iter d3crck d3eigv d3eigv01 d3mode d3acs d3ssd d3psd d3spcm d3rms d3ftg \
        d3thdt intfor fsifor blstfor d3cpm \
        dynain.bin a.case A.CASE a.encas a.sos a.xplt a.unv a.uff a.erfh5";
    let others = "d3plot.txt d3plot-notes d3plot01.png d3hsp a.bin a.h5 showcase";
    let launcher = fs::read_to_string(desk.path(LAUNCHER)).unwrap();
    for (names, is_ours) in [(ours, true), (others, false)] {
        for name in names.split(' ') {
            fs::write(desk.path(name), "text\n").unwrap();
            let by_xdg = printed(&mut command(&desk, "mimetype", &["--brief", name]));
            let by_glib = printed(&mut command(
                &desk,
                "gio",
                &["info", "-a", "standard::content-type", name],
            ));
            for found in [&by_xdg, by_glib.rsplit(' ').next().unwrap()] {
                assert_eq!(
                    launcher.contains(&format!("{found};")),
                    is_ours,
                    "{name} is {found}"
                );
            }
        }
    }
}

#[test]
fn the_undo_restores_what_was_there_and_keeps_what_the_user_changed() {
    let desk = Desk::headless();
    let run = |arguments: &[&str]| printed(&mut command(&desk, PROGRAM, arguments));
    let read = |name| fs::read_to_string(desk.path(name)).unwrap();
    let case_type = || printed(&mut command(&desk, "mimetype", &["--brief", "a.case"]));
    let defaults = "# mine\n[Default Applications]\ntext/plain=editor.desktop;\n";
    let own = "[Desktop Entry]\nType=Application\nName=Mine\nExec=true\n";
    fs::create_dir(desk.path("applications")).unwrap();
    for (name, text) in [
        ("mimeapps.list", defaults),
        (LAUNCHER, own),
        ("a.case", "FORMAT\n"),
    ] {
        fs::write(desk.path(name), text).unwrap();
    }
    let before = case_type();

    run(&["install-desktop"]);
    run(&["install-desktop"]);
    assert_eq!(case_type(), "application/x-ensight-case");
    assert!(read(LAUNCHER).contains("Name=fringeview") && read("mimeapps.list") == defaults);
    run(&["install-desktop", "--undo"]);
    assert_eq!(
        [read(LAUNCHER), read("mimeapps.list"), case_type()],
        [own, defaults, &before]
    );
    assert!(
        !printed(&mut desk.command("find", &["applications", "mime", "icons"])).contains("saved")
    );
    assert!(
        !desk
            .path("icons/hicolor/scalable/apps/fringeview.svg")
            .exists()
    );

    run(&["install-desktop"]);
    let edited = read(LAUNCHER).replace("Terminal=false", "Terminal=true");
    fs::write(desk.path(LAUNCHER), &edited).unwrap();
    assert!(run(&["install-desktop", "--undo"]).contains("which you wrote or changed"));
    assert_eq!(
        [
            read(LAUNCHER),
            read("applications/fringeview.desktop.saved-1")
        ],
        [&edited, own]
    );
}

#[test]
fn a_missing_indexer_is_named_before_anything_is_written() {
    let desk = Desk::headless();
    assert!(
        refusal(command(&desk, PROGRAM, &["install-desktop"]).env("PATH", "/none"))
            .contains("shared-mime-info")
    );
    assert!(!desk.path("mime").exists() && !desk.path(LAUNCHER).exists());
}

#[test]
fn without_vulkan_opengl_draws_the_window_and_pictures() {
    let desk = Desk::with_screen();
    expect_window(
        &desk,
        command(&desk, PROGRAM, &["béton armé"]).envs(NO_VULKAN),
        "d3plot - fringeview",
    );
    let mut render = command(
        &desk,
        PROGRAM,
        &["render", "béton armé", "--field", "stress", "-o", "gl.png"],
    );
    printed(render.envs(NO_VULKAN).env_remove("DISPLAY"));
    let pixels = desk
        .command("convert", &["gl.png", "-depth", "8", "rgb:-"])
        .output()
        .unwrap()
        .stdout;
    assert!(colourful(&pixels) > 50_000);
}

#[test]
fn with_no_driver_the_message_says_what_to_install() {
    let desk = Desk::with_screen();
    for arguments in [&["demo"][..], &["render", "béton armé", "-o", "a.png"]] {
        let mut program = command(&desk, PROGRAM, arguments);
        let message = refusal(
            program
                .envs(NO_VULKAN)
                .env("__EGL_VENDOR_LIBRARY_FILENAMES", "/none"),
        );
        assert!(
            message.contains("no graphics driver") && message.contains("apt install mesa-vulkan"),
            "{message}"
        );
    }
}

#[test]
fn a_library_that_cannot_be_loaded_is_named_with_its_package() {
    let desk = Desk::with_screen();
    fs::write(desk.path("libxkbcommon-x11.so.0"), "").unwrap();
    let message = refusal(command(&desk, PROGRAM, &[]).env("LD_LIBRARY_PATH", desk.path("")));
    assert!(
        message.contains("apt install libxkbcommon-x11-0`"),
        "{message}"
    );
}

/// A missing glyph is drawn as the same box whatever the character, so two names would give one
/// picture.
#[test]
fn east_asian_titles_are_drawn_from_utf_8_and_from_the_users_code_page() {
    let desk = Desk::headless();
    let root = fs::read(desk.path("béton armé/d3plot")).unwrap();
    let picture = |title: &[u8], locale| {
        let (mut root, old) = (root.clone(), b"Synthetic");
        for at in Vec::from_iter(memchr::memmem::find_iter(&root, old)) {
            root[at..at + old.len()].fill(0);
            root[at..at + title.len()].copy_from_slice(title);
        }
        fs::write(desk.path("béton armé/d3plot"), root).unwrap();
        let arguments = ["render", "béton armé", "--size", "400x300", "-o", "a.png"];
        printed(command(&desk, PROGRAM, &arguments).env("LANGUAGE", locale));
        fs::read(desk.path("a.png")).unwrap()
    };
    let body = picture("車体".as_bytes(), "ja_JP");
    assert!(body != picture("衝突".as_bytes(), "ja_JP"));
    assert!(body == picture(b"\x8e\xd4\x91\xcc", "ja_JP"));
}

#[test]
fn a_machine_with_no_fonts_still_draws_east_asian_names() {
    let desk = Desk::headless();
    fs::write(desk.path("fonts.conf"), "<fontconfig/>").unwrap();
    let arguments = [
        "render",
        "béton armé",
        "--define",
        "応力=axial_force",
        "--field",
        "応力",
        "-o",
        "a.png",
    ];
    let output = command(&desk, PROGRAM, &arguments)
        .env("FONTCONFIG_FILE", desk.path("fonts.conf"))
        .output()
        .unwrap();
    assert!(
        output.status.success() && !String::from_utf8_lossy(&output.stderr).contains("panicked"),
        "{output:?}"
    );
}

#[test]
fn a_picture_too_large_for_the_memory_is_refused() {
    let desk = Desk::headless();
    // OpenGL in software takes its textures from the process's memory, whatever card the machine
    // has.
    let arguments = [
        "--data=800000000",
        PROGRAM,
        "render",
        "béton armé",
        "--size",
        "16384x16384",
        "-o",
        "a.png",
    ];
    let mut render = command(&desk, "prlimit", &arguments);
    render.envs(NO_VULKAN).envs([
        ("LIBGL_ALWAYS_SOFTWARE", "1"),
        ("LP_NUM_THREADS", "2"),
        ("RAYON_NUM_THREADS", "2"),
    ]);
    assert!(refusal(&mut render).contains("memory is full") && !desk.path("a.png").exists());
}

#[test]
fn the_start_screen_installs_the_launcher() {
    let desk = Desk::with_screen();
    // An installed package would end the offer.
    let _program = Running(
        command(&desk, PROGRAM, &[])
            .env("XDG_DATA_DIRS", desk.path("none"))
            .spawn()
            .unwrap(),
    );
    let find_link = || {
        let view = desk.view();
        let is_link = |[red, _, blue]: &[u8; 3]| *blue > 200 && *red < 120;
        // It is the lowest blue thing, and the only one below the buttons.
        let row = view.as_chunks().0.iter().rposition(is_link)? / 600;
        Some((150 + row - 5).to_string())
    };
    desk.xdotool(&[
        "mousemove",
        "720",
        &eventually("the offer", find_link),
        "sleep",
        "0.3",
        "click",
        "1",
    ]);
    eventually("the launcher", || {
        desk.path("applications/mimeinfo.cache")
            .exists()
            .then_some(())
    });
    assert!(
        fs::read_to_string(desk.path(LAUNCHER))
            .unwrap()
            .contains(PROGRAM)
    );
}
