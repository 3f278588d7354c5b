//! Drives the built program: its real window on an X server of its own, and its commands with no display.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

/// Stopped when the test ends, however it ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A home folder with the demo's files in it, and perhaps a screen.
struct Desk {
    home: tempfile::TempDir,
    display: String,
    server: Option<Running>,
}

impl Desk {
    fn headless() -> Self {
        let desk = Self { home: tempfile::tempdir().expect("a folder"), display: String::new(), server: None };
        assert!(desk.fringeview(&["demo", "--write", "béton armé"]).status.success());
        desk
    }

    fn with_screen() -> Self {
        let mut desk = Self::headless();
        let mut server = Command::new("Xvfb");
        server
            .args(["-displayfd", "1", "-screen", "0", "1440x860x24", "-nolisten", "tcp", "-noreset"])
            .stdout(Stdio::piped());
        let server = desk.server.insert(Running(server.spawn().expect("Xvfb; scripts/test installs it")));
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().expect("a pipe")).read_line(&mut number).expect("a display number");
        desk.display = format!(":{}", number.trim());
        desk
    }

    fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(self.home.path())
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY");
        command.envs(["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"].map(|name| (name, self.home.path())));
        command
    }

    fn fringeview(&self, arguments: &[&str]) -> Output {
        self.command(env!("CARGO_BIN_EXE_fringeview"), arguments).output().expect("the program")
    }

    fn xdotool(&self, arguments: &[&str]) -> String {
        let output = self.command("xdotool", arguments).output().expect("xdotool; scripts/test installs it");
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    /// The pixels of the middle of the 3D view.
    fn view(&self) -> Vec<u8> {
        let arguments = ["-window", "root", "-crop", "600x500+380+150", "-depth", "8", "rgb:-"];
        self.command("import", &arguments).output().expect("ImageMagick; scripts/test installs it").stdout
    }

    fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }
}

fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        match attempt() {
            Some(found) => return found,
            None => assert!(began.elapsed() < Duration::from_secs(120), "gave up waiting for {what}"),
        }
        std::thread::sleep(Duration::from_millis(200));
    }
}

fn colourful(pixels: &[u8]) -> usize {
    pixels.as_chunks().0.iter().filter(|[red, _, blue]| red.abs_diff(*blue) > 40).count()
}

fn differing(one: &[u8], other: &[u8]) -> usize {
    one.iter().zip(other).filter(|(one, other)| one != other).count() / 3
}

fn png_size(path: &Path) -> (u32, u32) {
    let file = BufReader::new(std::fs::File::open(path).expect("a picture"));
    png::Decoder::new(file).read_info().expect("a PNG").info().size()
}

#[test]
fn the_window_shows_a_file_answers_keys_and_the_mouse_and_quits() {
    let desk = Desk::with_screen();
    let program = desk.command(env!("CARGO_BIN_EXE_fringeview"), &["béton armé/d3plot"]).spawn();
    let mut program = Running(program.unwrap());
    let find = || {
        Some(desk.xdotool(&["search", "--onlyvisible", "--name", "d3plot - fringeview"])).filter(|id| !id.is_empty())
    };
    desk.xdotool(&["windowfocus", &eventually("the window", find)]);
    let first = eventually("the model", || Some(desk.view()).filter(|view| colourful(view) > 20_000));

    desk.xdotool(&["key", "End"]);
    let last = eventually("the last state", || Some(desk.view()).filter(|view| differing(view, &first) > 5_000));
    let drag = "mousemove 700 400 sleep 0.3 mousedown 1 sleep 0.3 mousemove 760 380 sleep 0.3 mousemove 820 360 sleep 0.3 mouseup 1";
    eventually("the model to turn", || {
        desk.xdotool(&drag.split(' ').collect::<Vec<_>>());
        (differing(&desk.view(), &last) > 20_000).then_some(())
    });

    desk.xdotool(&["key", "ctrl+q"]);
    assert!(eventually("the end", || program.0.try_wait().unwrap()).success());
    assert!(std::fs::read_to_string(desk.path("fringeview/preferences.toml")).unwrap().contains("béton armé/d3plot"));
}

#[test]
fn pictures_are_drawn_with_no_display() {
    let desk = Desk::headless();
    let render = |flags: &str| desk.fringeview(&[vec!["render", "béton armé"], flags.split(' ').collect()].concat());
    assert!(render("-o f.png --states 2..9:7 --field stress --size 320x200").status.success());
    assert_eq!([png_size(&desk.path("f0002.png")), png_size(&desk.path("f0009.png"))], [(320, 200); 2]);

    let unknown = render("-o g.png --field strength");
    assert_eq!(unknown.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&unknown.stderr).contains("plastic_strain") && !desk.path("g.png").exists());
    assert_eq!(render("-o g.png --range 5:1").status.code(), Some(2));

    assert!(String::from_utf8_lossy(&desk.fringeview(&["demo"]).stdout).contains("fringeview-demo.png"));
    assert_eq!(png_size(&desk.path("fringeview-demo.png")), (1600, 900));
}
