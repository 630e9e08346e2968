//! Failing writers, real signals, and outputs that are not plain files.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use crate::support::{BINARY, Run, Scratch, WITH_PLUGINS};

/// A folder with the files of an earlier run, and outputs that would replace and add to them.
fn with_earlier_files() -> (Scratch, &'static str) {
    let scratch = Scratch::new();
    scratch.ok("expand q.toml --seed 1 --format parquet -o old.csv -o lake/");
    (
        scratch,
        "expand q.toml --seed 2 --format parquet --force -o old.csv -o lake/ -o new/deep/net.gexf",
    )
}

/// A run that has stopped in the middle of its last file.
fn stalled(scratch: &Scratch, line: &str) -> Child {
    // In a script's background job or under nohup, it would inherit signals that are ignored.
    let mut child = scratch
        .command("env", &format!("--default-signal=INT,HUP '{WITH_PLUGINS}' {line}"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut said = String::new();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut said).unwrap();
    assert_eq!(said, "stalled\n");
    child
}

#[test]
fn a_failing_writer_leaves_everything_as_it_was() {
    let (scratch, line) = with_earlier_files();
    let before = scratch.files(".");
    Run::of(&mut scratch.command(WITH_PLUGINS, &format!("{line} -o last.full")))
        .exits(2)
        .says("last.full: ");
    assert!(scratch.files(".") == before);
}

#[test]
fn a_disk_that_fills_up_leaves_everything_as_it_was() {
    let (scratch, _) = with_earlier_files();
    let before = scratch.files(".");
    for output in ["old.csv", "net.csv.gz", "net.dot.zst", "net.parquet", "net.arrow", "net.svg"] {
        let line =
            format!("-c 'ulimit -f 100; exec \"$0\" expand ten.toml -o {output}' '{BINARY}'");
        Run::of(&mut scratch.command("sh", &line))
            .exits(2)
            .says(&format!("{output}: File too large"));
        assert!(scratch.files(".") == before, "{output}");
    }
}

#[test]
fn a_failure_while_putting_files_in_place_is_undone() {
    let (scratch, line) = with_earlier_files();
    let before = scratch.files(".");
    let mut child = stalled(&scratch, &format!("{line} -o last.stall"));
    fs::create_dir(scratch.path("last.stall")).unwrap();
    drop(child.stdin.take());
    assert_eq!(child.wait().unwrap().code(), Some(2));
    fs::remove_dir(scratch.path("last.stall")).unwrap();
    assert!(scratch.files(".") == before);
}

#[test]
fn signals_leave_earlier_files_and_nothing_that_passes_for_data() {
    for (name, number) in [("INT", 2), ("TERM", 15), ("HUP", 1), ("KILL", 9)] {
        let (scratch, line) = with_earlier_files();
        let before = scratch.files(".");
        // So many files do not all stay open, and get temporary names.
        let many: String = (0..70).map(|index| format!(" -o many/{index}.dot")).collect();
        let mut child = stalled(&scratch, &format!("{line}{many} -o last.stall"));
        let _input = child.stdin.take();
        Run::of(&mut scratch.command("sh", &format!("-c 'kill -{name} {}'", child.id()))).exits(0);
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        let mut after = scratch.files(".");
        if name == "KILL" {
            let is_leftover = |file: &str| {
                file.ends_with(".tmp")
                    && file.contains(".fiberlift-")
                    && !file.contains("/edges/")
                    && !file.contains("/nodes/")
            };
            after.retain(|file, _| {
                before.contains_key(file) || !is_leftover(file) && !scratch.path(file).is_dir()
            });
        }
        assert!(after == before, "{name}: {:?}", after.keys());
    }
}

#[test]
fn a_closed_pipe_ends_quietly_and_keeps_the_files() {
    let scratch = Scratch::new();
    for format in ["csv", "csv.gz", "parquet", "arrow"] {
        let line = format!("expand ten.toml --seed 1 --format {format} -o - -o {format}.mtx");
        let mut child = scratch
            .command(BINARY, &line)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let ended = child.wait_with_output().unwrap();
        assert_eq!(
            (ended.status.code(), String::from_utf8_lossy(&ended.stderr)),
            (Some(0), "".into()),
            "{format}"
        );
        assert!(scratch.path(&format!("{format}.mtx")).exists());
    }
}

#[test]
fn devices_pipes_and_links_work_as_outputs() {
    let scratch = Scratch::new();
    let expected = scratch.ok("expand q.toml --seed 1 --format dot").stdout;
    assert_eq!(
        scratch.ok("expand q.toml --seed 1 --format dot -o /dev/stdout -o /dev/null").stdout,
        expected
    );

    Run::of(&mut scratch.command("mkfifo", "pipe.dot")).exits(0);
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| scratch.text("pipe.dot"));
        scratch.ok("expand q.toml --seed 1 -o pipe.dot");
        assert_eq!(reader.join().unwrap(), expected);
    });

    scratch.write("real", "earlier");
    fs::set_permissions(scratch.path("real"), fs::Permissions::from_mode(0o600)).unwrap();
    for (link, target) in
        [("link.dot", "real"), ("dangling.dot", "absent"), ("loop.dot", "loop.dot")]
    {
        symlink(target, scratch.path(link)).unwrap();
    }
    scratch.ok("expand q.toml --seed 1 -o link.dot -o dangling.dot");
    assert!(
        scratch.path("link.dot").is_symlink()
            && scratch.text("real") == expected
            && scratch.text("absent") == expected
    );
    assert_eq!(scratch.path("real").metadata().unwrap().permissions().mode() & 0o777, 0o600);
    scratch.run("expand q.toml -o loop.dot").exits(2).says("loop.dot: ");
}

