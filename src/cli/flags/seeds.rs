//! The flags that say where streamlines start.

use clap::Args;
use fringeview_analysis::spatial::{SectionPlane, Seeds};
use glam::DVec3;

use super::numbers::two_points;
use super::{plane, point};

#[derive(Args)]
#[group(id = "seeds", multiple = true)]
pub(in crate::cli) struct SeedFlags {
    /// Start a line at this point; like the three below, it may be repeated
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = point)]
    seed: Vec<DVec3>,

    /// Start lines evenly from one point to another
    #[arg(long, value_name = "X,Y,Z:X,Y,Z", allow_hyphen_values = true, value_parser = two_points)]
    seed_line: Vec<[DVec3; 2]>,

    /// Start lines all over a plane, such as x=0
    #[arg(long, value_name = "PLANE", allow_hyphen_values = true, value_parser = plane)]
    seed_plane: Vec<SectionPlane>,

    /// Start lines all over a part, such as an inlet
    #[arg(
        long,
        value_name = "ID",
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    seed_part: Vec<i64>,
}

impl SeedFlags {
    /// Points come first, then lines, planes and parts.
    pub fn seeds(&self) -> Vec<Seeds> {
        let mut seeds: Vec<Seeds> = self.seed.iter().copied().map(Seeds::Point).collect();
        seeds.extend(self.seed_line.iter().copied().map(Seeds::Line));
        seeds.extend(self.seed_plane.iter().copied().map(Seeds::Plane));
        seeds.extend(self.seed_part.iter().copied().map(Seeds::Part));
        seeds
    }
}
