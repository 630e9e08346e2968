use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use fiberlift::api::{Context, FindQuotient, PartitionBy, Write};
use fiberlift_core::Network;
use fiberlift_io::{Input, Reading};

use super::{KINDS, scratch};
use crate::support::{BINARY, Run, Scratch, colored};

/// Each node with its cluster and each edge with all its columns, whatever their order.
fn contents(scratch: &Scratch, path: &str) -> BTreeSet<String> {
    let mut reading = Reading::default();
    reading.attributes = true;
    let input = scratch.path(path);
    let loaded = fiberlift::registry().read_network(Input::Path(&input), &reading).unwrap();
    let (graph, clusters) = (&loaded.graph, loaded.clusters.as_ref().unwrap());
    let cluster = |node: u64| &clusters.names[clusters.of_node[node as usize] as usize];
    let mut rows: BTreeSet<String> = (0..graph.node_count())
        .map(|node| format!("{} in {}", graph.name(node), cluster(node)))
        .collect();
    let (network, mut edges) = (colored(&loaded), fiberlift_core::Edges::default());
    network.edges(0..network.node_count(), &mut edges);
    for (edge, number) in edges.iter().zip(0..) {
        let mut ends = [edge.source, edge.target].map(|end| graph.name(end));
        let mut others = BTreeMap::new();
        for column in network.edge_attributes() {
            let value = column.get(number).unwrap_or_default();
            let is_of_end = |end: u64| cluster(end) == value;
            match &*column.name().to_lowercase() {
                "dst_cluster" | "targetcluster" if graph.is_directed() => {
                    assert!(is_of_end(edge.target))
                }
                "src_cluster" | "sourcecluster" if graph.is_directed() => {
                    assert!(is_of_end(edge.source))
                }
                name if name.ends_with("cluster") && !name.starts_with("input_") => {
                    assert!(is_of_end(edge.source) || is_of_end(edge.target))
                }
                "weight" => {
                    drop(others.insert("weight".into(), format!("{:?}", value.parse::<f64>())))
                }
                name => drop(others.insert(name.to_owned(), value.to_owned())),
            }
        }
        if !graph.is_directed() {
            ends.sort();
        }
        let kind = network.quotient().edge_type(edge.kind);
        assert!(rows.insert(format!("{ends:?} {} {kind} {others:?}", graph.is_directed())));
    }
    rows
}

#[test]
fn edges_carry_their_clusters_in_every_format_with_columns() {
    let scratch = scratch();
    let star = "expand --matrix '0 0; 1 0' --sizes 1,2 --seed 1 --edge-clusters";
    assert_eq!(
        scratch.ok(star).stdout,
        "Source,Target,SourceCluster,TargetCluster\n1,2,1,2\n1,3,1,2\n"
    );
    for format in ["tsv", "parquet", "arrow", "graphml", "gexf", "xgmml", "dot"] {
        let expand = "expand typed.toml --scale 3 --seed 1";
        scratch.ok(&format!("{expand} -o plain.{format}"));
        scratch.ok(&format!("{expand} --edge-clusters -o net.{format}"));
        assert_eq!(
            contents(&scratch, &format!("net.{format}")),
            contents(&scratch, &format!("plain.{format}"))
        );
        let columns =
            scratch.ok(&format!("quotient net.{format} --colored -")).stdout.to_lowercase();
        assert_eq!(columns.lines().next().unwrap().matches("cluster").count(), 2, "{format}");
        scratch.ok(&format!("verify net.{format} typed.toml --scale 3"));
    }
    scratch.ok(&format!("{star} -o net.mtx")).says("--edge-clusters has no effect on mtx");
    scratch.ok(&format!("{star} --table nodes")).says("--edge-clusters has no effect, since");
}

