use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::tools::{GEPHI, build, python_with_package, root, run, scripts, target};

/// Test the Python package, have other people's programs read our files, and read theirs
#[derive(clap::Args)]
pub struct Interop {
    /// A folder of real networks with their figures in expected.json
    networks: Option<PathBuf>,
}

impl Interop {
    pub fn run(&self) -> Result<()> {
        for (program, flag, package) in [
            ("neato", "-V", "graphviz"),
            ("npm", "-v", "npm"),
            ("chromium", "--version", "chromium"),
            ("javac", "-version", "default-jdk-headless"),
            ("mvn", "-v", "maven"),
        ] {
            Command::new(program).arg(flag).output().with_context(|| {
                format!("{program} is needed; on Debian, `apt install {package}`")
            })?;
        }
        let sources = root().join("xtask/interop");
        let python = python_with_package("interop")?;
        // From elsewhere, the checkout's own package cannot be taken for the installed one.
        run(Command::new(&python)
            .current_dir(target())
            .args(["-m", "mypy.stubtest", "--mypy-config-file"])
            .arg(root().join(".mypy.ini"))
            .arg("fiberlift._native"))?;
        let mut pytest = Command::new(python);
        pytest
            .args(["-m", "pytest", "-q", "-rs", "-p", "no:cacheprovider"])
            .arg(&sources)
            .arg(root().join("crates/python/tests"));
        pytest.env("FIBERLIFT", build("fiberlift")?).env("SCRIPTS", scripts()?);
        pytest.env("GEPHI", GEPHI.build()?);
        if let Some(networks) = &self.networks {
            pytest.env(
                "NETWORKS",
                networks.canonicalize().with_context(|| networks.display().to_string())?,
            );
        }
        run(pytest.env("PYTHONDONTWRITEBYTECODE", "1"))
    }
}
