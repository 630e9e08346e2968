//! Running out of memory is an error. `xtask/interop/test_memory.py` tests the estimates.

use crate::support::{BINARY, Run, Scratch};

fn within_addresses(scratch: &Scratch, kibibytes: u64, line: &str) -> Run {
    let script = format!("-c 'ulimit -v {kibibytes}; exec \"$0\" {line} --threads 1' '{BINARY}'");
    Run::of(&mut scratch.command("sh", &script))
}

fn claiming_many_rows() -> Scratch {
    let scratch = Scratch::new();
    let text = "%%MatrixMarket matrix coordinate pattern general\n100000000 100000000 1\n1 2\n";
    scratch.write("net.mtx", text);
    scratch
}

#[test]
fn a_limit_on_addresses_is_respected() {
    let scratch = claiming_many_rows();
    for line in ["fibers net.mtx", "expand --matrix 10 --sizes 1e7 --undirected"] {
        within_addresses(&scratch, 500_000, line).exits(2).says("MB of memory is free");
    }
    scratch.run("fibers net.mtx --memory 1G").exits(2).says("reading needs about");
}

#[test]
fn an_allocation_that_fails_ends_the_run_and_leaves_no_file() {
    let scratch = claiming_many_rows();
    let before = scratch.files(".");
    // The second has made a folder and started on a file by then.
    for line in [
        "fibers net.mtx -o new/fibers.csv",
        "expand --matrix \"0 0; 9e7 0\" --sizes 9e7,1 --table edges -o new/net.csv.zst",
    ] {
        within_addresses(&scratch, 500_000, &format!("{line} --memory 1T"))
            .exits(2)
            .says("error: out of memory");
        assert!(scratch.files(".") == before, "{line}");
    }
}
