//! Where a sequence's pictures go: numbered PNG files, a GIF, or an MP4 through ffmpeg.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use fringeview_export::Draft;
use fringeview_model::{Error, Model, Result};

use super::ffmpeg::Ffmpeg;
use super::gif_writer::GifWriter;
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
        writer: GifWriter<BufWriter<File>>,
        draft: Draft,
    },
    Mp4 {
        ffmpeg: Ffmpeg,
        draft: Draft,
    },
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
                let mut draft = Draft::of(path)?;
                let file = draft.file().try_clone().map_err(|cause| failed(&cause))?;
                let writer = GifWriter::new(BufWriter::new(file), size, frames_per_second)
                    .map_err(|cause| failed(&cause))?;
                Sink::Gif { writer, draft }
            }
            MovieFormat::Mp4 => {
                let draft = Draft::of(path)?;
                Sink::Mp4 {
                    ffmpeg: Ffmpeg::start(draft.path(), size, frames_per_second)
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
            Sink::Gif { writer, .. } => writer.add(image).map_err(|cause| Error::io(path, cause)),
            Sink::Mp4 { ffmpeg, .. } => ffmpeg.add(bytes).map_err(|cause| Error::io(path, cause)),
        }
    }

    /// Returns notes for the user.
    pub fn finish(self) -> Result<Vec<String>> {
        let failed = |cause: &dyn std::fmt::Display| Error::io(&self.path, cause);
        let mut notes = Vec::new();
        match self.sink {
            Sink::Pictures => {}
            Sink::Gif { writer, draft } => {
                writer
                    .finish()
                    .map_err(|cause| failed(&cause))?
                    .flush()
                    .map_err(|cause| failed(&cause))?;
                draft.commit()?;
            }
            Sink::Mp4 { mut ffmpeg, draft } => {
                ffmpeg.finish().map_err(|cause| failed(&cause))?;
                notes.extend(ffmpeg.note().map(String::from));
                draft.commit()?;
            }
        }
        Ok(notes)
    }
}
