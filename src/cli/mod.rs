//! The command line: one file a command, and the groups of arguments that commands share.

mod flags;
#[cfg(feature = "erf")]
mod hdf5_helper;
mod job;
mod outcome;
mod row;
mod starting_gpu;
#[cfg(unix)]
mod thumbnailer;

mod cells;
mod check;
mod demo;
mod export;
mod forces;
mod history;
mod hot_spots;
mod info;
mod install_desktop;
mod integrate;
mod line;
mod modes;
#[cfg(not(windows))]
mod package_files;
mod parts;
mod range;
mod render;
mod report;
mod streamlines;
mod time_frames;
mod values;

#[cfg(test)]
mod tests;

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use fringeview_model::Error;
use outcome::{Failure, Outcome, report};

use crate::terminal::{Printable, printable};
use crate::ui::{self, Subject};

const EXAMPLES: &str = "\
Examples:
  fringeview run/d3plot                  open a run in the window
  fringeview info flow.case              list its parts, states and fields
  fringeview range d3plot --field stress --component von-mises
  fringeview values d3plot --field displacement --state 12 > displacement.csv
  fringeview check run/d3plot            whether the run is sound
  fringeview render d3plot -o stress.png --field stress
  fringeview report d3plot -o report.html
  fringeview export d3plot -o crash.case

Exit status: 0 done, 1 bad input or I/O, 2 bad usage, 3 a failed `check --strict`.";

/// A post-processor for crash, structural and flow results. With no command, it opens its window.
#[derive(Parser)]
#[command(name = "fringeview", version, args_conflicts_with_subcommands = true)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("paths", |with| with.requires("files")))]
#[command(mut_arg("crack_ids", |ids| ids.requires("files")))]
struct Arguments {
    /// Result files to open in the window
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    companions: flags::Companions,

    /// A view that the window saved, to open the file with
    #[arg(long, value_name = "FILE.toml", requires = "files")]
    view_file: Option<PathBuf>,

    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    Info(info::Info),
    Values(values::Values),
    Range(range::Range),
    History(Box<history::History>),
    HotSpots(hot_spots::HotSpots),
    Check(check::Check),
    Forces(forces::Forces),
    Parts(parts::Parts),
    Line(Box<line::Line>),
    Integrate(integrate::Integrate),
    Streamlines(streamlines::Streamlines),
    Modes(modes::Modes),
    Render(Box<render::Render>),
    Report(report::Report),
    Export(Box<export::Export>),
    #[command(hide = true)]
    Cells(cells::Cells),
    #[command(hide = true)]
    TimeFrames(Box<time_frames::TimeFrames>),
    Demo(demo::Demo),
    InstallDesktop(install_desktop::InstallDesktop),
    #[cfg(not(windows))]
    #[command(hide = true)]
    PackageFiles(package_files::PackageFiles),
}

impl Command {
    fn writes_files(&self) -> bool {
        match self {
            Self::History(history) => history.output.is_some(),
            Self::Line(line) => line.output.is_some(),
            Self::Render(_)
            | Self::Report(_)
            | Self::Export(_)
            | Self::Demo(_)
            | Self::InstallDesktop(_) => true,
            #[cfg(not(windows))]
            Self::PackageFiles(_) => true,
            Self::Info(_)
            | Self::Values(_)
            | Self::Range(_)
            | Self::HotSpots(_)
            | Self::Check(_)
            | Self::Forces(_)
            | Self::Parts(_)
            | Self::Integrate(_)
            | Self::Streamlines(_)
            | Self::Modes(_)
            | Self::Cells(_)
            | Self::TimeFrames(_) => false,
        }
    }
}

pub(crate) fn run() -> ExitCode {
    crate::diagnostics::start_log();
    #[cfg(feature = "erf")]
    if let Some(served) = hdf5_helper::serve_or_appoint() {
        return ExitCode::from(report(served.map_err(Failure::Output)));
    }
    #[cfg(unix)]
    if let Some(status) = thumbnailer::serve() {
        return status;
    }
    #[cfg(windows)]
    crate::desktop::console::attach();
    let arguments = parse_arguments();
    crate::process::prepare(arguments.command.is_some() || !ui::has_display());
    let outcome = match arguments.command {
        Some(Command::Demo(demo)) if demo.opens_window() => {
            ui::run(Some(Subject::Demo), None).map_err(Failure::Error)
        }
        Some(command) => run_command(command),
        None => open_window(arguments).map_err(Failure::Error),
    };
    ExitCode::from(report(outcome))
}

/// A refusal quotes the argument, which may be any file's name.
fn parse_arguments() -> Arguments {
    Arguments::try_parse().unwrap_or_else(|refusal| {
        let words = std::env::args_os().map(|word| printable(&word.to_string_lossy()).into_owned());
        Arguments::try_parse_from(words)
            .err()
            .unwrap_or(refusal)
            .exit()
    })
}

fn open_window(arguments: Arguments) -> Result<(), Error> {
    let Arguments {
        files,
        companions,
        view_file,
        ..
    } = arguments;
    #[cfg(windows)]
    crate::desktop::console::part_from_explorer(
        files.iter().chain(&companions.paths).chain(&view_file),
    );
    let subject = Subject::of_files(files).map(|subject| {
        subject
            .with_companions(companions.paths)
            .with_crack_ids(companions.crack_ids)
    });
    ui::run(
        subject,
        view_file
            .as_deref()
            .map(crate::view_file::load)
            .transpose()?,
    )
}

fn run_command(command: Command) -> Outcome {
    let progress = &job::cancelled_by_signals(command.writes_files());
    // An attachment is a file in its own right, so a redirection gets its very bytes.
    let is_attachment = matches!(&command, Command::Info(info) if info.print.is_some());
    let stdout: Box<dyn Write + Send> = if is_attachment && !io::stdout().is_terminal() {
        Box::new(io::stdout())
    } else {
        Box::new(Printable(io::stdout()))
    };
    let out = &mut io::BufWriter::new(stdout);
    let outcome = match command {
        Command::Info(info) => info.run(progress, out),
        Command::Values(values) => values.run(progress, out),
        Command::Range(range) => range.run(progress, out),
        Command::History(history) => history.run(progress, out),
        Command::HotSpots(hot_spots) => hot_spots.run(progress, out),
        Command::Check(check) => check.run(progress, out),
        Command::Forces(forces) => forces.run(progress, out),
        Command::Parts(parts) => parts.run(progress, out),
        Command::Line(line) => line.run(progress, out),
        Command::Integrate(integrate) => integrate.run(progress, out),
        Command::Streamlines(streamlines) => streamlines.run(progress, out),
        Command::Modes(modes) => modes.run(progress, out),
        Command::Render(render) => render.run(progress),
        Command::Report(report) => report.run(progress),
        Command::Demo(demo) => demo.run(progress, out),
        Command::InstallDesktop(install) => install.run(out),
        #[cfg(not(windows))]
        Command::PackageFiles(files) => files.run(),
        Command::Cells(cells) => cells.run(progress, out),
        Command::TimeFrames(time_frames) => time_frames.run(progress, out),
        Command::Export(export) => export.run(progress),
    };
    outcome.and(out.flush().map_err(Failure::Output))
}
