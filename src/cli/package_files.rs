//! `fringeview package-files`, hidden: what a package puts in `/usr/share`.

use std::path::PathBuf;
use std::{fs, io};

use clap::{Args, CommandFactory};
use clap_complete::Shell;
use fringeview_model::Error;

use super::outcome::Outcome;
use crate::cli::Arguments;
use crate::desktop;

const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions/fringeview"),
    (Shell::Fish, "fish/vendor_completions.d/fringeview.fish"),
    (Shell::Zsh, "zsh/vendor-completions/_fringeview"),
];

/// Write the desktop files, the AppStream data, the manual pages and the shell completions
#[derive(Args)]
pub(super) struct PackageFiles {
    /// The package's share folder
    folder: PathBuf,
}

impl PackageFiles {
    pub fn run(&self) -> Outcome {
        Ok(self
            .write_all()
            .map_err(|cause| Error::io(&self.folder, cause))?)
    }

    fn write_all(&self) -> io::Result<()> {
        for (name, text) in desktop::package_files() {
            self.write(name, text.as_bytes())?;
        }
        for (shell, name) in COMPLETIONS {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut public_commands(), "fringeview", &mut script);
            self.write(name, &script)?;
        }
        let pages = self.folder.join("man/man1");
        fs::create_dir_all(&pages)?;
        clap_mangen::generate_to(Arguments::command(), pages)
    }

    fn write(&self, name: &str, contents: &[u8]) -> io::Result<()> {
        let path = self.folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(&path))?;
        fs::write(path, contents)
    }
}

/// Completions would offer the hidden commands too.
fn public_commands() -> clap::Command {
    let all = Arguments::command();
    let public = all
        .get_subcommands()
        .filter(|command| !command.is_hide_set())
        .cloned();
    clap::Command::new("fringeview")
        .version(env!("CARGO_PKG_VERSION"))
        .args(all.get_arguments())
        .subcommands(public)
}
