//! The numbers that say what a chunk holds.

pub const SIGNATURE: u32 = 0x0046_4542;

pub const HEADER: u32 = 0x0101_0000;
pub const VERSION: u32 = 0x0101_0001;
pub const MOST_FACET_NODES: u32 = 0x0101_0003;
pub const COMPRESSION: u32 = 0x0101_0004;
pub const UNIT_SYSTEM: u32 = 0x0101_0007;

pub const DICTIONARY: u32 = 0x0102_0000;
pub const ITEM: u32 = 0x0102_0001;
pub const ITEM_TYPE: u32 = 0x0102_0002;
pub const ITEM_FORMAT: u32 = 0x0102_0003;
pub const ITEM_NAME: u32 = 0x0102_0004;
pub const ARRAY_SIZE: u32 = 0x0102_0005;
pub const ARRAY_NAME: u32 = 0x0102_0006;
pub const ITEM_UNIT: u32 = 0x0102_0007;

pub const MATERIALS: u32 = 0x0103_0000;
pub const MATERIAL: u32 = 0x0103_0001;
pub const PARTS: u32 = 0x0104_5000;
pub const PART: u32 = 0x0104_5100;

pub const MESH: u32 = 0x0104_0000;
pub const NODES: u32 = 0x0104_1000;
pub const BARE_COORDINATES: u32 = 0x0104_1001;
pub const NODE_HEADER: u32 = 0x0104_1100;
pub const NODE_COUNT: u32 = 0x0104_1101;
pub const DIMENSIONS: u32 = 0x0104_1102;
pub const NODE_RECORDS: u32 = 0x0104_1200;

pub const OBJECTS: u32 = 0x0105_0000;
pub const OBJECT_ID: u32 = 0x0105_0001;
pub const OBJECT_NAME: u32 = 0x0105_0002;
pub const OBJECT_POSITION: u32 = 0x0105_0004;
pub const OBJECT_ROTATION: u32 = 0x0105_0005;
pub const OBJECT_DATA: u32 = 0x0105_0006;
pub const POINT_OBJECT: u32 = 0x0105_1000;
pub const LINE_OBJECT: u32 = 0x0105_2000;
pub const LINE_ENDS: u32 = 0x0105_2001;

pub const STATE: u32 = 0x0200_0000;
pub const STATE_HEADER: u32 = 0x0201_0000;
pub const TIME: u32 = 0x0201_0002;
pub const STATUS: u32 = 0x0201_0003;
pub const DATA: u32 = 0x0202_0000;
pub const VARIABLE: u32 = 0x0202_0001;
pub const VARIABLE_NUMBER: u32 = 0x0202_0002;
pub const VARIABLE_DATA: u32 = 0x0202_0003;
pub const MESH_STATE: u32 = 0x0203_0000;
pub const ELEMENT_FLAGS: u32 = 0x0203_0001;
pub const OBJECT_STATES: u32 = 0x0204_0000;

pub const DOMAIN_TYPE: u32 = 0x0104_2102;
pub const DOMAIN_PART: u32 = 0x0104_2103;

/// A section of the mesh whose entries each have a header and a list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Section {
    pub tag: u32,
    pub noun: &'static str,
    pub name: u32,
    pub count: u32,
}

impl Section {
    pub const fn entry(self) -> u32 {
        self.tag + 0x100
    }

    pub const fn header(self) -> u32 {
        self.tag + 0x101
    }

    pub const fn most_nodes(self) -> u32 {
        self.tag + 0x105
    }

    pub const fn list(self) -> u32 {
        self.tag + 0x200
    }

    pub const fn record(self) -> u32 {
        self.tag + 0x201
    }
}

pub const DOMAINS: Section = Section {
    tag: 0x0104_2000,
    noun: "domain",
    name: 0x0103_2105,
    count: 0x0103_2104,
};
pub const SURFACES: Section = Section {
    tag: 0x0104_3000,
    noun: "surface",
    name: 0x0104_3104,
    count: 0x0104_3103,
};
pub const NODE_SETS: Section = Section {
    tag: 0x0104_4000,
    noun: "node set",
    name: 0x0104_4103,
    count: 0x0104_4104,
};
pub const ELEMENT_SETS: Section = Section {
    tag: 0x0104_6000,
    noun: "element set",
    name: 0x0104_6103,
    count: 0x0104_6104,
};
pub const FACET_SETS: Section = Section {
    tag: 0x0104_7000,
    noun: "facet set",
    name: 0x0104_7103,
    count: 0x0104_7104,
};
pub const EDGES: Section = Section {
    tag: 0x0104_8000,
    noun: "edge",
    name: 0x0104_8104,
    count: 0x0104_8103,
};
