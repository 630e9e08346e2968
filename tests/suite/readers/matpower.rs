use super::{assert_among, assert_error, read, sample, tables, try_read};
use crate::support::{assert_network, sketch};

const TABLES: &str = "mpc.bus = [1 3; 2 1; 3 1];\nmpc.branch = [1 2 0.1; 3 2 0.1];\n";

#[test]
fn both_versions_give_buses_and_undirected_branches() {
    assert_network(
        "1 2 3 | 1-2 2-3",
        &[
            TABLES,
            "function [baseMVA, bus, gen, branch] = old\nbaseMVA = 100;\nbus = [\n1 3\n2 1\n3 1\n];\nbranch = [\n1 2\n2 3];\nreturn;\n",
            "function s = other\ns.bus = ...\n[1.0, 3; 2, 1; 3, 1];\ns.branch=[1,2;2,3]; s.gen(:, 1) = 2;\n",
        ],
    );
}

#[test]
fn what_is_left_out_or_not_run_is_said() {
    let loaded = read("feeder.m", sample("feeder.m"));
    assert_eq!(sketch(&loaded), "10 20 30 40 50 | 10-20 20-30 20-30 20-40");
    assert_among(&loaded.notes, "out of service are left out, 2 of 6: 30–40, 40–50");
    assert_among(&loaded.notes, "code from line 37 on changes Pd, Qd, r, x; it is never run");
    assert_among(&loaded.notes, "DC lines are no branches, and are left out: 1");
    assert_eq!(loaded.warnings, [""; 0]);

    let weighted = try_read("feeder.m", sample("feeder.m"), |reading| {
        reading.weighted = true;
        reading.weight_column = Some("x".into());
    });
    assert_among(&weighted.unwrap().warnings, "changes Pd, Qd, r, x");

    let [nodes, _] = tables("feeder.m", sample("feeder.m"), "");
    for value in ["O'Hare", "Mill; 100% [east", "12 / sqrt( 3 )", ",120,-80,"] {
        assert!(nodes.contains(value), "{value}: {nodes}");
    }
}

#[test]
fn code_that_may_change_the_wiring_is_refused() {
    for code in [
        "mpc.branch(2, :) = [];",
        "mpc.branch(:, 3) = [];",
        "mpc.branch(1, BR_STATUS) = 0;",
        "mpc.branch(:, 1:3) = 0;",
        "mpc.branch(3) = 1;",
        "mpc.branch(:, columns) = 1;",
        "if open, mpc.branch(1, 11) = 0; end",
        "if open mpc.bus(1, 1) = 7; end",
        "mpc.branch = [mpc.branch; 1 3 0.1];",
        "mpc = ext2int(mpc);",
        "[i2e, mpc.bus] = renumber(mpc.bus);",
    ] {
        assert_error("a.m", format!("{TABLES}{code}\n"), "line 3: this may change which buses");
    }
    let harmless = "if mpc.branch(1, 1) == 2, x = mpc.bus; end\ny(mpc.bus(1, 1)) = 2;\nmpc.bus_geo = [];\nfunction mpc = helper\nmpc = 1;\n";
    assert_eq!(sketch(&read("a.m", format!("{TABLES}{harmless}"))), "1 2 3 | 1-2 2-3");
}

#[test]
fn broken_cases_are_errors_at_their_line() {
    for (text, words) in [
        ("mpc.bus = [1 1\n2 1];\nmpc.branch = [\n1 2\n2 3];", "line 5: bus 3 is not in the bus"),
        ("mpc.bus = [1 1\n1 1];\nmpc.branch = [];", "line 2: bus 1 is listed twice"),
        (
            "mpc.bus = [1 1\n2];\nmpc.branch = [];",
            "line 2: the row has 1 cell, but the first has 2",
        ),
        ("mpc.bus = [1 1];\nmpc.branch = [\n1 1", "line 2: the file is cut short"),
        ("mpc.bus = [1 1];\n", "lists no branch table"),
        ("mpc.bus = [1 1];\nmpc.branch = [1 1]';", "line 2: mpc.branch is worked out"),
        ("function mpc = more\nmpc = loadcase('case9');", "lists no bus table; code is never run"),
    ] {
        assert_error("a.m", text, words);
    }
}
