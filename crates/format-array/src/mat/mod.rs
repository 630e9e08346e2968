//! A file is a header and a run of elements: each a type, a length and that many bytes.

mod elements;
mod read;
mod write;

pub(crate) struct Mat;

const HEADER: usize = 128;

/// The types of elements.
mod tag {
    pub(super) const INT8: u32 = 1;
    pub(super) const UINT8: u32 = 2;
    pub(super) const INT32: u32 = 5;
    pub(super) const UINT32: u32 = 6;
    pub(super) const DOUBLE: u32 = 9;
    pub(super) const MATRIX: u32 = 14;
    pub(super) const COMPRESSED: u32 = 15;
    pub(super) const UTF8: u32 = 16;
    pub(super) const UTF16: u32 = 17;
}

/// The classes of arrays, and the flags beside them.
mod class {
    pub(super) const CELL: u32 = 1;
    pub(super) const STRUCT: u32 = 2;
    pub(super) const CHAR: u32 = 4;
    pub(super) const SPARSE: u32 = 5;
    pub(super) const DOUBLE: u32 = 6;
    pub(super) const UINT8: u32 = 9;
    pub(super) const UINT64: u32 = 15;
    pub(super) const OPAQUE: u32 = 17;
    pub(super) const LOGICAL_FLAG: u32 = 0x200;
    pub(super) const COMPLEX_FLAG: u32 = 0x800;
}
