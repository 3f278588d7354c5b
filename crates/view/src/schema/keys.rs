//! Every key of the view file, with its type there and the setting that it stands for.
//!
//! A released key keeps its name and its type for good. When a setting moves, only the path after
//! `=>` changes; when its type does, `values` gets a conversion.

use std::collections::{BTreeMap, BTreeSet};

use fringeview_analysis::health::Limits;
use fringeview_analysis::modes::Pairing;
use fringeview_analysis::signal::TimeUnit;
use fringeview_analysis::spatial::{Direction, GridSurface};
use fringeview_analysis::{Averaging, Axes, ComplexPart, Envelope, Layer};
use fringeview_model::{CrackStatus, Entity, EntitySet, UnitSystem};
use glam::{DQuat, DVec3};
use serde::{Deserialize, Serialize};

use super::spatial::{StoredCourse, StoredSeeds};
use super::traces::{StoredMotion, StoredTrace};
use super::values::{
    Stored, StoredDeformBy, StoredExpression, StoredLook, StoredPlane, StoredRange,
};
use crate::numbers::NumberFormat;
use crate::settings::{
    Along, ChartForm, ColourMap, Column, CrackColour, Effects, Note, Over, Rgb, SectionMode,
    Settings, Shading, StreamColour, Style,
};
use crate::units::Unit;

/// Defines TOML tables in which every key may be absent and no other is allowed.
macro_rules! tables {
    ($(
        $name:ident {
            $($key:ident: $type:ty => $($path:ident).+ $([$index:literal])?,)*
            $([$table:ident]: $table_type:ident,)*
        }
    )*) => {$(
        #[derive(Default, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
        pub(super) struct $name {
            $($key: Option<$type>,)*
            $($table: $table_type,)*
        }

        impl $name {
            pub fn of(settings: &Settings) -> Self {
                Self {
                    $($key: <$type>::store(&settings.$($path).+ $([$index])?),)*
                    $($table: $table_type::of(settings),)*
                }
            }

            pub fn apply(self, settings: &mut Settings) {
                $(if let Some(stored) = self.$key {
                    settings.$($path).+ $([$index])? = stored.restore();
                })*
                $(self.$table.apply(settings);)*
            }
        }
    )*};
}

