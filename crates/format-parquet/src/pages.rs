//! The columns `src` and `dst`, encoded page by page.
//!
//! The library's writer would look every value up in a dictionary or a general compressor, which
//! takes most of the time. Here the pages follow from what is known: targets come in runs.

use bytes::Bytes;
use fiberlift_core::Edges;
use parquet::basic::{Compression, Encoding, ZstdLevel};
use parquet::column::page::{CompressedPage, Page, PageWriter};
use parquet::column::writer::ColumnCloseResult;
use parquet::errors::Result;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::statistics::Statistics;
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;

use crate::snappy::{compress_ids, push_varint};

const ZSTD_LEVEL: i32 = 1;

/// A column of one row group, ready to be appended to the file.
pub(crate) struct Encoded {
    pub(crate) bytes: Bytes,
    pub(crate) summary: ColumnCloseResult,
}

/// The two ends of the edges of one row group.
#[derive(Default)]
pub(crate) struct Ends {
    sources: Pages,
    source_bounds: Option<(u64, u64)>,
    /// Each target with its number of edges.
    runs: Vec<(u64, u32)>,
}

fn data_page(bytes: Vec<u8>, plain_size: usize, rows: usize, encoding: Encoding) -> CompressedPage {
    let page = Page::DataPage {
        buf: bytes.into(),
        num_values: rows as u32,
        encoding,
        def_level_encoding: Encoding::RLE,
        rep_level_encoding: Encoding::RLE,
        statistics: None,
    };
    CompressedPage::new(page, plain_size)
}

impl Ends {
    /// Adds the edges of one page.
    pub(crate) fn push(&mut self, edges: &Edges) -> Result<()> {
        let sources = edges.sources();
        let (mut least, mut most) = self.source_bounds.unwrap_or((u64::MAX, 0));
        for parents in edges.by_node() {
            if let Some((&first, &last)) = parents.sources.first().zip(parents.sources.last()) {
                (least, most) = (least.min(first), most.max(last));
                self.runs.push((parents.target, parents.sources.len() as u32));
            }
        }
        self.source_bounds = Some((least, most));
        self.sources.add(data_page(
            compress_ids(sources),
            8 * sources.len(),
            sources.len(),
            Encoding::PLAIN,
        ))
    }

    /// Takes out both columns, given their descriptions.
    pub(crate) fn finish(&mut self, columns: &[ColumnDescPtr]) -> Result<Vec<Encoded>> {
        let target_bounds =
            self.runs.first().zip(self.runs.last()).map(|(first, last)| (first.0, last.0));
        let zstd = Compression::ZSTD(ZstdLevel::try_new(ZSTD_LEVEL)?);
        let mut targets = Pages::default();
        self.target_pages()?.into_iter().try_for_each(|page| targets.add(page))?;
        // The next row group is about as large.
        let next = Pages {
            bytes: Vec::with_capacity(self.sources.bytes.len() * 9 / 8),
            ..Pages::default()
        };
        let sources = std::mem::replace(&mut self.sources, next);
        let encoded = vec![
            sources.finish(&columns[0], Compression::SNAPPY, self.source_bounds.take())?,
            targets.finish(&columns[1], zstd, target_bounds)?,
        ];
        self.runs.clear();
        Ok(encoded)
    }

    /// A dictionary of the targets, and one run of its index for each.
    fn target_pages(&self) -> Result<Vec<CompressedPage>> {
        let width =
            (usize::BITS - self.runs.len().saturating_sub(1).leading_zeros()).max(1) as usize;
        let (mut dictionary, mut indices, mut rows) =
            (Vec::with_capacity(8 * self.runs.len()), vec![width as u8], 0);
        for (index, &(target, count)) in self.runs.iter().enumerate() {
            dictionary.extend((target + 1).to_le_bytes());
            push_varint(&mut indices, u64::from(count) << 1);
            indices.extend(index.to_le_bytes().into_iter().take(width.div_ceil(8)));
            rows += count as usize;
        }
        let targets = Page::DictionaryPage {
            buf: zstd::bulk::compress(&dictionary, ZSTD_LEVEL)?.into(),
            num_values: self.runs.len() as u32,
            encoding: Encoding::PLAIN,
            is_sorted: false,
        };
        let runs = data_page(
            zstd::bulk::compress(&indices, ZSTD_LEVEL)?,
            indices.len(),
            rows,
            Encoding::RLE_DICTIONARY,
        );
        Ok(vec![CompressedPage::new(targets, dictionary.len()), runs])
    }
}

/// The pages of one column so far.
#[derive(Default)]
struct Pages {
    bytes: Vec<u8>,
    rows: u64,
    plain_size: i64,
    first_data: Option<i64>,
    encodings: Vec<Encoding>,
}

impl Pages {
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

    /// `bounds` are the least and the greatest node, from 0.
    fn finish(
        self,
        column: &ColumnDescPtr,
        codec: Compression,
        bounds: Option<(u64, u64)>,
    ) -> Result<Encoded> {
        let Self { bytes, rows, plain_size, first_data, mut encodings } = self;
        encodings.push(Encoding::RLE);
        let (least, most) = bounds.map(|(least, most)| (least as i64 + 1, most as i64 + 1)).unzip();
        let first_data = first_data.unwrap_or(0);
        let metadata = ColumnChunkMetaData::builder(column.clone())
            .set_compression(codec)
            .set_encodings(encodings)
            .set_num_values(rows as i64)
            .set_total_compressed_size(bytes.len() as i64)
            .set_total_uncompressed_size(plain_size)
            .set_dictionary_page_offset((first_data > 0).then_some(0))
            .set_data_page_offset(first_data)
            .set_statistics(Statistics::int64(least, most, None, Some(0), false))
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
