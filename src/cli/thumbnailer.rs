//! `fringeview --thumbnail`, hidden: what a file manager runs for a file's picture.
//!
//! It is no command, since that would take the name from a run's folder. The program starts itself
//! again to draw, within limits. A failure says nothing unless the log is asked for.

use std::env;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};
use std::sync::Arc;

use clap::Parser;
use fringeview_export::check_not_input;
use fringeview_model::{Error, Result};

use crate::render::SMALLEST_SIDE;
use crate::thumbnail::{self, Limits};

const FLAG: &str = "--thumbnail";
/// The largest size in the freedesktop.org thumbnail specification.
const LARGEST_SIDE: u32 = 1024;

/// Write a small picture of a result file, for a file manager
#[derive(Parser)]
#[command(name = "fringeview")]
struct Thumbnailer {
    /// The picture's width and height in pixels
    #[arg(long = "thumbnail", value_name = "SIZE")]
    side: u32,

    input: PathBuf,

    /// The PNG file to write
    output: PathBuf,

    /// Give up after this long
    #[arg(long, default_value_t = 5)]
    seconds: u32,

    /// Give up where it needs more memory
    #[arg(long, default_value_t = 1024)]
    mebibytes: u32,

    /// Draw in this process, and print the picture
    #[arg(long, hide = true)]
    confined: bool,
}

/// Gives `None` unless the program was started for this. It must come before `process::prepare`,
/// since the limit on memory would not count a file that is mapped.
pub(super) fn serve() -> Option<ExitCode> {
    env::args_os().nth(1).filter(|first| first == FLAG)?;
    let thumbnailer = Thumbnailer::parse();
    let outcome = if thumbnailer.confined {
        thumbnailer.print_picture()
    } else {
        thumbnailer.save_picture()
    };
    Some(match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(fault) => {
            log::info!("no thumbnail: {fault}");
            ExitCode::FAILURE
        }
    })
}

impl Thumbnailer {
    fn save_picture(&self) -> Result<()> {
        let failed = |cause| Error::io(&self.input, cause);
        let mut command = Command::new(env::current_exe().map_err(failed)?);
        command
            .args([FLAG, &self.side.to_string(), "--confined", "--"])
            .args([&self.input, &self.output])
            // A file manager runs several thumbnailers at once, and each thread takes memory.
            .env("RAYON_NUM_THREADS", "2");
        if !log::log_enabled!(log::Level::Info) {
            command.stderr(Stdio::null());
        }
        let limits = Limits {
            seconds: self.seconds,
            mebibytes: self.mebibytes,
        };
        let png = thumbnail::run_confined(command, limits).map_err(failed)?;
        // Xfce's tumbler has the file open already, and would not see another one in its place.
        std::fs::write(&self.output, png).map_err(|cause| Error::io(&self.output, cause))
    }

    fn print_picture(&self) -> Result<()> {
        let model = thumbnail::open(&self.input)?;
        check_not_input(&self.output, &model)?;
        let side = self.side.clamp(SMALLEST_SIDE, LARGEST_SIDE);
        let png = thumbnail::draw(Arc::new(model), side)?
            .encode_png(png::Compression::Balanced)
            .map_err(|cause| Error::io(&self.output, cause))?;
        let mut out = io::stdout();
        out.write_all(&png)
            .and_then(|()| out.flush())
            .map_err(|cause| Error::io(&self.output, cause))
    }
}
