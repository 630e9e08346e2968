//! The columns `id`, `label` and `cluster` of nodes that are numbered cluster by cluster.
//! Gain: 1.2× on writing an expansion, over the library's pages.

use std::ops::Range;

use fiberlift_io::Job;
use parquet::basic::{Compression, Encoding};
use parquet::errors::{ParquetError, Result};
use parquet::file::statistics::Statistics;
use parquet::schema::types::ColumnDescPtr;

use crate::pages::{Encoded, Pages, id_statistics, runs};

const ROWS_PER_PAGE: u64 = 16_384;
/// The library would shorten longer names in the statistics.
const LONGEST_NAME: usize = 64;

/// Those of the three columns that the file has, or none if these nodes have labels or another order.
pub(crate) fn encode(
    job: &Job,
    nodes: Range<u64>,
    columns: &[ColumnDescPtr],
) -> Result<Vec<Encoded>> {
    let network = job.network();
    if job.keeps_ids()
        || job.writing().only_attributes
        || job.is_scattered()
        || nodes.is_empty()
        || nodes.clone().any(|node| network.label(node).is_some())
    {
        return Ok(Vec::new());
    }
    let (mut names, mut lengths, mut previous) = (Vec::new(), Vec::new(), None);
    for (cluster, run) in job.cluster_runs(nodes.clone()) {
        let name = network.quotient().name(cluster);
        if previous.replace(cluster) >= Some(cluster) || name.len() > LONGEST_NAME {
            return Ok(Vec::new());
        }
        names.push(name.to_string());
        lengths.push((run.end - run.start) as u32);
    }
    let mut dictionary = Vec::new();
    names.iter().for_each(|name| push_text(&mut dictionary, name));
    let ids = plain(nodes.clone(), |page, id| page.extend(id.to_le_bytes()))?;
    let labels = plain(nodes.clone(), |page, id| push_text(page, itoa::Buffer::new().format(id)))?;
    let mut encoded = vec![
        ids.finish(
            &columns[0],
            Compression::SNAPPY,
            id_statistics(Some((nodes.start, nodes.end - 1))),
        )?,
        labels.finish(
            &columns[1],
            Compression::SNAPPY,
            text_statistics(&outermost_labels(nodes)),
        )?,
    ];
    if !job.is_partitioned() {
        encoded.push(runs(&columns[2], &dictionary, &lengths, text_statistics(&names))?);
    }
    Ok(encoded)
}

/// `push` adds the value for the id of a node.
fn plain(nodes: Range<u64>, push: impl Fn(&mut Vec<u8>, u64)) -> Result<Pages> {
    let (mut pages, mut page, mut snappy) =
        (Pages::default(), Vec::new(), snap::raw::Encoder::new());
    for first in nodes.clone().step_by(ROWS_PER_PAGE as usize) {
        let end = nodes.end.min(first + ROWS_PER_PAGE);
        page.clear();
        (first..end).for_each(|node| push(&mut page, node + 1));
        let compressed =
            snappy.compress_vec(&page).map_err(|error| ParquetError::External(error.into()))?;
        pages.add_data(compressed, page.len(), (end - first) as usize, Encoding::PLAIN)?;
    }
    Ok(pages)
}

#[inline]
fn push_text(page: &mut Vec<u8>, text: &str) {
    page.extend((text.len() as u32).to_le_bytes());
    page.extend(text.as_bytes());
}

/// The first and last labels of each length, among which are the least and the greatest as text.
fn outermost_labels(nodes: Range<u64>) -> Vec<String> {
    let ids = nodes.start + 1..=nodes.end;
    let borders =
        (1..=u64::MAX.ilog10()).flat_map(|digits| [10u64.pow(digits) - 1, 10u64.pow(digits)]);
    borders
        .chain([*ids.start(), *ids.end()])
        .filter(|id| ids.contains(id))
        .map(|id| id.to_string())
        .collect()
}

fn text_statistics(texts: &[String]) -> Statistics {
    let [least, most] =
        [texts.iter().min(), texts.iter().max()].map(|text| text.map(|text| text.as_str().into()));
    Statistics::byte_array(least, most, None, Some(0), false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bounds_of_labels_are_those_of_all() {
        let ends = [0, 1, 8, 9, 10, 19, 98, 99, 100, 101, 950, 1200];
        for nodes in ends.into_iter().flat_map(|start| ends.map(|end| start..end)) {
            let all: Vec<String> = nodes.clone().map(|node| (node + 1).to_string()).collect();
            assert_eq!(text_statistics(&outermost_labels(nodes)), text_statistics(&all));
        }
    }
}
