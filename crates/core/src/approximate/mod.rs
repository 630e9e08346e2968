//! Clusters behind noise, by the shortest description of the network.

mod census;
mod estimate;
mod evidence;
mod find;
mod labels;
mod law;
mod length;
mod merge;
mod model;
mod observed;
mod planted;
mod resize;
mod review;
mod search;
mod split;
mod sweep;
