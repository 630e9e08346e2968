//! A column of one row group, built from pages that are encoded here.
//!
//! The library's writer looks at every value, for a dictionary, statistics and a general
//! compressor. That takes most of the time, and is needless where the values are known.

use bytes::Bytes;
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::Statistics;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;

use crate::snappy::push_varint;

const ZSTD_LEVEL: i32 = 1;

/// A column of one row group, ready to be appended to the file.
pub(crate) struct Encoded {
    pub(crate) bytes: Bytes,
    pub(crate) summary: ColumnCloseResult,
}

/// `bounds` are the least and the greatest node, from 0.
pub(crate) fn id_statistics(bounds: Option<(u64, u64)>) -> Statistics {
    let (least, most) = bounds.map(|(least, most)| (least as i64 + 1, most as i64 + 1)).unzip();
    Statistics::int64(least, most, None, Some(0), false)
}

/// A column whose values come in runs. `dictionary` holds one plain value for each of the `lengths`.
pub(crate) fn runs(
    column: &ColumnDescPtr,
    dictionary: &[u8],
    lengths: &[u32],
    statistics: Statistics,
) -> Result<Encoded> {
    let width = (usize::BITS - lengths.len().saturating_sub(1).leading_zeros()).max(1) as usize;
    let (mut indices, mut rows) = (vec![width as u8], 0);
    for (index, &length) in lengths.iter().enumerate() {
        push_varint(&mut indices, u64::from(length) << 1);
        indices.extend(index.to_le_bytes().into_iter().take(width.div_ceil(8)));
        rows += length as usize;
    }
    let values = Page::DictionaryPage {
        buf: zstd::bulk::compress(dictionary, ZSTD_LEVEL)?.into(),
        num_values: lengths.len() as u32,
        encoding: Encoding::PLAIN,
        is_sorted: false,
    };
    let mut pages = Pages::default();
    pages.add(CompressedPage::new(values, dictionary.len()))?;
    pages.add_data(
        zstd::bulk::compress(&indices, ZSTD_LEVEL)?,
        indices.len(),
        rows,
        Encoding::RLE_DICTIONARY,
    )?;
    pages.finish(column, Compression::ZSTD(ZstdLevel::try_new(ZSTD_LEVEL)?), statistics)
}

/// The pages of one column so far.
#[derive(Default)]
pub(crate) struct Pages {
    bytes: Vec<u8>,
    rows: u64,
    plain_size: i64,
    first_data: Option<i64>,
    encodings: Vec<Encoding>,
}

impl Pages {
    /// No pages yet, in the memory of earlier ones.
    pub(crate) fn reusing(mut bytes: Vec<u8>) -> Self {
        bytes.clear();
        Self { bytes, ..Self::default() }
    }

    pub(crate) fn add_data(
        &mut self,
        compressed: Vec<u8>,
        plain_size: usize,
        rows: usize,
        encoding: Encoding,
    ) -> Result<()> {
        let page = Page::DataPage {
            buf: compressed.into(),
            num_values: rows as u32,
            encoding,
            def_level_encoding: Encoding::RLE,
            rep_level_encoding: Encoding::RLE,
            statistics: None,
        };
        self.add(CompressedPage::new(page, plain_size))
    }

    fn add(&mut self, page: CompressedPage) -> Result<()> {
        let (is_data, start) = (page.compressed_page().is_data_page(), self.bytes.len() as i64);
        self.encodings.push(page.encoding());
        let mut sink = TrackedWrite::new(&mut self.bytes);
        let written = SerializedPageWriter::new(&mut sink).write_page(page)?;
        sink.into_inner()?;
        self.plain_size += written.uncompressed_size as i64;
        if is_data {
            self.rows += u64::from(written.num_values);
            self.first_data.get_or_insert(start);
        }
        Ok(())
    }

    pub(crate) fn finish(
        self,
        column: &ColumnDescPtr,
        codec: Compression,
        statistics: Statistics,
    ) -> Result<Encoded> {
        let Self { bytes, rows, plain_size, first_data, mut encodings } = self;
        encodings.push(Encoding::RLE);
        let first_data = first_data.unwrap_or(0);
        let metadata = ColumnChunkMetaData::builder(column.clone())
            .set_compression(codec)
            .set_encodings(encodings)
            .set_num_values(rows as i64)
            .set_total_compressed_size(bytes.len() as i64)
            .set_total_uncompressed_size(plain_size)
            .set_dictionary_page_offset((first_data > 0).then_some(0))
            .set_data_page_offset(first_data)
            .set_statistics(statistics)
            .build()?;
        let summary = ColumnCloseResult {
            bytes_written: bytes.len() as u64,
            rows_written: rows,
            metadata,
            bloom_filter: None,
            column_index: None,
            offset_index: None,
        };
        Ok(Encoded { bytes: bytes.into(), summary })
    }
}
