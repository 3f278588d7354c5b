//! `fringeview install-desktop`: the launcher, the icon and the file types, for this user.

use std::io::Write;

use clap::Args;

use super::outcome::Outcome;
use crate::desktop;

const EXAMPLES: &str = "\
Examples:
  fringeview install-desktop           again after moving the program
  fringeview install-desktop --undo";

/// Add fringeview to this user's applications, and open result files by double-click
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct InstallDesktop {
    /// Remove what was added, and restore what was there
    #[arg(long)]
    undo: bool,
}

impl InstallDesktop {
    pub fn run(&self, out: &mut impl Write) -> Outcome {
        let done = if self.undo {
            desktop::uninstall()
        } else {
            desktop::install()
        }?;
        if done.is_empty() {
            writeln!(out, "Nothing was installed for this user")?;
        }
        Ok(done.iter().try_for_each(|line| writeln!(out, "{line}"))?)
    }
}