#[test]
fn a_file_on_standard_input_is_an_input_too() {
    let (scratch, _) = with_earlier_files();
    scratch.piped("old.csv", "quotient - --colored old.csv").exits(2).says("an input");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_device_is_an_error() {
    let scratch = Scratch::new();
    scratch.run("expand q.toml -o net.dot -o /dev/full").exits(2).says("No space left");
    assert!(!scratch.path("net.dot").exists());
}

/// A stand-in for Graphviz on the path, and the command that then draws a PDF.
fn with_graphviz(scratch: &Scratch, script: &str) -> std::process::Command {
    fs::create_dir(scratch.path("bin")).unwrap();
    scratch.write("bin/dot.sh", format!("#!/bin/sh\n{script}"));
    // A file that this process has had open for writing may still be busy in a forked test.
    Run::of(&mut scratch.command("install", "bin/dot.sh bin/dot")).exits(0);
    let mut command = scratch.command(BINARY, "expand q.toml -o net.pdf --set pdf.engine=graphviz");
    command.env(
        "PATH",
        format!("{}:{}", scratch.path("bin").display(), std::env::var("PATH").unwrap()),
    );
    command
}

#[test]
fn a_signal_stops_graphviz_too() {
    let scratch = Scratch::new();
    Run::of(&mut scratch.command("mkfifo", "pid")).exits(0);
    let mut command = with_graphviz(&scratch, "echo $$ > pid; exec sleep 600");
    let mut child = command.env("TMPDIR", scratch.path("bin")).spawn().unwrap();
    let graphviz = scratch.text("pid");
    Run::of(&mut scratch.command("sh", &format!("-c 'kill -TERM {}'", child.id()))).exits(0);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    Run::of(&mut scratch.command("sh", &format!("-c 'kill -0 {graphviz}'"))).exits(1);
    assert!(scratch.files("bin").len() == 2 && !scratch.path("net.pdf").exists());
}

#[test]
fn a_pdf_needs_no_temporary_folder() {
    let scratch = Scratch::new();
    Run::of(with_graphviz(&scratch, "exec cat").env("TMPDIR", scratch.path("absent"))).exits(0);
    assert!(scratch.text("net.pdf").contains("digraph"));
}

#[cfg(target_os = "linux")]
#[test]
fn an_ignored_interrupt_stays_ignored() {
    let scratch = Scratch::new();
    let line =
        format!("-c 'trap \"\" INT; exec \"$0\" expand q.toml -o net.stall' '{WITH_PLUGINS}'");
    let mut child =
        scratch.command("sh", &line).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 8]).unwrap();
    let _input = child.stdin.take();
    Run::of(
        &mut scratch
            .command("sh", &format!("-c 'kill -INT {0}; sleep 0.2; kill -TERM {0}'", child.id())),
    )
    .exits(0);
    assert_eq!(child.wait().unwrap().signal(), Some(15));
}

#[cfg(target_os = "linux")]
#[test]
fn a_table_may_link_to_another_disk() {
    let (scratch, elsewhere) = (Scratch::new(), tempfile::tempdir_in("/dev/shm").unwrap());
    fs::create_dir(scratch.path("lake")).unwrap();
    symlink(elsewhere.path(), scratch.path("lake/edges")).unwrap();
    for seed in [1, 1, 2] {
        scratch.ok(&format!("expand q.toml --seed {seed} --format parquet --force -o lake/"));
    }
    assert_eq!(fs::read_dir(elsewhere.path()).unwrap().count(), 1);
    scratch.ok("verify lake q.toml");
}
