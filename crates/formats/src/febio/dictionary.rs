//! The header, and the variables that each state may hold.

use fringeview_model::{Column, ErrorKind, Field, Location, Precision, Result, ValueType};

use super::chunk::Chunk;
use super::{tag, units};

const NEWEST_VERSION: u32 = 0x35;
const LONGEST_ARRAY: u32 = 10_000;

pub(super) struct Header {
    pub version: u32,
    /// This applies where a surface does not give its own number.
    pub most_facet_nodes: u32,
    pub may_be_compressed: bool,
    pub unit_system: String,
}

impl Header {
    pub fn read(root: Chunk, warnings: &mut Vec<String>) -> Result<Self> {
        let header = root.require(tag::HEADER, "the header")?;
        let version = header.word(tag::VERSION, "the plot version")?;
        match version {
            1..=8 | 0x30..=NEWEST_VERSION => {}
            0x36..0x40 => {
                let cause = format!(
                    "plot version {version:#x} is newer than {NEWEST_VERSION:#x}, and is \
                     read as that"
                );
                warnings.push(header.error(cause).to_string());
            }
            _ => {
                return Err(header
                    .error(format!("plot version {version:#x} is unknown"))
                    .with_kind(ErrorKind::Unsupported));
            }
        }
        Ok(Self {
            version,
            most_facet_nodes: header.optional_word(tag::MOST_FACET_NODES)?.unwrap_or(4),
            may_be_compressed: header
                .optional_word(tag::COMPRESSION)?
                .is_some_and(|flag| flag != 0),
            unit_system: header.text(tag::UNIT_SYSTEM)?,
        })
    }
}

/// Says what a variable's regions are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Category {
    Global = 1,
    Material,
    Node,
    Domain,
    Surface,
    Edge,
}

impl Category {
    const ALL: [Self; 6] = [
        Self::Global,
        Self::Material,
        Self::Node,
        Self::Domain,
        Self::Surface,
        Self::Edge,
    ];

    fn dictionary_tag(self) -> u32 {
        tag::DICTIONARY + 0x1000 * self as u32
    }

    pub fn data_tag(self) -> u32 {
        tag::DATA + 0x100 * self as u32
    }

    pub fn section(self) -> Option<tag::Section> {
        match self {
            Self::Domain => Some(tag::DOMAINS),
            Self::Surface => Some(tag::SURFACES),
            Self::Edge => Some(tag::EDGES),
            _ => None,
        }
    }
}

/// Says what a region has one value for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Storage {
    /// Each of its nodes has a value, in the order in which its elements first use them.
    Node,
    Item,
    ItemNode,
    Region,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub category: Category,
    /// This counts from 1 within the category.
    pub number: u32,
    pub storage: Storage,
    pub field: Field,
    /// The numbers stored for one value.
    pub width: usize,
}

impl Variable {
    pub fn read(item: Chunk, category: Category, number: u32, header: &Header) -> Result<Self> {
        let name = item.text(tag::ITEM_NAME)?;
        // What follows the sign is the name that the user chose.
        let name = name
            .split_once('=')
            .map(|(_, alias)| alias.trim())
            .filter(|it| !it.is_empty())
            .unwrap_or(&name);
        let left_out = |cause: String| item.error(format!("\"{name}\" is left out: {cause}"));
        let (value_type, width) = match item.word(tag::ITEM_TYPE, "a variable's type")? {
            0 => (ValueType::Scalar, 1),
            1 => (ValueType::Vector, 3),
            2 => (ValueType::SymmetricTensor, 6),
            3 => (ValueType::SymmetricTensor, 3),
            4 => tuple(fourth_order_names()),
            5 => (ValueType::Tensor, 9),
            code @ (6 | 7) => match item.optional_word(tag::ARRAY_SIZE)?.unwrap_or(0) {
                size @ 1..=LONGEST_ARRAY => tuple(array_names(item, size as usize, code == 7)?),
                size => return Err(left_out(format!("it is an array of {size} entries"))),
            },
            code => return Err(left_out(format!("its type, {code}, is unknown"))),
        };
        let storage = match (
            category,
            item.word(tag::ITEM_FORMAT, "a variable's format")?,
        ) {
            (Category::Global | Category::Material, _) => Storage::Region,
            (Category::Node, _) | (_, 0) => Storage::Node,
            (_, 1) => Storage::Item,
            (_, 2) => Storage::ItemNode,
            (_, 3) => Storage::Region,
            (_, code) => return Err(left_out(format!("its storage format, {code}, is unknown"))),
        };
        let location = match storage {
            _ if category == Category::Node => Location::Node,
            Storage::Node | Storage::ItemNode => Location::ElementNode,
            Storage::Item | Storage::Region => Location::Element,
        };
        let unit = units::spell(&item.text(tag::ITEM_UNIT)?, &header.unit_system);
        let region = category.section().map(|section| section.noun);
        let field = Field {
            unit,
            total_of: region.filter(|_| storage == Storage::Region),
            ..Field::new(name, location, value_type, Precision::Single)
        };
        Ok(Self {
            category,
            number,
            storage,
            field,
            width,
        })
    }

    pub fn is_on_mesh(&self) -> bool {
        !matches!(self.category, Category::Global | Category::Material)
    }

    /// A diagonal tensor stores only its first three components.
    pub fn columns(&self) -> Vec<Column> {
        (0..self.field.components().len())
            .map(|at| {
                if at < self.width {
                    Column::At(at)
                } else {
                    Column::Zero
                }
            })
            .collect()
    }
}

/// A variable that cannot be understood costs only itself.
pub(super) fn variables(
    root: Chunk,
    header: &Header,
    warnings: &mut Vec<String>,
) -> Result<Vec<Variable>> {
    let mut variables = Vec::new();
    for category in Category::ALL {
        for (item, number) in root
            .listed(&[tag::DICTIONARY, category.dictionary_tag()], tag::ITEM)?
            .into_iter()
            .zip(1..)
        {
            match Variable::read(item, category, number, header) {
                Ok(variable) => variables.push(variable),
                Err(error) => warnings.push(error.to_string()),
            }
        }
    }
    Ok(variables)
}

fn tuple(names: Vec<String>) -> (ValueType, usize) {
    let width = names.len();
    (ValueType::Tuple(names), width)
}

/// The upper triangle of a 6 by 6 matrix, column by column.
fn fourth_order_names() -> Vec<String> {
    let pairs = ["xx", "yy", "zz", "xy", "yz", "xz"];
    (0..6)
        .flat_map(|column| (0..=column).map(move |row| [pairs[row], pairs[column]].concat()))
        .collect()
}

fn array_names(item: Chunk, size: usize, of_vectors: bool) -> Result<Vec<String>> {
    let mut names: Vec<String> = item
        .listed(&[], tag::ARRAY_NAME)?
        .into_iter()
        .map(Chunk::as_text)
        .collect();
    let distinct: std::collections::HashSet<&String> =
        names.iter().filter(|name| !name.is_empty()).collect();
    if (names.len(), distinct.len()) != (size, size) {
        names = (1..=size).map(|number| number.to_string()).collect();
    }
    if of_vectors {
        names = names
            .iter()
            .flat_map(|name| ["x", "y", "z"].map(|axis| format!("{name} {axis}")))
            .collect();
    }
    Ok(names)
}
