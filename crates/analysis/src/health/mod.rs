//! Whether a run is sound. Each check gives a figure and says what that rests on; a limit then
//! makes it a verdict, so limits can change without reading anything again.

mod balances;
mod elements;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use fringeview_model::{Choice, Entity, Model, Progress, Result};

#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    strum::VariantArray,
    strum::IntoStaticStr,
    strum::EnumMessage,
    serde::Serialize,
    serde::Deserialize,
)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
pub enum Check {
    /// 1 if the solver stopped on an error, else 0
    ErrorTermination,
    /// The greatest gap between the total energy and what was put in, over the most put in
    EnergyChange,
    /// The greatest hourglass energy over the greatest internal energy
    HourglassRatio,
    /// The same for the worst part, of those with at least 1% of the internal energy
    PartHourglassRatio,
    /// The mass that scaling added, over the model's own
    AddedMass,
    /// The most negative contact energy over the greatest internal energy
    NegativeContactEnergy,
    /// How far the time step fell below its first value
    TimeStepDrop,
    /// How many elements are deleted at the end
    ErodedElements,
    /// How many nodes stretch a living element to ten times its size, or lose their place
    ShootingNodes,
}

impl Choice for Check {
    fn label(self) -> &'static str {
        match self {
            Self::ErrorTermination => "Termination",
            Self::EnergyChange => "Energy balance",
            Self::HourglassRatio => "Hourglass energy",
            Self::PartHourglassRatio => "Hourglass, worst part",
            Self::AddedMass => "Added mass",
            Self::NegativeContactEnergy => "Negative contact energy",
            Self::TimeStepDrop => "Drop of the time step",
            Self::ErodedElements => "Eroded elements",
            Self::ShootingNodes => "Shooting nodes",
        }
    }
}

impl Check {
    /// Whether its figure is a share, and no count.
    pub fn is_share(self) -> bool {
        !matches!(
            self,
            Self::ErrorTermination | Self::ErodedElements | Self::ShootingNodes
        )
    }

    pub fn usual_limit(self) -> f64 {
        match self {
            Self::EnergyChange
            | Self::HourglassRatio
            | Self::PartHourglassRatio
            | Self::NegativeContactEnergy => 0.1,
            Self::AddedMass => 0.05,
            Self::TimeStepDrop => 0.5,
            Self::ErrorTermination | Self::ErodedElements | Self::ShootingNodes => 0.0,
        }
    }

    pub fn limit(self, limits: &Limits) -> f64 {
        limits.get(&self).copied().unwrap_or(self.usual_limit())
    }
}

/// The limits that differ from the usual ones.
pub type Limits = BTreeMap<Check, f64>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Verdict {
    Pass,
    Fail,
    Unknown,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Finding {
    pub check: Check,
    pub value: Option<f64>,
    /// Whether a figure over the limit may be sound, for a reason that the files cannot show.
    pub may_be_explained: bool,
    /// It says what the figure rests on, or what is missing.
    pub basis: String,
    /// The labels of the curves that show it.
    pub curves: Vec<String>,
    /// The worst comes first.
    pub culprits: Vec<Culprit>,
}

/// A place that has a share in a finding.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Culprit {
    /// The part's id.
    pub part: Option<i64>,
    pub entity: Option<Entity>,
    pub time: Option<f64>,
    /// Its own figure, of the same kind as the finding's.
    pub value: Option<f64>,
    pub curves: Vec<String>,
}

impl Finding {
    fn new(check: Check, value: f64, basis: impl Into<String>) -> Self {
        Self {
            check,
            value: Some(value).filter(|value| !value.is_nan()),
            may_be_explained: false,
            basis: basis.into(),
            curves: Vec::new(),
            culprits: Vec::new(),
        }
    }

    fn unknown(check: Check, cause: impl Into<String>) -> Self {
        Self::new(check, f64::NAN, cause)
    }

    pub fn verdict(&self, limits: &Limits) -> Verdict {
        match self.value {
            Some(value) if value <= self.check.limit(limits) => Verdict::Pass,
            Some(_) if !self.may_be_explained => Verdict::Fail,
            _ => Verdict::Unknown,
        }
    }
}

/// Returns a finding for each check. One whose files cannot be read is unknown, and says why.
pub fn run_health(model: &Model, progress: &Progress) -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    for check in Check::all() {
        let found = match check {
            Check::ErrorTermination => Ok(termination(model)),
            Check::EnergyChange => balances::energy(model, progress),
            Check::HourglassRatio => balances::hourglass(model, progress),
            Check::PartHourglassRatio => balances::hourglass_of_parts(model, progress),
            Check::AddedMass => balances::added_mass(model, progress),
            Check::NegativeContactEnergy => balances::contact_energy(model, progress),
            Check::TimeStepDrop => balances::time_step(model, progress),
            Check::ErodedElements => elements::erosion(model, progress),
            Check::ShootingNodes => elements::shooting_nodes(model, progress),
        };
        findings.push(match found {
            Ok(finding) => finding,
            Err(error) if error.is_cancelled() => return Err(error),
            Err(error) => Finding::unknown(check, error.to_string()),
        });
    }
    Ok(findings)
}

fn termination(model: &Model) -> Finding {
    let check = Check::ErrorTermination;
    let Some(ending) = model.ending() else {
        return Finding::unknown(check, "there is no messag or d3hsp beside the run");
    };
    let log = ending.log.file_name().unwrap_or_default().to_string_lossy();
    let (value, mut basis) = match ending.is_normal {
        Some(true) => (0.0, format!("{log} says that it ended normally")),
        Some(false) => (1.0, format!("{log} says that it ended on an error")),
        None => (
            f64::NAN,
            format!("{log} just stops: the job is running, or was killed"),
        ),
    };
    if !ending.cause.is_empty() {
        basis += &format!(": {}", ending.cause);
    }
    Finding::new(check, value, basis)
}
