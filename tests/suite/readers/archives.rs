use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;

use super::{assert_among, assert_error, read, sample, try_read};
use crate::support::{Scratch, sketch};

const EDGES: &[u8] = b"source,target\na,b\n";
const NODES: &[u8] = b"id\nlone\na\nb\n";

pub(super) fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub(super) fn gzip(content: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(content).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn litter_is_ignored_and_the_node_table_is_found() {
    for (edges, nodes) in [
        ("net.csv", "net.nodes.csv"),
        ("data/edge_list.csv", "data/node_list.csv"),
        ("data\\edges.csv", "data\\nodes.csv"),
    ] {
        let archive = zip(&[
            ("__MACOSX/._net.csv", b"\0\x05"),
            ("data/", b""),
            ("data/.DS_Store", b"\0"),
            ("README.txt", b"A network"),
            ("LICENSE", b"Free"),
            ("data/paper.pdf", b"%PDF-"),
            (nodes, NODES),
            (edges, EDGES),
        ]);
        for name in ["net.zip", "net", "net.csv"] {
            let loaded = read(name, &archive);
            assert_eq!(sketch(&loaded), "lone a b | a>b");
            assert_eq!(loaded.notes, [""; 0]);
        }
    }
}

#[test]
fn whatever_we_write_is_read_from_an_archive() {
    let scratch = Scratch::new();
    let expand = "expand q.toml --sizes 10 --seed 1";
    for (folder, outputs) in [
        ("tables", &["-o tables/net.tsv.gz"][..]),
        ("document", &["-o document/net.graphml"]),
        ("matlab", &["-o matlab/net.mat"]),
        ("lists", &["-o lists/"]),
        ("folders", &["--partition-by cluster -o folders/"]),
        ("lake", &["--part 1/2 --format parquet -o lake/", "--part 2/2 --format parquet -o lake/"]),
    ] {
        std::fs::create_dir(scratch.path(folder)).unwrap();
        outputs.iter().for_each(|output| drop(scratch.ok(&format!("{expand} {output}"))));
        let files = scratch.files(folder);
        let mut files: Vec<_> = files.iter().map(|(name, bytes)| (&**name, &**bytes)).collect();
        files.retain(|(_, bytes)| !bytes.is_empty());
        scratch.write("net.zip", zip(&files));
        scratch.ok("verify net.zip q.toml --sizes 10");
        assert_eq!(scratch.load("net.zip").clusters.unwrap().of_node.len(), 30);
        if folder == "lake" {
            files.retain(|(name, _)| !name.starts_with("edges/part-00001"));
            assert_error("net.zip", zip(&files), "part 1 of 2 is missing");
        }
    }
}

#[test]
fn one_network_is_chosen_or_the_candidates_are_named() {
    let gml = b"graph [ node [ id 1 ] ]";
    let loaded = read("a.zip", zip(&[("karate.txt", b"The story"), ("karate.gml", gml)]));
    assert_among(&loaded.notes, "reads \"karate.gml\", and not \"karate.txt\"");
    let loaded = read("a.zip", zip(&[("gprops.csv", b"a,b"), ("edges.csv", EDGES)]));
    assert_among(&loaded.notes, "reads \"edges.csv\", and not \"gprops.csv\"");

    let snap = zip(&[("x_features.json", b"{}"), ("x_edges.csv", EDGES), ("x_target.csv", NODES)]);
    assert_among(&read("a.zip", snap).notes, "reads \"x_edges.csv\", and not");

    for files in [&["citation.txt", "readme"], &["citation_network.txt", "info.txt"]] {
        assert_eq!(sketch(&read("a.zip", zip(&files.map(|name| (name, EDGES))))), "a b | a>b");
    }

    let several = zip(&[("a.csv", EDGES), ("b.txt", EDGES)]);
    assert_error("a.zip", several, "may be networks: \"a.csv\", \"b.txt\"; unpack it");
    assert_error("a.zip", zip(&[("a/edges.csv", EDGES), ("b/edges.csv", EDGES)]), "several");
    assert_error("a.zip", zip(&[("readme.md", b"Hello")]), "holds no network");
    assert_error("a.zip", zip(&[]), "holds no network");
    assert_error("a.zip", zip(&[("a.gml", b"graph [")]), "a.zip: its file a.gml: line 1");
}

#[test]
fn options_reach_the_file_inside() {
    let archive = zip(&[("net.dat", b"x:b:a\n")]);
    for format in ["csv", "zip"] {
        let loaded = try_read("a.zip", &archive, |reading| {
            reading.format = Some(format.into());
            reading.delimiter = Some(':');
            reading.source_column = Some("3".into());
            reading.target_column = Some("2".into());
        });
        assert_eq!(sketch(&loaded.unwrap()), "a b | a>b");
    }
    let scratch = Scratch::new();
    scratch.write("a.zip", zip(&[("net.csv", EDGES), ("net.nodes.csv", b"id\na\nb\n")]));
    scratch.write("nodes.zip", zip(&[("all.csv", NODES)]));
    assert_eq!(scratch.ok("quotient a.zip --node-table nodes.zip --json").json()["nodes"], 3);
}

#[test]
fn bombs_and_damage_are_refused() {
    assert_error("a.zip", zip(&[("a.csv", &vec![b'\n'; 20 << 20])]), "which is the limit");
    let inner = zip(&[("net.csv", EDGES)]);
    assert_error("a.zip", zip(&[("b.zip", &inner)]), "packed twice");
    assert_error("a.zip.gz", gzip(&inner), "packed twice");
    assert_error("a.zip", zip(&[("a.csv.gz", &gzip(EDGES).repeat(10_000))]), "packed twice");
    let whole = sample("one-file.zip");
    for kept in 0..whole.len() {
        assert!(try_read("a.zip", &whole[..kept], |_| {}).is_err(), "cut at {kept}");
    }
}