tables! {
    TopTable {
        state: usize => state,
        time: f64 => saved_time,
        phase: f64 => phase,
        style: Style => style,
        run: usize => run,
        ghost: usize => ghost,
        play_range: [usize; 2] => play_range,
        iso_levels: Vec<f64> => iso_levels,
        iso_field: String => iso_field,
        iso_component: String => iso_component,
        grid_surfaces: Vec<GridSurface> => grid_surfaces,
        threshold: [f64; 2] => threshold,
        pins: Vec<Entity> => pins,
        measures: Vec<Vec<Entity>> => measures,
        expressions: Vec<StoredExpression> => expressions,
        sets: BTreeMap<String, EntitySet> => sets,
        looks: BTreeMap<String, StoredLook> => looks,
        limits: Limits => limits,
        [units]: UnitsTable,
        [drawing]: DrawingTable,
        [blanking]: BlankingTable,
        [fringe]: FringeTable,
        [colours]: ColoursTable,
        [parts]: PartsTable,
        [deformation]: DeformationTable,
        [labels]: LabelsTable,
        [camera]: CameraTable,
        [cracks]: CracksTable,
        [sections]: SectionsTable,
        [arrows]: ArrowsTable,
        [directions]: DirectionsTable,
        [streamlines]: StreamlinesTable,
        [probes]: ProbesTable,
        [integral]: IntegralTable,
        [mac]: MacTable,
        [copies]: CopiesTable,
        [plot]: PlotTable,
        [table]: ByPartTable,
    }
    UnitsTable {
        system: UnitSystem => units.system,
        shown: Vec<Unit> => units.shown,
    }
    DrawingTable {
        effects: Effects => drawing.effects,
        shading: Shading => drawing.shading,
        true_thickness: bool => drawing.true_thickness,
        beam_diameter: f64 => drawing.beam_diameter,
        point_size: f64 => drawing.point_size,
        least_point_size: f64 => drawing.least_point_size,
        transparent: bool => drawing.transparent,
    }
    BlankingTable {
        only: EntitySet => blanking.only,
        blanked: EntitySet => blanking.blanked,
        within: [DVec3; 2] => blanking.within,
    }
    FringeTable {
        field: String => fringe.field,
        component: String => fringe.component,
        layer: Layer => fringe.layer,
        complex: ComplexPart => fringe.complex,
        averaging: Averaging => fringe.averaging,
        envelope: Envelope => fringe.envelope,
        difference: bool => fringe.difference,
        axes: Axes => fringe.axes,
        range: StoredRange => fringe.range,
    }
    ColoursTable {
        map: ColourMap => colours.map,
        bands: usize => colours.bands,
        smooth: bool => colours.smooth,
        reversed: bool => colours.reversed,
        mark_outside: bool => colours.mark_outside,
        below: Rgb => colours.below,
        above: Rgb => colours.above,
        round_steps: bool => colours.round_steps,
        logarithmic: bool => colours.logarithmic,
        categories: bool => colours.categories,
        contours: bool => colours.contours,
        format: NumberFormat => colours.format,
        decimals: usize => colours.decimals,
        limits: Vec<f64> => colours.limits,
    }
    PartsTable {
        hidden: BTreeSet<i64> => parts.hidden,
        only: BTreeSet<i64> => parts.only,
        see_through: BTreeSet<i64> => parts.see_through,
        walls: BTreeSet<i64> => parts.walls,
        opacity: f64 => parts.opacity,
        explode: f64 => parts.explode,
        group: String => parts.group,
        deleted: bool => parts.deleted,
        colours: BTreeMap<i64, Rgb> => parts.colours,
    }
    DeformationTable {
        by: StoredDeformBy => deformation.by,
        scale: f64 => deformation.scale,
        follow: Vec<Entity> => deformation.follow,
        outline: bool => deformation.outline,
    }
    LabelsTable {
        title: bool => labels.title,
        legend: bool => labels.legend,
        extremes: bool => labels.extremes,
        triad: bool => labels.triad,
        node_numbers: bool => labels.node_numbers,
        own_title: String => labels.own_title,
        legend_title: String => labels.legend_title,
        notes: Vec<Note> => labels.notes,
    }
    CameraTable {
        orientation: DQuat => camera.orientation,
        focus: DVec3 => camera.focus,
        half_height: f64 => camera.half_height,
        perspective: bool => camera.perspective,
        region: [DVec3; 2] => camera.region,
    }
    CracksTable {
        shown: bool => cracks.shown,
        min_width: f64 => cracks.min_width,
        statuses: BTreeSet<CrackStatus> => cracks.statuses,
        colour: CrackColour => cracks.colour,
        line_width: f64 => cracks.line_width,
        widths: bool => cracks.widths,
    }
    SectionsTable {
        mode: SectionMode => sections.mode,
        slices: usize => sections.slices,
        spacing: f64 => sections.spacing,
        motion: StoredMotion => sections.motion,
        planes: Vec<StoredPlane> => sections.planes,
    }
    ArrowsTable {
        field: String => arrows.field,
        size: f64 => arrows.size,
    }
    DirectionsTable {
        field: String => directions.field,
        size: f64 => directions.size,
    }
    StreamlinesTable {
        field: String => streams.field,
        count: usize => streams.count,
        direction: Direction => streams.direction,
        length: f64 => streams.length,
        colour: StreamColour => streams.colour,
        on_slice: bool => streams.on_slice,
        seeds: Vec<StoredSeeds> => streams.seeds,
    }
    ProbesTable {
        points: Vec<DVec3> => probes.points,
        against: Along => probes.against,
        course: StoredCourse => probes.course,
    }
    IntegralTable {
        over: Over => integration.over,
        about: DVec3 => integration.about,
    }
    MacTable {
        shown: bool => mode_comparison.shown,
        other_run: bool => mode_comparison.with_other_run,
        pairing: Pairing => mode_comparison.pairing,
    }
    CopiesTable {
        mirror_x: f64 => copies.mirrors[0],
        mirror_y: f64 => copies.mirrors[1],
        mirror_z: f64 => copies.mirrors[2],
        periodic: bool => copies.periodic,
    }
    ByPartTable {
        shown: bool => table.shown,
        lowest: bool => table.seeks_lowest,
        sort: Column => table.sorted_by,
        sort_run: usize => table.sorted_run,
        reversed: bool => table.is_reversed,
    }
    PlotTable {
        shown: bool => plot.shown,
        title: String => plot.title,
        against: usize => plot.against,
        time_unit: TimeUnit => plot.time_unit,
        logarithmic_x: bool => plot.logarithmic[0],
        logarithmic_y: bool => plot.logarithmic[1],
        form: ChartForm => plot.form,
        decibels: bool => plot.decibels,
        peaks: bool => plot.marks_peaks,
        all_runs: bool => plot.has_all_runs,
        curves: Vec<StoredTrace> => plot.curves,
    }
}
