//! The view file's own types for the curves of a chart.

use std::collections::BTreeSet;

use fringeview_analysis::forces::{CuttingPlane, PlaneMotion};
use fringeview_analysis::signal::{Calculus, Taper};
use fringeview_analysis::{
    Averaging, Axes, Blanking, ComplexPart, DistanceComponent, FieldRequest, Layer, Owner,
    Statistic,
};
use fringeview_model::Entity;
use glam::DVec3;
use serde::{Deserialize, Serialize};

use super::keys::BlankingTable;
use super::spatial::{StoredSampling, unit_normal};
use super::values::Stored;
use crate::settings::{ForceComponent, ForceCut, Scope, Settings, Trace, TraceSource};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct StoredTrace {
    #[serde(default)]
    run: usize,
    filter: Option<u32>,
    calculus: Option<Calculus>,
    spectrum: Option<Taper>,
    #[serde(default)]
    right: bool,
    #[serde(default)]
    hidden: bool,
    #[serde(default)]
    injury: bool,
    source: StoredSource,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
enum StoredSource {
    History {
        of: StoredOwner,
        reading: StoredReading,
        group: Option<String>,
        #[serde(default)]
        blanking: BlankingTable,
    },
    File {
        owner: String,
        name: String,
        #[serde(default)]
        difference: bool,
    },
    Distance {
        ends: [Entity; 2],
        component: DistanceComponent,
        #[serde(default)]
        axes: Axes,
    },
    SectionForce {
        normal: DVec3,
        offset: f64,
        #[serde(default)]
        motion: StoredMotion,
        component: ForceComponent,
        parts: Option<BTreeSet<i64>>,
        group: Option<String>,
        #[serde(default)]
        blanking: BlankingTable,
    },
    Sampled {
        reading: StoredReading,
        at: StoredSampling,
        parts: Option<BTreeSet<i64>>,
        group: Option<String>,
        #[serde(default)]
        blanking: BlankingTable,
    },
    Formula {
        name: String,
        formula: String,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredOwner {
    Entity(Entity),
    ElementNode { element: Entity, node: i64 },
    Part { part: i64, statistic: Statistic },
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct StoredReading {
    field: String,
    component: Option<String>,
    layer: Layer,
    complex: ComplexPart,
    phase: f64,
    difference: bool,
    axes: Axes,
    averaging: Averaging,
}

impl From<FieldRequest> for StoredReading {
    fn from(request: FieldRequest) -> Self {
        let FieldRequest {
            field,
            component,
            layer,
            complex,
            phase,
            difference,
            axes,
            averaging,
            envelope: _,
        } = request;
        Self {
            field,
            component,
            layer,
            complex,
            phase,
            difference,
            axes,
            averaging,
        }
    }
}

impl From<StoredReading> for FieldRequest {
    fn from(reading: StoredReading) -> Self {
        Self {
            field: reading.field,
            component: reading.component,
            layer: reading.layer,
            complex: reading.complex,
            phase: reading.phase,
            difference: reading.difference,
            axes: reading.axes,
            averaging: reading.averaging,
            envelope: None,
        }
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(super) enum StoredMotion {
    #[default]
    Fixed,
    Nodes([Entity; 3]),
    Material,
}

impl Stored<PlaneMotion> for StoredMotion {
    fn store(motion: &PlaneMotion) -> Option<Self> {
        Some(match *motion {
            PlaneMotion::Fixed => Self::Fixed,
            PlaneMotion::Nodes(nodes) => Self::Nodes(nodes),
            PlaneMotion::Material => Self::Material,
        })
    }

    fn restore(self) -> PlaneMotion {
        match self {
            Self::Fixed => PlaneMotion::Fixed,
            Self::Nodes(nodes) => PlaneMotion::Nodes(nodes),
            Self::Material => PlaneMotion::Material,
        }
    }
}

impl Stored<Trace> for StoredTrace {
    fn store(trace: &Trace) -> Option<Self> {
        Some(Self {
            run: trace.run,
            filter: trace.filter,
            calculus: trace.calculus,
            spectrum: trace.spectrum,
            right: trace.is_on_right,
            hidden: trace.is_hidden,
            injury: trace.has_injury,
            source: StoredSource::of(trace.source.clone())?,
        })
    }

    fn restore(self) -> Trace {
        Trace {
            run: self.run,
            filter: self.filter,
            calculus: self.calculus,
            spectrum: self.spectrum,
            is_on_right: self.right,
            is_hidden: self.hidden,
            has_injury: self.injury,
            source: self.source.restore(),
        }
    }
}

fn stored_blanking(blanking: Blanking) -> BlankingTable {
    BlankingTable::of(&Settings {
        blanking,
        ..Settings::default()
    })
}

fn restored_blanking(table: BlankingTable) -> Blanking {
    let mut settings = Settings::default();
    table.apply(&mut settings);
    settings.blanking
}

impl StoredSource {
    fn of(source: TraceSource) -> Option<Self> {
        Some(match source {
            TraceSource::File {
                owner,
                name,
                difference,
            } => Self::File {
                owner,
                name,
                difference,
            },
            TraceSource::Formula { name, formula } => Self::Formula { name, formula },
            TraceSource::Distance {
                ends,
                component,
                axes,
            } => Self::Distance {
                ends,
                component,
                axes,
            },
            TraceSource::SectionForce { cut, component } => Self::SectionForce {
                normal: cut.plane.normal,
                offset: cut.plane.offset,
                motion: StoredMotion::store(&cut.plane.motion)?,
                component,
                parts: cut.scope.parts,
                group: cut.scope.group,
                blanking: stored_blanking(cut.scope.blanking),
            },
            TraceSource::Sampled { request, scope, at } => Self::Sampled {
                reading: request.into(),
                at: at.into(),
                parts: scope.parts,
                group: scope.group,
                blanking: stored_blanking(scope.blanking),
            },
            TraceSource::History {
                of,
                request,
                group,
                blanking,
            } => Self::History {
                of: match of {
                    Owner::Entity(entity) => StoredOwner::Entity(entity),
                    Owner::ElementNode { element, node } => {
                        StoredOwner::ElementNode { element, node }
                    }
                    Owner::Part { part, statistic } => StoredOwner::Part { part, statistic },
                },
                reading: request.into(),
                group,
                blanking: stored_blanking(blanking),
            },
        })
    }

    fn restore(self) -> TraceSource {
        match self {
            Self::File {
                owner,
                name,
                difference,
            } => TraceSource::File {
                owner,
                name,
                difference,
            },
            Self::Formula { name, formula } => TraceSource::Formula { name, formula },
            Self::Distance {
                ends,
                component,
                axes,
            } => TraceSource::Distance {
                ends,
                component,
                axes,
            },
            Self::SectionForce {
                normal,
                offset,
                motion,
                component,
                parts,
                group,
                blanking,
            } => TraceSource::SectionForce {
                cut: ForceCut {
                    plane: CuttingPlane {
                        normal: unit_normal(normal),
                        offset,
                        motion: motion.restore(),
                    },
                    scope: Scope {
                        parts,
                        group,
                        blanking: restored_blanking(blanking),
                    },
                },
                component,
            },
            Self::Sampled {
                reading,
                at,
                parts,
                group,
                blanking,
            } => TraceSource::Sampled {
                request: reading.into(),
                scope: Scope {
                    parts,
                    group,
                    blanking: restored_blanking(blanking),
                },
                at: at.into(),
            },
            Self::History {
                of,
                reading,
                group,
                blanking,
            } => TraceSource::History {
                of: match of {
                    StoredOwner::Entity(entity) => Owner::Entity(entity),
                    StoredOwner::ElementNode { element, node } => {
                        Owner::ElementNode { element, node }
                    }
                    StoredOwner::Part { part, statistic } => Owner::Part { part, statistic },
                },
                request: FieldRequest {
                    averaging: Averaging::None,
                    ..reading.into()
                },
                group,
                blanking: restored_blanking(blanking),
            },
        }
    }
}
