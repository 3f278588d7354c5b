//! Where a sequence's pictures go: numbered PNG files, a GIF, or an MP4 through ffmpeg.

use std::fs::File;
use std::io::{BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;

use fringeview_export::draft_of;
use fringeview_model::{Error, Model, Result};
use tempfile::TempPath;

use crate::inputs::check_not_input;
use crate::render::Image;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum MovieFormat {
    Png,
    Gif,
    Mp4,
}

impl MovieFormat {
    pub const ALL: [Self; 3] = [Self::Gif, Self::Mp4, Self::Png];

    pub fn extension(self) -> &'static str {
        match self {
            Self::Png => "png",
            Self::Gif => "gif",
            Self::Mp4 => "mp4",
        }
    }

    pub fn of(path: &Path) -> Option<Self> {
        Self::ALL.into_iter().find(|format| {
            path.extension()
                .is_some_and(|given| given.eq_ignore_ascii_case(format.extension()))
        })
    }
}

/// A GIF or an MP4 appears under its name only when it is finished.
pub(crate) struct Movie<'a> {
    path: PathBuf,
    /// No picture may replace a file of these.
    inputs: &'a [Arc<Model>],
    sink: Sink,
}

enum Sink {
    Pictures,
    Gif {
        encoder: gif::Encoder<BufWriter<File>>,
        delay: u16,
        draft: TempPath,
    },
    Mp4 {
        ffmpeg: Ffmpeg,
        draft: TempPath,
    },
}

/// Stopped when dropped, so that a cancelled movie leaves nothing running.
struct Ffmpeg {
    process: Child,
    complaints: File,
}

impl<'a> Movie<'a> {
    pub fn create(
        path: &Path,
        inputs: &'a [Arc<Model>],
        size: [u32; 2],
        frames_per_second: f64,
    ) -> Result<Self> {
        let failed = |cause: &dyn std::fmt::Display| Error::io(path, cause);
        check_not_input(path, inputs)?;
        let sink = match MovieFormat::of(path)
            .ok_or_else(|| failed(&"the name must end in .png, .gif or .mp4"))?
        {
            MovieFormat::Png => Sink::Pictures,
            MovieFormat::Gif => {
                let (file, draft) = draft_of(path)?.into_parts();
                let mut encoder =
                    gif::Encoder::new(BufWriter::new(file), size[0] as u16, size[1] as u16, &[])
                        .map_err(|cause| failed(&cause))?;
                encoder
                    .set_repeat(gif::Repeat::Infinite)
                    .map_err(|cause| failed(&cause))?;
                // Viewers slow down anything quicker than two hundredths of a second.
                Sink::Gif {
                    encoder,
                    delay: (100.0 / frames_per_second).round().max(2.0) as u16,
                    draft,
                }
            }
            MovieFormat::Mp4 => {
                let draft = draft_of(path)?.into_temp_path();
                Sink::Mp4 {
                    ffmpeg: Ffmpeg::start(&draft, size, frames_per_second)
                        .map_err(|cause| failed(&cause))?,
                    draft,
                }
            }
        };
        Ok(Self {
            path: path.to_owned(),
            inputs,
            sink,
        })
    }

    /// `number` goes into the name of a PNG file: `f.png` gives `f0001.png`.
    pub fn add(&mut self, number: usize, image: &Image) -> Result<()> {
        let (bytes, path) = (image.pixels.as_flattened(), &self.path);
        match &mut self.sink {
            Sink::Pictures => {
                let mut name = path.file_stem().unwrap_or_default().to_owned();
                name.push(format!("{number:04}."));
                name.push(path.extension().unwrap_or_default());
                let path = path.with_file_name(name);
                check_not_input(&path, self.inputs).and_then(|()| image.save_png(&path))
            }
            Sink::Gif { encoder, delay, .. } => {
                let frame = gif::Frame::from_rgb_speed(
                    image.size[0] as u16,
                    image.size[1] as u16,
                    bytes,
                    10,
                );
                encoder
                    .write_frame(&gif::Frame {
                        delay: *delay,
                        ..frame
                    })
                    .map_err(|cause| Error::io(path, cause))
            }
            Sink::Mp4 { ffmpeg, .. } => match ffmpeg
                .process
                .stdin
                .as_mut()
                .map(|pipe| pipe.write_all(bytes))
            {
                Some(Ok(())) => Ok(()),
                _ => Err(Error::io(
                    path,
                    ffmpeg
                        .finish()
                        .err()
                        .unwrap_or_else(|| "ffmpeg stopped early".into()),
                )),
            },
        }
    }

    pub fn finish(self) -> Result<()> {
        let failed = |cause: &dyn std::fmt::Display| Error::io(&self.path, cause);
        let draft = match self.sink {
            Sink::Pictures => return Ok(()),
            Sink::Gif { encoder, draft, .. } => {
                encoder
                    .into_inner()
                    .map_err(|cause| failed(&cause))?
                    .flush()
                    .map_err(|cause| failed(&cause))?;
                draft
            }
            Sink::Mp4 { mut ffmpeg, draft } => ffmpeg
                .finish()
                .map(|()| draft)
                .map_err(|cause| failed(&cause))?,
        };
        draft
            .persist(&self.path)
            .map_err(|cause| failed(&cause.error))
    }
}

impl Ffmpeg {
    /// No text from a model reaches the arguments, and the `file:` prefix keeps any folder's name
    /// from being an option.
    fn start(
        output: &Path,
        [width, height]: [u32; 2],
        frames_per_second: f64,
    ) -> Result<Self, String> {
        let mut target = std::ffi::OsString::from("file:");
        target.push(output);
        let complaints = tempfile::tempfile().map_err(|cause| cause.to_string())?;
        let mut command = Command::new("ffmpeg");
        // Ctrl-C is for this program, which stops ffmpeg itself.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let process = command
            // Without -xerror, ffmpeg reports success when the disk fills as it finishes.
            .args([
                "-loglevel",
                "error",
                "-xerror",
                "-y",
                "-f",
                "rawvideo",
                "-pixel_format",
                "rgb24",
            ])
            .args([
                "-video_size",
                &format!("{width}x{height}"),
                "-framerate",
                &frames_per_second.to_string(),
                "-i",
                "pipe:0",
            ])
            // Players want even sides and this pixel format, and guess the colours unless told.
            .args([
                "-vf",
                "pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709",
                "-pix_fmt",
                "yuv420p",
                "-colorspace",
                "bt709",
            ])
            .args(["-crf", "18", "-movflags", "+faststart", "-f", "mp4"])
            .arg(target)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(complaints.try_clone().map_err(|cause| cause.to_string())?)
            .spawn();
        process
            .map(|process| Self {
                process,
                complaints,
            })
            .map_err(|cause| match cause.kind() {
                std::io::ErrorKind::NotFound => {
                    "an MP4 needs ffmpeg, which is not on the PATH. Install it, or save a .gif or \
                    .png files"
                        .into()
                }
                _ => format!("ffmpeg cannot be started: {cause}"),
            })
    }

    fn finish(&mut self) -> Result<(), String> {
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
