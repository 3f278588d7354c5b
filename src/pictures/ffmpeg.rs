//! Has the user's own ffmpeg encode an MP4.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

struct Codec {
    encoder: &'static str,
    /// Each encoder has its own flags for that, and ignores those of the others.
    quality: &'static str,
    note: Option<&'static str>,
}

/// The better comes first. Builds without GPL code lack x264, but have MPEG-4.
const CODECS: [Codec; 2] = [
    Codec {
        encoder: "libx264",
        quality: "-crf 18",
        note: None,
    },
    Codec {
        encoder: "mpeg4",
        quality: "-q:v 2",
        note: Some(
            "this ffmpeg lacks libx264, so the movie is MPEG-4 Part 2 and not H.264; it is \
            larger, and web browsers do not play it",
        ),
    },
];

/// Without -xerror, ffmpeg reports success when the disk fills as it finishes.
const INPUT: &str = "-loglevel error -xerror -y -f rawvideo -pixel_format rgb24";
/// Players want even sides and this pixel format, and guess the colours unless told.
const OUTPUT: &str = "-vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709 \
    -pix_fmt yuv420p -colorspace bt709 -movflags +faststart -f mp4";

/// Stopped when dropped, so that a cancelled movie leaves nothing running.
pub(super) struct Ffmpeg {
    process: Child,
    complaints: File,
    codec: &'static Codec,
}

impl Ffmpeg {
    /// No text from a model reaches the arguments, and the `file:` prefix keeps any folder's name
    /// from being an option.
    pub fn start(
        output: &Path,
        [width, height]: [u32; 2],
        frames_per_second: f64,
    ) -> Result<Self, String> {
        let codec = best_codec()?;
        let mut target = OsString::from("file:");
        target.push(output);
        let complaints = tempfile::tempfile().map_err(|cause| cause.to_string())?;
        let process = command()
            .args(INPUT.split(' '))
            .args(["-video_size", &format!("{width}x{height}")])
            .args(["-framerate", &frames_per_second.to_string()])
            .args(["-i", "pipe:0", "-c:v", codec.encoder])
            .args(codec.quality.split(' '))
            .args(OUTPUT.split(' '))
            .arg(target)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(complaints.try_clone().map_err(|cause| cause.to_string())?)
            .spawn()
            .map_err(cannot_start)?;
        Ok(Self {
            process,
            complaints,
            codec,
        })
    }

    /// Returns what the user should know of the movie's codec.
    pub fn note(&self) -> Option<&'static str> {
        self.codec.note
    }

    /// Sends one picture's red, green and blue.
    pub fn add(&mut self, pixels: &[u8]) -> Result<(), String> {
        if let Some(pipe) = &mut self.process.stdin
            && pipe.write_all(pixels).is_ok()
        {
            return Ok(());
        }
        self.finish()?;
        Err("ffmpeg stopped early".into())
    }

    pub fn finish(&mut self) -> Result<(), String> {
        let status = self.process.wait().map_err(|cause| cause.to_string())?;
        let mut said = String::new();
        let _ = self
            .complaints
            .rewind()
            .and_then(|()| self.complaints.read_to_string(&mut said));
        if status.success() && !said.contains("Error ") {
            Ok(())
        } else {
            Err(format!("ffmpeg failed ({status}): {}", said.trim()))
        }
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn command() -> Command {
    let mut command = Command::new("ffmpeg");
    command.arg("-hide_banner");
    // Ctrl-C is for this program, which stops ffmpeg itself.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    // With a hidden console of its own it gets no Ctrl-C either, and shows no window.
    #[cfg(windows)]
    std::os::windows::process::CommandExt::creation_flags(
        &mut command,
        windows_sys::Win32::System::Threading::CREATE_NO_WINDOW,
    );
    command
}

fn best_codec() -> Result<&'static Codec, String> {
    let listing = command().arg("-encoders").output().map_err(cannot_start)?;
    if !listing.status.success() {
        let said = String::from_utf8_lossy(&listing.stderr);
        return Err(format!(
            "ffmpeg failed ({}): {}",
            listing.status,
            said.trim()
        ));
    }
    // Each line has an encoder's flags, its name and its description.
    let listing = String::from_utf8_lossy(&listing.stdout);
    let names = listing
        .lines()
        .filter_map(|line| line.split_whitespace().nth(1));
    let names: Vec<&str> = names.collect();
    let found = CODECS.iter().find(|codec| names.contains(&codec.encoder));
    found.ok_or_else(|| {
        "this ffmpeg has neither the libx264 nor the mpeg4 encoder. Install another, or save a \
        .gif or .png files"
            .into()
    })
}

fn cannot_start(cause: io::Error) -> String {
    match cause.kind() {
        io::ErrorKind::NotFound => {
            "an MP4 needs ffmpeg, which is not on the PATH. Install it, or save a .gif or .png \
            files"
                .into()
        }
        _ => format!("ffmpeg cannot be started: {cause}"),
    }
}
