//! The names and colours that a file gives to the very clusters that are found in it.

use fiberlift_core::{Color, Network, Partition};
use fiberlift_io::{Clusters, Purpose, Reading, Shape, is_number};
use fiberlift_layout::own_colors;

use super::start::node_column;
use crate::context::Run;
use crate::{NetworkInput, Result};

impl Run<'_> {
    /// Whether the network's file is of a kind that gives its nodes colours.
    pub(crate) fn may_show_colors(&self, input: &NetworkInput, reading: &Reading) -> bool {
        let NetworkInput::Path(path) = input else { return false };
        let format = self.context.registry.format_of(path, Purpose::Network, reading);
        format.is_some_and(|format| format.shape == Shape::Document && format.exporter.is_some())
    }
}

/// Numbers are no names: the clusters keep their own.
pub(crate) fn dressed(network: Partition, of_file: Option<&Clusters>) -> Result<Partition> {
    let Some(of_file) = of_file else { return Ok(network) };
    let names = by_cluster(&network, |node| Some(of_file.of_node[node as usize]));
    let Some(names) = names.filter(|names| names.len() == of_file.names.len()) else {
        return Ok(network);
    };
    let colors = node_column(network.graph(), "color").ok().and_then(|column| {
        let shown = by_cluster(&network, |node| column.get(node)?.parse::<Color>().ok())?;
        Some(own_colors(&shown, network.sizes()))
    });
    let colors = colors.filter(|colors| colors.iter().any(Option::is_some));
    let are_numbers = of_file.names.iter().all(|name| is_number(name));
    if are_numbers && colors.is_none() {
        return Ok(network);
    }
    let name = |(cluster, name): (usize, u32)| match are_numbers {
        true => (cluster + 1).to_string(),
        false => of_file.names[name as usize].clone(),
    };
    let names = names.into_iter().enumerate().map(name).collect();
    Ok(network.dressed(names, colors.unwrap_or_default())?)
}

/// The value of each cluster, if all its members have one and the same.
fn by_cluster<T: Copy + PartialEq>(
    network: &Partition,
    value_of: impl Fn(u64) -> Option<T>,
) -> Option<Vec<T>> {
    let mut values = vec![None; network.sizes().len()];
    for node in 0..network.node_count() {
        let value = value_of(node)?;
        if *values[network.member(node).cluster].get_or_insert(value) != value {
            return None;
        }
    }
    values.into_iter().collect()
}