#[test]
fn a_partitioned_dataset_is_the_same_network() {
    let options = [
        "parquet",
        "csv --edge-clusters",
        "arrow --edge-clusters",
        "tsv.gz",
        "parquet --edge-clusters",
    ];
    for (number, (kind, has_parts)) in KINDS.into_iter().enumerate() {
        let scratch = scratch();
        scratch.ok(&format!("expand {kind} --seed 5 -o plain.csv"));
        for (lake, format) in options.iter().cycle().skip(number).take(2).enumerate() {
            let arguments = format!("{kind} --partition-by cluster -o {lake}/ --format {format}");
            match has_parts {
                true => scratch.expand_in_parts(&arguments, 4),
                false => drop(scratch.ok(&format!("expand {arguments} --seed 5"))),
            }
            assert_eq!(
                contents(&scratch, &lake.to_string()),
                contents(&scratch, "plain.csv"),
                "{arguments}"
            );
            scratch.ok(&format!("verify {lake}"));
        }
    }
}

#[test]
fn folders_hold_the_cluster_and_files_do_not() {
    let scratch = scratch();
    scratch.ok("expand --matrix '0 0; 1 0' --sizes 1,2 --seed 1 --edge-clusters --partition-by cluster -o lake/");
    let files = scratch.paths_below("lake").into_iter().filter(|path| path.ends_with(".csv"));
    let found: Vec<_> = files
        .map(|path| (path.rsplit_once('/').unwrap().0.to_owned(), scratch.text(&path)))
        .collect();
    let expected = [
        ("lake/edges/dst_cluster=2", "Source,Target,SourceCluster\n1,2,1\n1,3,1\n"),
        ("lake/nodes/cluster=1", "ID,Label\n1,1\n"),
        ("lake/nodes/cluster=2", "ID,Label\n2,2\n3,3\n"),
    ];
    assert_eq!(found, expected.map(|(folder, text)| (folder.to_owned(), text.to_owned())));
    let idle = "--partition-by has no effect, since no output is a folder of tables";
    scratch.ok("expand q.toml --partition-by cluster -o net.parquet").says(idle);
}

fn ring_of(names: &[&str]) -> String {
    let rows: Vec<Vec<u8>> = (0..names.len())
        .map(|to| (0..names.len()).map(|from| u8::from((from + 1) % names.len() == to)).collect())
        .collect();
    serde_json::json!({ "version": 1, "names": names, "matrix": rows }).to_string()
}

#[test]
fn any_name_makes_one_folder_inside_its_table() {
    let scratch = scratch();
    let names = [
        "../up",
        "a/b\\c",
        "x=1",
        "50%25",
        "é ü",
        "A",
        "a",
        "dot.",
        "=sum",
        "NULL",
        "__HIVE_DEFAULT_PARTITION__",
        "a\nb",
    ];
    scratch.write("odd.json", ring_of(&names));
    scratch.ok("expand odd.json --sizes 2 --seed 1 -o plain.csv");
    for format in ["csv", "parquet"] {
        let options =
            format!("--edge-clusters --partition-by cluster --format {format} -o {format}/");
        scratch
            .ok(&format!("expand odd.json --sizes 2 --seed 1 {options}"))
            .says("may not read the cluster \"NULL\"");
        let folders = fs::read_dir(scratch.path(format).join("nodes")).unwrap();
        let folded: BTreeSet<_> =
            folders.map(|folder| folder.unwrap().file_name().to_ascii_lowercase()).collect();
        assert_eq!(folded.len(), names.len());
        assert_eq!(contents(&scratch, format), contents(&scratch, "plain.csv"));
        scratch.ok(&format!("verify {format}"));
    }
    scratch.write("long.json", ring_of(&["a", &"/".repeat(90)]));
    scratch.run("expand long.json --partition-by cluster -o long/").exits(2).says("is too long");
    assert!(!scratch.path("long").exists());
}

