//! A format that is not read is named.

use super::archives::{gzip, zip};
use super::{assert_error, read};
use crate::support::sketch;

#[test]
fn text_formats_are_named_whatever_the_file_is_called() {
    for (text, words) in [
        ("{\"source\": 1, \"target\": 2}\n{\"source\": 2, \"target\": 3}\n", "JSON Lines"),
        (r#"[{"type":"node","id":"0","labels":["User"]}]"#, "Neo4j"),
        (r#"{"nodes":[{"type":"node","id":"0"}],"rels":[]}"#, "Neo4j"),
        (
            "{\n \"_module\": \"pandapower.auxiliary\",\n \"_class\": \"pandapowerNet\"}",
            "pandapower",
        ),
        ("<NUMBER OF ZONES> 2\n<END OF METADATA>\nOrigin 1\n2 : 5.0;\n", "TNTP"),
        ("0, 100.00, 33, 0, 1, 60.00 / PSS(R)E-33.3\ntitle\n\n1,'A',345.0\n", "PSS/E"),
        ("0 100.0\n\n\n1 'A' 345.0\n0 / End of Bus data, Begin Load data\n", "PSS/E"),
        ("var graph = {\"nodes\": [], \"links\": []};\n", "JSON inside JavaScript"),
        ("@!IC,SBASE,REV\n0, 100.00, 35\n", "PSS/E"),
        (r#"{"network": {"caseid": {"fields": ["ic"]}}}"#, "PSS/E"),
        ("def case9():\n    ppc[\"bus\"] = array([\n", "PYPOWER"),
    ] {
        for name in ["net", "net.txt", "net.json"] {
            assert_error(name, text, words);
        }
    }
    assert_error("a_node.tntp", "Node X Y ;\n1 5 7 ;\n", "TNTP");
    assert_eq!(sketch(&read("edges.raw", "0 1\n1 2\n")), "0 1 2 | 0>1 1>2");
}

#[test]
fn binary_formats_are_named() {
    assert_error("net", gzip(b"RDX3\nX\n\0\0\0\x03"), "R data");
    assert_error("net", gzip(b"X\n\0\0\0\x03\0\x04\x03\0"), "R data");
    assert_error("net.rda", b"\xFD7zXZ\0\0", "R data");
    assert_error("net", zip(&[("Project_xml", b"<gephiFile/>")]), "a Gephi project");
    assert_error("net.gephi", zip(&[("net", b"<gephiFile/>")]), "a Gephi project");
    let session = zip(&[("CytoscapeSession-2020/networks/1.xgmml", b"<graph/>")]);
    assert_error("net.zip", session, "a Cytoscape session");
    let letter = zip(&[("word/document.xml", b"<w/>"), ("mimetype", b"text")]);
    assert_error("net.docx", letter, "an Office document");
}
