//! NumPy's and MATLAB's files, as NumPy and SciPy write them.

use std::io::Write;

use super::archives::{gzip, zip};
use super::{assert_error, read, try_read};
use crate::support::sketch;

/// Its matrix of doubles takes 18 MB, which is past the floor of the limit for unpacking.
const NODES: usize = 1500;

fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape})}}\n");
    [b"\x93NUMPY\x01\0", &(header.len() as u16).to_le_bytes()[..], header.as_bytes(), data].concat()
}

fn element(tag: u32, content: &[u8]) -> Vec<u8> {
    let mut bytes = [&tag.to_le_bytes(), &(content.len() as u32).to_le_bytes(), content].concat();
    bytes.resize(bytes.len().next_multiple_of(8), 0);
    bytes
}

/// A compressed variable of this class, whose values are one element.
fn variable(name: &str, class: u32, shape: [usize; 2], values: &[u8]) -> Vec<u8> {
    let words = |words: [u32; 2]| words.map(u32::to_le_bytes).concat();
    let flags = element(6, &words([class, 0]));
    let shape = element(5, &words(shape.map(|side| side as u32)));
    let matrix = element(14, &[&flags, &shape, &element(1, name.as_bytes()), values].concat());
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(&matrix).unwrap();
    let packed = encoder.finish().unwrap();
    [words([15, packed.len() as u32]), packed].concat()
}

fn mat(variables: &[Vec<u8>]) -> Vec<u8> {
    [format!("{:124}\0\x01IM", "MATLAB 5.0").into_bytes(), variables.concat()].concat()
}

/// The doubles of a ring's adjacency matrix.
fn ring(nodes: usize) -> Vec<u8> {
    let mut cells = vec![0; 8 * nodes * nodes];
    for node in 0..nodes {
        let start = 8 * (node * nodes + (node + 1) % nodes);
        cells[start..start + 8].copy_from_slice(&1f64.to_le_bytes());
    }
    cells
}

#[test]
fn a_compressed_adjacency_matrix_is_no_bomb() {
    let array = npy("<f8", &format!("{NODES}, {NODES}"), &ring(NODES));
    let matlab = mat(&[variable("A", 6, [NODES; 2], &element(9, &ring(NODES)))]);
    for (name, bytes) in
        [("a.npz", zip(&[("A.npy", &array)])), ("a.npy.gz", gzip(&array)), ("a.mat", matlab)]
    {
        assert!(array.len() > 500 * bytes.len(), "{name} has {} bytes", bytes.len());
        assert_eq!(read(name, bytes).graph.edge_count(), NODES as u64, "{name}");
    }
}

#[test]
fn nor_is_one_of_text() {
    const NODES: usize = 900;
    let row = |node: usize| {
        let mut cells = ["0.000000000000000000e+00"; NODES];
        cells[(node + 1) % NODES] = "1.000000000000000000e+00";
        cells.join(",") + "\n"
    };
    let text: String = (0..NODES).map(row).collect();
    let packed = zstd::encode_all(text.as_bytes(), 3).unwrap();
    assert!(text.len() > 16 << 20 && text.len() > 500 * packed.len());
    assert_eq!(read("a.csv.zst", packed).graph.edge_count(), NODES as u64);
}

#[test]
fn an_array_that_is_a_bomb_is_refused() {
    let ones = npy("|u1", "4500, 4500", &vec![1; 4500 * 4500]);
    assert_error("a.npz", zip(&[("A.npy", &ones)]), "more than its size justifies");
    // The archive's list of files claims 2 GB.
    let mut archive = zip(&[("A.npy", &npy("|u1", "1, 1", &[0]))]);
    let entry = archive.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    archive[entry + 27] = 0x7F;
    assert_error("a.npz", archive, "more than its size justifies");
}

#[test]
fn letters_beyond_16_bits_keep_their_rows() {
    let matrix = variable("A", 6, [2, 2], &element(9, &ring(2)));
    let scipy = variable("names", 4, [2, 2], &element(16, "ab𝛼c".as_bytes()));
    assert_eq!(sketch(&read("a.mat", mat(&[matrix.clone(), scipy]))), "a𝛼 bc | a𝛼>bc bc>a𝛼");
    let units = [0xD835, u16::from(b'b'), 0xDEFC, u16::from(b'c')].map(u16::to_le_bytes).concat();
    let matlab = variable("names", 4, [2, 2], &element(4, &units));
    assert_eq!(sketch(&read("a.mat", mat(&[matrix, matlab]))), "𝛼 bc | 𝛼>bc bc>𝛼");
}

#[test]
fn two_truths_in_one_cell_are_one() {
    let archive = |descr: &str| {
        zip(&[
            ("format.npy", &npy("|S3", "", b"coo")),
            ("shape.npy", &npy("|u1", "2,", &[2, 2])),
            ("row.npy", &npy("|u1", "2,", &[0, 0])),
            ("col.npy", &npy("|u1", "2,", &[1, 1])),
            ("data.npy", &npy(descr, "2,", &[1, 1])),
        ])
    };
    for (descr, weight) in [("|b1", ",1.0\n"), ("|u1", ",2.0\n")] {
        let [_, edges] = super::tables("a.npz", archive(descr), "--weighted");
        assert!(edges.ends_with(weight), "{edges}");
    }
}

#[test]
fn two_modes_are_rows_and_columns() {
    let two_mode = |shape: &str, cells: &[u8]| {
        sketch(
            &try_read("a.npy", npy("|u1", shape, cells), |reading| reading.two_mode = true)
                .unwrap(),
        )
    };
    assert_eq!(
        two_mode("3, 2", &[2, 3, 0, 0, 0, 4]),
        "row 1 row 2 row 3 column 1 column 2 | column 1>row 1 column 2>row 1 column 2>row 3"
    );
    assert_eq!(two_mode("2, 2", &[1, 0, 0, 0]), "row 1 row 2 column 1 column 2 | column 1>row 1");
    assert!(two_mode("4, 5", &[1; 20]).ends_with("column 5>row 4"));
    assert_error("a.npy", npy("|u1", "4, 5", &[1; 20]), "`two_mode` takes rows and columns");
}

#[test]
fn a_binary_matpower_case_is_named() {
    let tables = ["baseMVA", "bus", "branch"];
    let case = mat(&tables.map(|name| variable(name, 6, [2, 2], &element(9, &ring(2)))));
    assert_error("case.mat", case, "a MATPOWER case in binary form");
}
