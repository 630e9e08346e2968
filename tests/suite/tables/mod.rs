//! Tables of every kind: what is taken for the ends, the header, the ids and a matrix.

mod ends;
mod headers;
mod matrices;
mod programs;
mod typed;
mod workbooks;

use fiberlift_io::{Input, LoadedNetwork, Reading};

#[track_caller]
fn read_with(content: impl AsRef<[u8]>, choose: impl FnOnce(&mut Reading)) -> LoadedNetwork {
    let mut reading = Reading::default();
    choose(&mut reading);
    let input = Input::Bytes { name: "table", bytes: content.as_ref() };
    fiberlift::registry().read_network(input, &reading).unwrap()
}

#[track_caller]
fn read(content: impl AsRef<[u8]>) -> LoadedNetwork {
    read_with(content, |_| ())
}

/// The first edge, as `a>b`.
fn first_edge(loaded: &LoadedNetwork) -> String {
    loaded.read.first_edge.as_ref().unwrap().join(">")
}
