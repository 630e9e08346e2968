//! The kinds of file that are named and refused, each with what to do instead.

use crate::Sample;

pub(super) const ZIP: &[u8] = b"PK\x03\x04";

const R_DATA: &str = "R data; in R, save a table with write.csv, or a graph with igraph::write_graph(g, 'net.graphml', 'graphml')";
const GEPHI: &str = "a Gephi project; in Gephi, export the graph as GEXF";
const CYTOSCAPE: &str = "a Cytoscape session; in Cytoscape, export the network as CX or GraphML";
const NEO4J: &str = "an export from Neo4j; export the graph with apoc.export.graphml.all instead";
const APOC: &str =
    "Neo4j's APOC export as JSON; export the graph with apoc.export.graphml.all instead";
const JSON_LINES: &str = "JSON Lines, with one record a line; save the edges as CSV, or join them into one array with jq --slurp";
const TNTP: &str =
    "a TNTP file of a road network; save the columns init_node and term_node of its links as CSV";
const PSSE: &str = "a PSS/E case; convert it with MATPOWER's psse2mpc, whose case is read";
const PANDAPOWER: &str =
    "a pandapower network; save the edges of pandapower.topology.create_nxgraph(net) as CSV";

/// How files start that no format of ours reads, and what each is.
const SIGNATURES: &[(&[u8], &str)] = &[
    (
        b"version https://git-lfs",
        "a Git LFS pointer, not the file itself; fetch that with git lfs pull",
    ),
    (b"/annex/objects/", "a git-annex pointer, not the file itself; fetch that with git annex get"),
    (ZIP, "a zip archive that is no workbook and no .npz; unpack it first"),
    (b"\xD0\xCF\x11\xE0", "an Office document; save the sheet as CSV"),
    (b"MATLAB 5.0", "a binary MATLAB file; save the matrix with writematrix"),
    (b"MATLAB 7.3", "a MATLAB file of version 7.3; save it again with save(…, '-v7')"),
    (b"\x93NUMPY", "a binary NumPy file; save the matrix with numpy.savetxt"),
    (b"\x89HDF", "an HDF5 file; save the table as CSV"),
    (b"FEA1", "a Feather file of version 1; save it again as version 2, which is Arrow"),
    (b"\x80\x04\x95", "a Python pickle, which is never loaded; save the network as GraphML"),
    (b"\x80\x05\x95", "a Python pickle, which is never loaded; save the network as GraphML"),
    (b"SQLite format 3", "an SQLite database; save the table as CSV"),
    (b"\x89PNG", "a picture, which cannot be read back"),
    (b"%PDF-", "a PDF, which cannot be read back"),
    (b"\xFD7zXZ", "compressed with xz; unpack it first, or use gzip or Zstandard"),
    (b"BZh91AY", "compressed with bzip2; unpack it first, or use gzip or Zstandard"),
    (b"\x1F\x8B", "compressed twice; unpack it once first"),
    (b"<!doctype html", "a web page; download the raw file instead"),
    (b"<html", "a web page; download the raw file instead"),
    (b"nodedef>", "a GDF file; save the network as GEXF"),
    (b"LEDA.GRAPH", "a LEDA file; save the network as GraphML"),
    (b"(tlp ", "a Tulip file; save the network as GML"),
    (b"*node data", "a NetDraw VNA file; save the network as a Pajek file"),
    (b"7z\xBC\xAF", "a 7-Zip archive; unpack it first"),
    (b"Rar!\x1A", "a RAR archive; unpack it first"),
    (b"RDX2\n", R_DATA),
    (b"RDX3\n", R_DATA),
    (b"RDA2\nA\n", R_DATA),
    (b"RDA3\nA\n", R_DATA),
    (b"X\n\0\0\0\x02", R_DATA),
    (b"X\n\0\0\0\x03", R_DATA),
    (b"@!IC,", PSSE),
];

/// Extensions of formats without a signature that would pass for an edge list.
const LOOKALIKES: &[(&str, &str)] = &[
    ("lgl", "an LGL file; save the network as an edge list"),
    ("g6", "a graph6 file; save the network as an edge list"),
    ("s6", "a sparse6 file; save the network as an edge list"),
    ("gdf", "a GDF file; save the network as GEXF"),
    ("rds", R_DATA),
    ("rda", R_DATA),
    ("rdata", R_DATA),
    ("gephi", GEPHI),
    ("cys", CYTOSCAPE),
    ("cypher", NEO4J),
    ("jsonl", JSON_LINES),
    ("ndjson", JSON_LINES),
];

