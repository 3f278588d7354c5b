//! A plane and its motion, as the user types them.

use fringeview_analysis::Axes;
use fringeview_analysis::forces::PlaneMotion;
use fringeview_analysis::spatial::SectionPlane;
use fringeview_view::Plane;
use glam::DVec3;

use crate::words::{finite, point};

#[derive(Clone)]
pub struct Section {
    pub normal: DVec3,
    pub offset: f64,
    /// `None` leaves it to the camera.
    pub keeps_above: Option<bool>,
}

impl Section {
    pub fn plane(&self, towards_viewer: DVec3) -> Plane {
        let Self {
            normal,
            offset,
            keeps_above,
        } = *self;
        match keeps_above {
            Some(flipped) => Plane {
                normal,
                offset,
                flipped,
            },
            None => Plane::facing(normal, offset, towards_viewer),
        }
    }
}

pub fn axis(name: &str) -> Option<usize> {
    ["x", "y", "z"]
        .iter()
        .position(|axis| axis.eq_ignore_ascii_case(name.trim()))
}

/// Parses the name of an axis, or three components.
fn direction(text: &str) -> Option<DVec3> {
    if let Some(axis) = axis(text) {
        return Some(DVec3::AXES[axis]);
    }
    let direction = point(text).ok()?;
    direction.length().is_normal().then_some(direction)
}

pub fn section(text: &str) -> Result<Section, &'static str> {
    const FORM: &str = "expected a plane such as y=13, x<0 or 1,1,0=5";
    let (normal, place) = text.split_once(['=', '<', '>']).ok_or(FORM)?;
    let normal = direction(normal).ok_or(FORM)?;
    Ok(Section {
        normal,
        offset: finite(place)? / normal.length(),
        keeps_above: (!text.contains('=')).then(|| text.contains('>')),
    })
}

/// Parses a plane that keeps no side.
pub fn plane(text: &str) -> Result<SectionPlane, &'static str> {
    match section(text) {
        Ok(Section {
            normal,
            offset,
            keeps_above: None,
        }) => Ok(SectionPlane {
            normal: normal.normalize(),
            offset,
        }),
        _ => Err("expected a plane such as x=100 or 1,1,0=5"),
    }
}

pub fn motion(text: &str) -> Result<PlaneMotion, &'static str> {
    match text.parse() {
        _ if text == "material" => Ok(PlaneMotion::Material),
        Ok(Axes::Nodes(nodes)) => Ok(PlaneMotion::Nodes(nodes)),
        _ => Err("expected material, or nodes:A,B,C"),
    }
}
