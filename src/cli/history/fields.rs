//! Every `--field` of the command. The flags that other commands share keep only one.

use clap::{ArgMatches, Args, Command, FromArgMatches};

/// It must be flattened before those flags, which take the values out of the matches.
pub(super) struct AllFields(pub Vec<String>);

impl FromArgMatches for AllFields {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        Ok(Self(
            matches
                .get_many("field")
                .into_iter()
                .flatten()
                .cloned()
                .collect(),
        ))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}

impl Args for AllFields {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}
