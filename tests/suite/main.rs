//! fiberlift as its users meet it.

mod attributes;
mod bad_input;
mod captions;
mod choosing;
mod combinations;
mod contract;
mod deadline;
#[cfg(unix)]
mod docs;
mod dynamics;
mod evidence;
mod expand;
#[cfg(unix)]
mod faults;
mod figures;
mod forms;
mod ignored_options;
mod known_answers;
mod lakes;
mod laplacian;
mod library;
#[cfg(target_os = "linux")]
mod memory;
mod mutations;
mod noise;
mod ordinary_networks;
mod ordinary_quotients;
mod outputs;
mod own_quotient;
mod pairs;
mod pictures;
mod readers;
mod real_networks;
mod short_cuts;
mod stored;
mod structure;
mod support;
mod tables;
mod trees;
mod viewers;
mod way_back;
mod weights;
