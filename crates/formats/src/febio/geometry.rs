//! One mesh: its nodes, a block for each domain, and an auxiliary block for each surface, facet set
//! and edge.

use std::collections::HashMap;
use std::sync::Arc;

use fringeview_model::{
    Block, Cells, ElementKind, ErrorKind, Ids, Membership, Mesh, Outline, Result, Shape,
};

use super::chunk::Chunk;
use super::dictionary::Header;
use super::parts::{OVERLAYS, Parts};
use super::tag::{self, Section};
use super::{element, sets};

const FIRST_VERSION_WITH_NODE_IDS: u32 = 0x33;

pub(super) struct Geometry {
    pub mesh: Arc<Mesh>,
    /// Lists the entries of each section in order, with `None` for one that is damaged.
    pub regions: HashMap<Section, Vec<Option<Region>>>,
    /// The elements of the domains, which come first.
    pub element_count: usize,
}

pub(super) struct Region {
    pub name: String,
    pub block: usize,
    /// How many values each item has room for, where there is one for each of its nodes.
    pub slots: usize,
}

impl Geometry {
    /// Damage outside the nodes and domains costs only the surface or set that it is in.
    pub fn read(
        chunk: Chunk,
        header: &Header,
        parts: &Parts,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (nodes, node_ids) = nodes(chunk.require(tag::NODES, "the list of nodes")?, header)?;
        let (mut blocks, mut domains) = (Vec::new(), Vec::new());
        for (block, entry) in chunk.entries(tag::DOMAINS)?.into_iter().enumerate() {
            let (shape, ids, nodes) = domain(entry)?;
            let kind = ElementKind::of_dimension(shape.outline.dimension());
            let part = Membership::All(parts.of_entry(tag::DOMAINS, block, entry)?);
            blocks.push(Block::new(
                kind,
                Cells::Uniform { shape, nodes },
                Ids::listed(ids),
                part,
            ));
            domains.push(Some(Region {
                name: entry.entry_name(tag::DOMAINS)?,
                block,
                slots: shape.node_count(),
            }));
        }
        let element_count = blocks.iter().map(|block| block.cells.len()).sum();
        // Facets have no ids of the user's, and must not be mistaken for elements.
        let ids = blocks
            .iter()
            .flat_map(|block| (0..block.cells.len()).map(|index| block.ids.get(index)));
        let mut next_id = ids.fold(0, i64::max) + 1;
        let mut regions = HashMap::from([(tag::DOMAINS, domains)]);
        for section in OVERLAYS {
            for (position, entry) in chunk.entries(section)?.into_iter().enumerate() {
                let dimension = if section == tag::EDGES { 1 } else { 2 };
                let cells = facets(entry, section, dimension, header, nodes.len());
                let cells = cells.map_err(|error| {
                    warnings.push(format!("{error}; the {} is left out", section.noun))
                });
                let slots = entry
                    .descend(&[section.header(), section.most_nodes()])?
                    .and_then(|it| it.words().next());
                let slots = slots.unwrap_or(header.most_facet_nodes) as usize;
                let region = Region {
                    name: entry.entry_name(section)?,
                    block: blocks.len(),
                    slots,
                };
                regions
                    .entry(section)
                    .or_default()
                    .push(cells.is_ok().then_some(region));
                let Ok(cells) = cells else { continue };
                let (ids, part) = (
                    Ids::From(next_id),
                    Membership::All(parts.of_entry(section, position, entry)?),
                );
                next_id += cells.len() as i64;
                blocks.push(Block {
                    auxiliary: true,
                    ..Block::new(ElementKind::of_dimension(dimension), cells, ids, part)
                });
            }
        }
        let mut mesh =
            Mesh::new(nodes, node_ids, blocks, parts.len()).map_err(|cause| chunk.error(cause))?;
        mesh.groups = sets::groups(chunk, &mesh, &regions, warnings)?;
        Ok(Self {
            mesh: Arc::new(mesh),
            regions,
            element_count,
        })
    }
}