/// A file that one of our formats would take for its own, since it is JSON or a zip archive.
pub(super) fn in_disguise(sample: &Sample, extension: &str) -> Option<&'static str> {
    if sample.bytes.starts_with(ZIP) {
        return project(sample.bytes, extension);
    }
    let text = sample.text.trim_start();
    if !text.starts_with(['{', '[']) {
        return None;
    }
    // The keys that tell these apart come first.
    let start: String = text.chars().filter(|found| !found.is_whitespace()).take(400).collect();
    let record = start.strip_prefix('[').unwrap_or(&start);
    let is_apoc = record.starts_with(r#"{"type":"node","id":"#) && record.contains(r#""labels":["#)
        || record.starts_with(r#"{"type":"relationship","#) && record.contains(r#""label":"#)
        || record.starts_with(r#"{"id":"#) && record.contains(r#","type":"relationship","label":"#);
    if is_apoc {
        return Some(APOC);
    }
    if start.contains(r#""_module":"pandapower"#) || start.contains(r#""_class":"pandapowerNet""#) {
        return Some(PANDAPOWER);
    }
    if start.contains(r#"{"caseid":{"#) {
        return Some(PSSE);
    }
    is_json_lines(text).then_some(JSON_LINES)
}

/// Whether the first line is a whole object, and another one follows it.
fn is_json_lines(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_object = |line: &str| {
        line.strip_prefix('{').is_some_and(|inside| inside.trim_start().starts_with('"'))
    };
    lines.next().is_some_and(|first| is_object(first) && first.ends_with('}'))
        && lines.next().is_some_and(is_object)
}

/// The name of an archive's first file follows a header of 30 bytes.
fn project(archive: &[u8], extension: &str) -> Option<&'static str> {
    let first = archive.get(30..).unwrap_or_default();
    if extension == "gephi" || first.starts_with(b"Project_xml") {
        return Some(GEPHI);
    }
    (extension == "cys" || first.starts_with(b"CytoscapeSession")).then_some(CYTOSCAPE)
}

/// A file without a signature of ours. `extension` is left out if a format of ours has it.
pub(super) fn kind_of(sample: &Sample, extension: Option<&str>) -> Option<&'static str> {
    let text = sample.text.trim_start();
    let starts_with = |magic: &[u8]| {
        [sample.bytes, text.as_bytes()].iter().any(|start| {
            start.get(..magic.len()).is_some_and(|head| head.eq_ignore_ascii_case(magic))
        })
    };
    let signed = SIGNATURES.iter().find(|(magic, _)| starts_with(magic)).map(|(_, kind)| *kind);
    let named = LOOKALIKES.iter().find(|(known, _)| Some(*known) == extension);
    let named = named.map(|(_, kind)| *kind);
    // R also packs its files with xz and bzip2, and unpacking those would not help.
    if named == Some(R_DATA) && signed.is_some_and(|kind| kind.starts_with("compressed")) {
        return named;
    }
    signed.or_else(|| by_text(text, extension)).or(named)
}

fn by_text(text: &str, extension: Option<&str>) -> Option<&'static str> {
    if is_ucinet(text) {
        return Some("a UCINET DL file; export it as a Pajek file or an edge list");
    }
    if text.starts_with("# Created by Octave") && text.contains("\n# type: sparse") {
        return Some("a sparse matrix in Octave's text format; save it again with save -v7");
    }
    if is_wrapped_json(text) {
        return Some("JSON inside JavaScript or Markdown; remove the text before and after it");
    }
    if is_psse(text, extension) {
        return Some(PSSE);
    }
    if text.contains("ppc[\"bus\"] = array(") || text.contains("ppc['bus'] = array(") {
        return Some("a PYPOWER case; save the first two columns of ppc['branch'] as CSV");
    }
    let is_metadata = |line: &str| {
        ["<NUMBER OF ", "<END OF METADATA>"].iter().any(|tag| line.trim_start().starts_with(tag))
    };
    // The collection's files of nodes have no metadata, and its flows are a plain edge list.
    let is_of_nodes = extension == Some("tntp") && !text.to_lowercase().starts_with("from");
    (is_of_nodes || text.lines().take(10).any(is_metadata)).then_some(TNTP)
}

/// Pages that use d3 keep their data in a variable.
fn is_wrapped_json(text: &str) -> bool {
    let is_script = ["var ", "let ", "const ", "export "].iter().any(|word| text.starts_with(word));
    let inside = match text.strip_prefix("```") {
        Some(fenced) => fenced.split_once('\n'),
        None => text.split_once('=').filter(|_| is_script),
    };
    inside.is_some_and(|(_, inside)| {
        inside.trim_start().trim_start_matches('[').trim_start().starts_with('{')
    })
}

fn is_ucinet(text: &str) -> bool {
    let mut words = text
        .split(|found: char| found.is_whitespace() || found == ',' || found == '=')
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase);
    words.next().is_some_and(|word| word == "dl")
        && words.next().is_some_and(|word| ["n", "nr", "nm", "format"].contains(&&*word))
}

/// A case opens with a change code of 0 or 1 and the base power, such as `0, 100.00, 33 / PSS(R)E`.
/// Each of its sections ends with a 0.
fn is_psse(text: &str, extension: Option<&str>) -> bool {
    let first = text.lines().next().unwrap_or_default();
    let mut fields = first.split([',', ' ', '\t']).filter(|field| !field.is_empty());
    if !matches!(fields.next(), Some("0" | "1")) {
        return false;
    }
    let has_base = fields.next().is_some_and(|base| base.contains('.'));
    let ends_buses = |line: &str| {
        line.trim_start().starts_with('0')
            && line.contains('/')
            && line.to_uppercase().contains("END OF BUS DATA")
    };
    first.split_once('/').is_some_and(|(_, remark)| remark.to_uppercase().contains("PSS"))
        || has_base && extension == Some("raw")
        || text.lines().any(ends_buses)
}
