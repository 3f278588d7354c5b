//! A user's desk, to run the program at.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_fringeview");

/// Stopped when the test ends, however it ends.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A home folder with the demo's files in it, and perhaps a screen.
pub struct Desk {
    home: tempfile::TempDir,
    display: String,
    server: Option<Running>,
}

impl Desk {
    pub fn headless() -> Self {
        let desk = Self {
            home: tempfile::tempdir().expect("a folder"),
            display: String::new(),
            server: None,
        };
        assert!(
            desk.fringeview(&["demo", "--write", "béton armé"])
                .status
                .success()
        );
        desk
    }

    pub fn with_screen() -> Self {
        let mut desk = Self::headless();
        let mut server = Command::new("Xvfb");
        server
            .args([
                "-displayfd",
                "1",
                "-screen",
                "0",
                "1440x860x24",
                "-nolisten",
                "tcp",
                "-noreset",
            ])
            .stdout(Stdio::piped());
        let server = desk.server.insert(Running(
            server.spawn().expect("Xvfb; scripts/test installs it"),
        ));
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().expect("a pipe"))
            .read_line(&mut number)
            .expect("a display number");
        desk.display = format!(":{}", number.trim());
        desk
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments)
            .current_dir(self.home.path())
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY");
        command.envs(
            ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_RUNTIME_DIR"]
                .map(|name| (name, self.home.path())),
        );
        command
            .env("XDG_CACHE_HOME", self.path("cache"))
            .env("XDG_STATE_HOME", self.path("state"));
        command
    }

    pub fn fringeview(&self, arguments: &[&str]) -> Output {
        self.command(PROGRAM, arguments)
            .output()
            .expect("the program")
    }

    pub fn xdotool(&self, arguments: &[&str]) -> String {
        let output = self
            .command("xdotool", arguments)
            .output()
            .expect("xdotool; scripts/test installs it");
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    /// The pixels of the middle of the 3D view.
    pub fn view(&self) -> Vec<u8> {
        self.pixels("600x500+380+150")
    }

    /// `area` is `WIDTHxHEIGHT+LEFT+TOP`.
    pub fn pixels(&self, area: &str) -> Vec<u8> {
        let arguments = ["-window", "root", "-crop", area, "-depth", "8", "rgb:-"];
        self.command("import", &arguments)
            .output()
            .expect("ImageMagick; scripts/test installs it")
            .stdout
    }

    /// Adds `flow/run.case` and `modes.unv`.
    pub fn with_flow_and_modes(self) -> Self {
        let flow = fringeview_testkit::ensight::swirl(4);
        std::fs::create_dir(self.path("flow")).expect("a folder");
        for file in flow.folder.path().read_dir().expect("a folder").flatten() {
            std::fs::copy(file.path(), self.path("flow").join(file.file_name())).expect("a copy");
        }
        std::fs::write(
            self.path("modes.unv"),
            fringeview_testkit::universal::modal_test(),
        )
        .expect("a file");
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }
}

pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let began = Instant::now();
    loop {
        match attempt() {
            Some(found) => return found,
            None => assert!(
                began.elapsed() < Duration::from_secs(120),
                "gave up waiting for {what}"
            ),
        }
        std::thread::sleep(Duration::from_millis(200));
    }
}

#[track_caller]
pub fn assert_fails(output: &Output, status: i32, cause: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(status) && said.contains(cause),
        "{}, no \"{cause}\": {said:.500}",
        output.status
    );
}
