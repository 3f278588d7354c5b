//! The flags that keep or leave out elements, for pictures and tables alike.

use clap::Args;
use fringeview_analysis::Blanking;
use fringeview_model::{EntitySet, Error, Model, Result};
use fringeview_reading::check_names_some;
use fringeview_view::Settings;
use glam::DVec3;

use super::numbers::two_points;

#[derive(Args)]
pub(in crate::cli) struct BlankingFlags {
    /// Keep only these elements, as in 100..200,305 or shell:7..9; may be repeated
    #[arg(long, value_name = "IDS", allow_hyphen_values = true, value_parser = elements)]
    elements: Vec<EntitySet>,
    /// Leave out these elements; may be repeated
    #[arg(long, value_name = "IDS", allow_hyphen_values = true, value_parser = elements)]
    blank: Vec<EntitySet>,
    /// Keep the elements whose undeformed centre is inside
    #[arg(long = "box", value_name = "X0,Y0,Z0:X1,Y1,Z1", value_parser = corners)]
    #[arg(allow_hyphen_values = true)]
    within: Option<[DVec3; 2]>,
}

impl BlankingFlags {
    pub fn is_given(&self) -> bool {
        !self.elements.is_empty() || !self.blank.is_empty() || self.within.is_some()
    }

    /// Changes only what a flag names. Fails on a list that names no element of the model.
    pub fn apply(&self, model: &Model, blanking: &mut Blanking) -> Result<()> {
        for (flag, sets) in [("elements", &self.elements), ("blank", &self.blank)] {
            for set in sets {
                check_names_some(model, set, &format!("--{flag}"))?;
            }
        }
        if let Some(only) = self
            .elements
            .iter()
            .cloned()
            .reduce(|all, set| all.union(&set))
        {
            blanking.only = Some(only);
        }
        blanking.blanked = self
            .blank
            .iter()
            .fold(blanking.blanked.clone(), |all, set| all.union(set));
        blanking.within = self.within.or(blanking.within);
        Ok(())
    }
}

#[derive(Args)]
pub(in crate::cli) struct SetFlag {
    /// Keep only the elements of one of the view file's named sets
    #[arg(
        long,
        value_name = "NAME",
        requires = "view_file",
        conflicts_with = "elements"
    )]
    set: Option<String>,
}

impl SetFlag {
    pub fn apply(&self, settings: &mut Settings) -> Result<()> {
        let Some(name) = &self.set else {
            return Ok(());
        };
        let set = settings
            .sets
            .get(name)
            .ok_or_else(|| Error::unknown("set", name, settings.sets.keys()))?;
        if set.has_nodes() {
            return Err(Error::request(format!(
                "the set \"{name}\" is of nodes, and --set keeps elements"
            )));
        }
        settings.blanking.only = Some(set.clone());
        Ok(())
    }
}

fn elements(text: &str) -> Result<EntitySet, String> {
    let set: EntitySet = text.parse()?;
    if set.has_nodes() {
        Err("expected elements, not nodes".into())
    } else {
        Ok(set)
    }
}

fn corners(text: &str) -> Result<[DVec3; 2], &'static str> {
    let [one, other] =
        two_points(text).or(Err("expected two opposite corners, as X0,Y0,Z0:X1,Y1,Z1"))?;
    Ok([one.min(other), one.max(other)])
}