#[cfg(unix)]
#[test]
fn many_clusters_keep_few_files_open() {
    let scratch = scratch();
    let chain =
        |clusters: u32| (1..clusters).map(|to| format!("{to},{}\n", to + 1)).collect::<String>();
    scratch.write("chain.csv", format!("Source,Target\n{}", chain(1200)));
    let line = "expand chain.csv --sizes 2 --partition-by cluster -o lake/";
    let mut limited = scratch.command("sh", "-c");
    Run::of(limited.arg(format!("ulimit -n 100; exec {BINARY} {line}")))
        .exits(0)
        .says("1,200 folders");
    assert_eq!(scratch.paths_below("lake/nodes").len(), 1200);
    scratch.ok("verify lake").says("2,400 nodes and 2,398 edges");
    scratch.write("chain.csv", format!("Source,Target\n{}", chain(100_001)));
    scratch.run(&format!("{line} --force")).exits(2).says("the limit is 100,000");
}

#[test]
fn readers_miss_no_file_of_a_partitioned_dataset() {
    let scratch = scratch();
    scratch.expand_in_parts("q.toml --partition-by cluster --format parquet -o lake/", 2);
    let files = [scratch.paths_below("lake/nodes"), scratch.paths_below("lake/edges")].concat();
    assert_eq!(files.len(), 7);
    for file in files.iter().map(|file| scratch.path(file)) {
        let bytes = fs::read(&file).unwrap();
        fs::rename(&file, file.with_extension("pq")).unwrap();
        fs::write(&file, &bytes).unwrap();
        scratch.run("quotient lake").exits(2).says("of 2 is there twice");
        fs::remove_file(file.with_extension("pq")).unwrap();
        fs::remove_file(&file).unwrap();
        scratch.run("quotient lake").exits(2).says("of 2 is missing");
        scratch.run("verify lake").exits(1).says("of 2 is missing");
        fs::write(&file, bytes).unwrap();
    }
    scratch.ok(&format!("quotient {}", files[6])).says("only one file of a partitioned table");
}

#[test]
fn layouts_are_runs_of_their_own_and_force_replaces_them() {
    let scratch = scratch();
    let layouts =
        ["--partition-by cluster", "--edge-clusters", "", "--edge-clusters --partition-by cluster"];
    for (number, layout) in layouts.into_iter().enumerate() {
        let line = format!("expand q.toml --seed 1 --format parquet {layout}");
        scratch.run(&format!("{line} -o lake/")).exits(if number == 0 { 0 } else { 2 });
        scratch.ok(&format!("{line} -o lake/ --force"));
        scratch.ok(&format!("{line} -o lake/ --threads 1"));
        scratch.ok(&format!("{line} -o {number}/ --threads 3"));
        assert_eq!(scratch.files("lake"), scratch.files(&number.to_string()), "{layout}");
    }
}

#[test]
fn a_network_that_was_read_keeps_its_columns_in_folders() {
    let scratch = scratch();
    scratch.write(
        "net.csv",
        "src,dst,note,dst_cluster\na,b,one,x\nb,c,two,x\na,d,three,x\nd,e,four,x\n",
    );
    let mut request = FindQuotient::new(&*scratch.path("net.csv"));
    request.reading.attributes = true;
    let network = fiberlift::api::quotient(request, &Context::default()).unwrap().network;
    for format in ["csv", "parquet"] {
        let mut request = Write::default();
        request.output.paths.push(scratch.path(&format!("{format}/")));
        request.output.format = Some(format.into());
        request.partition_by = Some(PartitionBy::Cluster);
        fiberlift::api::write(&*network, request, &Context::default()).unwrap();
        let rows = contents(&scratch, format);
        assert_eq!(rows.len(), 9);
        for (ends, note) in
            [("\"a\", \"d\"", "three"), ("\"b\", \"c\"", "two"), ("\"d\", \"e\"", "four")]
        {
            assert!(rows.iter().any(|row| row.contains(ends) && row.contains(note)), "{rows:?}");
        }
    }
}

#[test]
fn a_shuffled_table_too_large_to_sort_at_once_has_several_files_for_a_cluster() {
    let scratch = scratch();
    let layout = "--shuffle --partition-by cluster -o lake/";
    scratch.ok(&format!("expand --matrix '0 0; 1 0' --sizes 2100000,500 --seed 1 {layout}"));
    assert_eq!(scratch.paths_below("lake/nodes/cluster=1").len(), 2);
    scratch.ok("verify lake").says("2,100,500 nodes and 500 edges");
}
