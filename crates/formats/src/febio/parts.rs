//! The parts of all of a file's meshes: its materials, then its surfaces, facet sets and edges.

use std::collections::HashMap;

use fringeview_model::{ErrorKind, Part, Result};

use super::chunk::Chunk;
use super::tag::{self, Section};

/// The sections whose items lie on elements.
pub(super) const OVERLAYS: [Section; 3] = [tag::SURFACES, tag::FACET_SETS, tag::EDGES];

#[derive(Default)]
pub(super) struct Parts {
    parts: Vec<Part>,
    materials: HashMap<i64, u32>,
    /// The key is the section, the position and the name.
    overlays: HashMap<(Section, usize, String), u32>,
}

impl Parts {
    /// Old files list their materials in the root, and new ones in each mesh.
    pub fn add_materials(&mut self, parent: Chunk) -> Result<()> {
        for (list, entry) in [(tag::MATERIALS, tag::MATERIAL), (tag::PARTS, tag::PART)] {
            for material in parent.listed(&[list], entry)? {
                self.add_material(
                    material.word(entry + 1, "a material's id")?,
                    material.text(entry + 2)?,
                );
            }
        }
        Ok(())
    }

    pub fn add_mesh(&mut self, mesh: Chunk) -> Result<()> {
        self.add_materials(mesh)?;
        for domain in mesh.entries(tag::DOMAINS)? {
            self.add_material(material_id(domain)?, domain.entry_name(tag::DOMAINS)?);
        }
        for section in OVERLAYS {
            for (position, entry) in mesh.entries(section)?.into_iter().enumerate() {
                let name = entry.entry_name(section)?;
                self.overlays
                    .entry((section, position, name.clone()))
                    .or_insert_with(|| {
                        let name = if name.is_empty() {
                            (position + 1).to_string()
                        } else {
                            name
                        };
                        self.parts.push(Part {
                            id: 0,
                            name: format!("{} {name}", section.noun),
                        });
                        self.parts.len() as u32 - 1
                    });
            }
        }
        Ok(())
    }

    fn add_material(&mut self, id: u32, name: String) {
        let id = i64::from(id as i32);
        self.materials.entry(id).or_insert_with(|| {
            self.parts.push(Part { id, name });
            self.parts.len() as u32 - 1
        });
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    /// The part of an entry of a mesh that was added.
    pub fn of_entry(&self, section: Section, position: usize, entry: Chunk) -> Result<u32> {
        let part = match section {
            tag::DOMAINS => self.materials.get(&i64::from(material_id(entry)? as i32)),
            _ => self
                .overlays
                .get(&(section, position, entry.entry_name(section)?)),
        };
        part.copied().ok_or_else(|| {
            entry
                .error("the file has changed since it was opened; open it again")
                .with_kind(ErrorKind::FileChanged)
        })
    }

    /// All parts, and the indices of the overlays, whose ids follow the highest material's.
    pub fn numbered(&self) -> (Vec<Part>, Vec<u32>) {
        let (mut parts, mut overlays) = (
            self.parts.clone(),
            self.overlays.values().copied().collect::<Vec<_>>(),
        );
        overlays.sort_unstable();
        let highest = self.materials.keys().copied().fold(0, i64::max);
        for (&part, id) in overlays.iter().zip(highest + 1..) {
            parts[part as usize].id = id;
        }
        (parts, overlays)
    }
}

fn material_id(domain: Chunk) -> Result<u32> {
    domain
        .require(tag::DOMAINS.header(), "a domain's header")?
        .word(tag::DOMAIN_PART, "a domain's material")
}
