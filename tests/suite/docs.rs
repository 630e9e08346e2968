//! The manual stays true: its `console` blocks are run, and its links lead somewhere.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::PathBuf;

use crate::support::{BINARY, Run, Scratch, in_checkout};

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let files = fs::read_dir(in_checkout("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = files.filter(|file| file.extension().is_some_and(|extension| extension == "md"));
    pages
        .chain([in_checkout("README.md")])
        .map(|page| (page.clone(), fs::read_to_string(page).unwrap()))
}

/// A command must succeed unless its comment gives another exit code, and print any output shown.
#[test]
fn the_commands_do_what_the_pages_show() {
    let mut count = 0;
    for (page, text) in pages() {
        let scratch = Scratch::new();
        symlink(in_checkout("docs"), scratch.path("docs")).unwrap();
        symlink(BINARY, scratch.path("fiberlift")).unwrap();
        let path = format!("{}:{}", scratch.path(".").display(), std::env::var("PATH").unwrap());
        let blocks =
            text.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
        for step in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
            let run = Run::of(
                scratch.command("sh", "-c").arg(format!("exec 2>&1; {command}")).env("PATH", &path),
            );
            let code =
                command.split_once("# exits with ").map_or(0, |(_, code)| code.parse().unwrap());
            let printed = run.exits(code).stdout;
            if !shown.is_empty() {
                assert_eq!(printed.trim_end(), shown.trim_end(), "{}: {command}", page.display());
            }
            count += 1;
        }
    }
    assert!(count > 0, "no command was found");
}

#[test]
fn links_lead_somewhere() {
    for (page, text) in pages() {
        let targets = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.starts_with("http")) {
            assert!(page.with_file_name(target).exists(), "{}: {target}", page.display());
        }
    }
}