fn nodes(section: Chunk, header: &Header) -> Result<(Vec<[f64; 3]>, Ids)> {
    if let Some(bare) = section.find(tag::BARE_COORDINATES)? {
        let mut nodes = vec![[0.0; 3]; bare.data.len() / 12];
        bare.expect_words(3 * nodes.len() as u64, "the coordinates")?;
        bare.format()
            .decode_reals(bare.data, nodes.as_flattened_mut(), |real| real);
        return Ok((nodes, Ids::From(1)));
    }
    let head = section.require(tag::NODE_HEADER, "the header of the nodes")?;
    let width = match head.optional_word(tag::DIMENSIONS)?.unwrap_or(3) {
        dimensions @ 1..=3 => 1 + dimensions as usize,
        dimensions => return Err(head.error(format!("nodes cannot have {dimensions} dimensions"))),
    };
    let list = section.require(tag::NODE_RECORDS, "the list of coordinates")?;
    list.expect_words(
        u64::from(head.word(tag::NODE_COUNT, "the number of nodes")?) * width as u64,
        "the nodes",
    )?;
    let (words, records) = (list.format(), list.data.chunks_exact(4 * width));
    let nodes = records
        .clone()
        .map(|record| [1, 2, 3].map(|at| words.real(record, at).unwrap_or(0.0)))
        .collect();
    if header.version < FIRST_VERSION_WITH_NODE_IDS {
        return Ok((nodes, Ids::From(1)));
    }
    Ok((
        nodes,
        Ids::listed(
            records
                .filter_map(|record| words.integer(record, 0))
                .collect(),
        ),
    ))
}

/// Calls `read` with each record of an entry, and checks their number against its header.
fn records(
    entry: Chunk,
    section: Section,
    mut read: impl FnMut(Chunk) -> Result<()>,
) -> Result<()> {
    let mut found = 0;
    for record in entry
        .find(section.list())?
        .into_iter()
        .flat_map(|list| list.all(section.record()))
    {
        read(record?)?;
        found += 1;
    }
    match entry
        .descend(&[section.header(), section.count])?
        .and_then(|count| count.words().next())
    {
        Some(count) if count != found => {
            Err(entry.error(format!("a {} of {count} items lists {found}", section.noun)))
        }
        _ => Ok(()),
    }
}

fn domain(entry: Chunk) -> Result<(Shape, Vec<i64>, Vec<u32>)> {
    let code = entry
        .require(tag::DOMAINS.header(), "a domain's header")?
        .word(tag::DOMAIN_TYPE, "an element type")?;
    let shape = *element::SHAPES.get(code as usize).ok_or_else(|| {
        entry
            .error(format!("element type {code} is unknown"))
            .with_kind(ErrorKind::Unsupported)
    })?;
    let (mut ids, mut nodes) = (Vec::new(), Vec::new());
    records(entry, tag::DOMAINS, |record| {
        record.expect_words(1 + shape.node_count() as u64, "an element")?;
        let (mut words, start) = (record.words(), nodes.len());
        ids.extend(words.next().map(|id| i64::from(id as i32)));
        nodes.extend(words);
        element::reorder(shape, &mut nodes[start..]);
        Ok(())
    })?;
    Ok((shape, ids, nodes))
}

fn facets(
    entry: Chunk,
    section: Section,
    dimension: usize,
    header: &Header,
    node_count: usize,
) -> Result<Cells> {
    let (mut shapes, mut starts, mut nodes) = (Vec::new(), vec![0], Vec::new());
    records(entry, section, |record| {
        let (mut words, start) = (record.words().skip(1), nodes.len());
        let count = if header.version == 1 {
            4
        } else {
            words.next().unwrap_or(0) as usize
        };
        let shape = element::of_size(dimension, count).filter(|_| count <= words.len());
        let mut shape =
            shape.ok_or_else(|| record.error(format!("a facet cannot have {count} nodes")))?;
        nodes.extend(words.take(count));
        if let Some(node) = nodes[start..]
            .iter()
            .find(|&&node| node as usize >= node_count)
        {
            return Err(record.error(format!(
                "a facet uses node {} of {node_count}",
                u64::from(*node) + 1
            )));
        }
        if header.version == 1 && nodes[start + 2] == nodes[start + 3] {
            shape = Shape::linear(Outline::Triangle);
            nodes.pop();
        }
        element::reorder(shape, &mut nodes[start..]);
        shapes.push(shape);
        starts.push(nodes.len() as u32);
        Ok(())
    })?;
    Ok(Cells::Mixed {
        shapes,
        starts,
        nodes,
    })
}
