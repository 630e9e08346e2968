use super::{assert_among, assert_error, read, try_read};
use crate::support::{assert_network, sketch};

#[test]
fn each_variable_sends_one_edge_to_its_target() {
    assert_network(
        "a b gé | a>b b>a gé>a",
        &[
            "targets, factors\na, b & !gé\nb, a\ngé, 1\n",
            "# A model\nTargets,Functions\n\na,(b&&gé)||(b&&!gé) # twice\nb,a|0\ngé,false\n",
            "a, b AND NOT gé\nb, !a\ngé, TRUE\n",
            "targets\tfactors\na\tb | gé\nb\ta\ngé\t0\n",
            "My model\n\"targets\";\"factors\";\n\"a\";\"b & gé\";\n;;\n\"b\";\"a\";\n\"gé\";\"\";\n",
            "factors,targets,remark\nb & !gé,a,one\nany(a, a),b,two\n1,gé,\n",
            "targets, factors, probabilities\na, b, 0.5\na, !gé & b, 0.5\nb, a, 1\ngé, 1, 1\n",
            "targets, factors\na, sumgt(b, gé[-2], 1)\nb, all[t=-3..-1](a[t]) & timegt(4)\ngé, 0\n",
        ],
    );
}

#[test]
fn names_that_look_like_words_are_nodes_if_they_have_a_rule() {
    let loaded = read("a.bnet", "Not, True & 7\nTrue, !Not\n7, all | NF-kB\n");
    assert_eq!(sketch(&loaded), "Not True 7 all NF-kB | Not>True True>Not 7>Not all>7 NF-kB>7");
    assert_among(&loaded.notes, "without a rule are nodes without inputs: \"all\", \"NF-kB\"");
}

#[test]
fn signs_can_be_edge_types_and_options_are_obeyed() {
    let text = "a, !(b & !c) | (a & !a)\nb, sumlt(A, a, 1)\nc, 0\n";
    let loaded = try_read("a.bnet", text, |reading| {
        reading.edge_type = Some("sign".into());
        reading.ignore_case = true;
    });
    assert_eq!(sketch(&loaded.unwrap()), "a b c | a>a:both a>b:negative b>a:negative c>a:positive");
    let loaded = try_read("a.bnet", "gene: rule\na: b & a\nb: a\n", |reading| {
        reading.delimiter = Some(':');
        reading.header = Some(true);
        reading.transpose = true;
    });
    assert_eq!(sketch(&loaded.unwrap()), "a b | a>a a>b b>a");
}

#[test]
fn edge_lists_with_such_signs_stay_edge_lists() {
    assert_network("AT&T x y | AT&T>x y>AT&T", &["AT&T,x\ny,AT&T\n"]);
    assert_network("a p|q b r|s | a>p|q b>r|s", &["source,target\na,p|q\nb,r|s\n"]);
}

#[test]
fn a_broken_rule_is_an_error_at_its_line() {
    for (rule, words) in [
        ("a, b c", "line 2: expected & or |, found \"c\""),
        ("a, (b & c", "line 2: expected &, | or ), found the rule's end"),
        ("a, b &", "line 2: expected a name"),
        ("a, b ^ c", "line 2: expected & or |"),
        ("a = b", "line 2: expected a target, a comma and a rule"),
        ("a & b, c", "line 2: \"a & b\" cannot name a target"),
        ("", "there are no rules"),
        (&format!("a, {}b", "(".repeat(100_000)), "deeper than the limit"),
    ] {
        assert_error("a.bnet", format!("targets, factors\n{rule}\n"), words);
    }
}
