//! fiberlift as its users meet it.

mod bad_input;
mod contract;
#[cfg(unix)]
mod docs;
mod expand;
#[cfg(unix)]
mod faults;
mod mutations;
mod ordinary_networks;
mod ordinary_quotients;
mod outputs;
mod pictures;
mod stored;
mod support;
mod way_back;
