//! `fiberlift._native`: keywords into requests, and reports into plain Python values.
#![cfg(feature = "extension")]

mod arrays;
mod call;
mod description;
mod dynamics;
mod exhaustion;
mod feeds;
mod file_stream;
mod flags;
mod jobs;
mod keywords;
mod network;
mod networkx;
mod quotient;
mod requests;
mod stream;
mod structure;

use std::ffi::OsString;
use std::process::ExitCode;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: fiberlift_allocator::HugePages = fiberlift_allocator::HugePages;

/// Runs a command line, and returns its exit code.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    let code = py.detach(|| fiberlift::run(&fiberlift::registry(), arguments));
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(2)
}

/// Each format's name, extensions and summary, and whether it reads and writes.
#[pyfunction]
fn formats() -> Vec<(&'static str, Vec<&'static str>, &'static str, bool, bool)> {
    let row = |format: &fiberlift_io::Format| {
        let (reads, writes) = (format.importer.is_some(), format.exporter.is_some());
        (format.name, format.extensions.to_vec(), format.summary, reads, writes)
    };
    fiberlift::registry().formats().iter().map(row).collect()
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        call::{Failure, require_memory},
        dynamics::{models, simulate, stability},
        feeds::{Ends, Source},
        flags::flags,
        formats,
        jobs::{check, expand, fibers, quotient, read_quotient, repair, rewire, tree, verify},
        main,
        network::Network,
        networkx::{counts_from_zero, networkx_edges},
        quotient::Quotient,
        stream::Stream,
        structure::{Digest, compare, invent, patterns},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
