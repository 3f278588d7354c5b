//! Finds the sections of a root file, and reads those that describe what else the states hold.

use fringeview_model::Result;

use crate::lsdyna::domains::Header;
use crate::lsdyna::files::cursor::{Cursor, END_MARKER, MOST_ENTITIES};
use crate::lsdyna::header::control::{Class, Control, PerClass, word};
use crate::lsdyna::mesh::higher_order::{self, NodeList, PointPart};
use crate::lsdyna::mesh::packing::Packing;
use crate::lsdyna::mesh::road::Road;
use crate::lsdyna::particles::{Airbags, Sph, Spheres};
use crate::lsdyna::state::rigid::RigidBodies;

const RIGID_MATERIAL: i64 = 20;

pub(crate) struct Sections<'a> {
    pub point_parts: Vec<PointPart>,
    /// Says for each part whether states leave out its shells. It is empty where none are left out.
    pub rigid_parts: Vec<bool>,
    pub coordinates: Cursor<'a>,
    pub packing: Option<Packing>,
    connectivity: PerClass<Cursor<'a>>,
    pub ids: Cursor<'a>,
    pub rigid_bodies: Option<RigidBodies>,
    pub sph: Option<Sph>,
    pub spheres: Vec<Spheres>,
    pub airbags: Option<Airbags>,
    pub road: Option<Road>,
    pub extra_nodes: Vec<NodeList>,
    /// The error says why the multi-solver domains cannot be decoded.
    pub domains: Result<Vec<Header<'a>>>,
    /// Says where the mesh ends.
    pub end: Cursor<'a>,
    pub warnings: Vec<String>,
}

impl<'a> Sections<'a> {
    /// `cursor` is where the control words end.
    pub fn find(mut cursor: Cursor<'a>, control: &Control) -> Result<Self> {
        let cursor = &mut cursor;
        let (code, mut warnings) = (control.word(word::NDIM), Vec::new());
        let is_history = control.signature.database() == "d3thdt";
        let is_plain = is_history || control.signature.is_interface();
        let point_parts = if is_plain {
            Vec::new()
        } else {
            higher_order::read_parts(cursor, control)?
        };
        // The manual lists material types only for 5 and 7, but the options that give 8 and 9
        // compress too.
        let lists_materials = matches!(code, 5 | 7)
            || code >= 8
                && cursor
                    .ahead(1)
                    .integer("")
                    .is_ok_and(|parts| parts > 0 && parts == control.parts as i64);
        let mut rigid_parts = if lists_materials {
            rigid_parts(cursor)?
        } else {
            Vec::new()
        };
        // A d3part has records for rigid shells even where its d3plot has none.
        if control.signature.database() == "d3part" {
            rigid_parts.clear();
        }
        cursor.skip(control.fluid_parts, "the list of fluid parts")?;
        let mut sph = None;
        if control.sph_particles > 0 {
            sph = Some(Sph::read_flags(cursor)?);
        }
        let mut spheres = Spheres::read_controls(cursor, control.des_version)?;
        let mut airbags = None;
        if control.airbags > 0 {
            airbags = Some(Airbags::read_control(cursor, control)?);
        }

        let coordinates =
            cursor.skip(control.dimensions * control.nodes, "the node coordinates")?;
        let packing = if code <= 3 {
            Packing::detect(*cursor, control)?
        } else {
            None
        };
        let mut connectivity = PerClass::all(*cursor);
        for class in Class::RECORD_ORDER {
            let words = control.elements(class).count * Packing::words(packing, class);
            connectivity[class] = cursor.skip(words, &format!("the {} elements", class.name()))?;
        }
        let ids = cursor.skip(control.id_words, "the user ids")?;
        // The manual puts the domains after the ids, but does not say whether before the lists that
        // follow them.
        let early_domains = Header::read_all(cursor, control).ok();
        let mut rigid_bodies = None;
        if code >= 8 {
            rigid_bodies = Some(RigidBodies::read(cursor, control.nodes)?);
        }
        cursor.skip(2 * control.adapted_pairs, "the list of adapted elements")?;
        if let Some(sph) = &mut sph {
            // The manual gives a time history database no such list.
            let listed = sph.read_list(cursor, control);
            if !is_history {
                listed?;
            }
        }
        for block in &mut spheres {
            block.read_geometry(cursor)?;
        }
        if let Some(airbags) = &mut airbags {
            airbags.read_bags(cursor, control.airbags)?;
        }
        let road = match code {
            6 | 7 => Some(Road::read(cursor, control)?),
            // The manual says both that 9 has roads and that it has less rigid-body data.
            8 | 9 => Road::read(cursor, control).ok(),
            _ => None,
        };
        let (extra_nodes, whole) = higher_order::read_lists(cursor, control)?;
        if !whole {
            warnings.push(
                "some higher-order elements are drawn through their corners: their other \
                 nodes are not listed as the manual says"
                    .into(),
            );
        }
        let domains = early_domains.map_or_else(|| Header::read_all(cursor, control), Ok);
        if !whole || control.domains > 0 {
            skip_to_marker(cursor)?;
        }
        Ok(Self {
            point_parts,
            rigid_parts,
            coordinates,
            packing,
            connectivity,
            ids,
            rigid_bodies,
            sph,
            spheres,
            airbags,
            road,
            extra_nodes,
            domains,
            end: *cursor,
            warnings,
        })
    }

    /// Returns whether there is more than plain elements on plain nodes.
    pub fn has_additions(&self) -> bool {
        let has_particles =
            self.sph.is_some() || !self.spheres.is_empty() || self.airbags.is_some();
        let has_higher_order = !self.point_parts.is_empty() || !self.extra_nodes.is_empty();
        let has_domains = !self.domains.as_ref().is_ok_and(Vec::is_empty);
        has_particles
            || has_higher_order
            || has_domains
            || self.rigid_bodies.is_some()
            || self.road.is_some()
    }

    pub fn connectivity(&self, class: Class) -> Cursor<'a> {
        self.connectivity[class]
    }
}

fn rigid_parts(cursor: &mut Cursor) -> Result<Vec<bool>> {
    let what = "the material types";
    // The count of rigid shells is unreliable, so they are counted from their parts.
    cursor.skip(1, what)?;
    let parts = cursor.count(MOST_ENTITIES, what)?;
    Ok(cursor
        .integers(parts, what)?
        .into_iter()
        .map(|material| material == RIGID_MATERIAL)
        .collect())
}

fn skip_to_marker(cursor: &mut Cursor) -> Result<()> {
    let rest = cursor.peek(cursor.remaining())?;
    let marker = cursor
        .format
        .reals(&rest)
        .position(|word| word == END_MARKER);
    *cursor = cursor.ahead(marker.unwrap_or(cursor.remaining()));
    Ok(())
}
