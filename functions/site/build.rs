//! Builds the web app, and lists its files for `src/assets.rs` to embed.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// From the repository's root.
const INPUTS: &[&str] = &[
    "docs/openapi.json",
    "package.json",
    "package-lock.json",
    "web/build",
    "web/index.html",
    "web/service-worker",
    "web/src",
    "web/tsconfig.base.json",
    "web/tsconfig.json",
    "web/vite.config.ts",
];

fn main() -> Result {
    for input in INPUTS {
        println!("cargo::rerun-if-changed=../../{input}");
    }
    println!("cargo::rerun-if-env-changed=VITE_WATCH_BUILD");

    let out = PathBuf::from(env::var("OUT_DIR")?);
    let built = out.join("web");
    npm(&["run", "setup"])?;
    npm(&["run", "build", "--", "--emptyOutDir", "--outDir", &built.to_string_lossy()])?;

    let mut list = String::from("&[\n");
    for folder in ["", "assets/"] {
        list_files(&mut list, &built, folder)?;
    }
    Ok(fs::write(out.join("files.rs"), list + "]")?)
}

fn npm(arguments: &[&str]) -> Result {
    let status = Command::new("npm")
        .args(arguments)
        .current_dir("../..")
        .env("NODE_ENV", "production")
        .status()
        .map_err(|error| format!("the web app needs Node.js 20.19 or later and npm on PATH: {error}"))?;
    if status.success() { Ok(()) } else { Err(format!("npm {} failed", arguments.join(" ")).into()) }
}

/// The web build writes a `.gz` beside each file.
fn list_files(list: &mut String, built: &Path, folder: &str) -> Result {
    let mut names: Vec<_> =
        fs::read_dir(built.join(folder))?.map(|entry| Ok(entry?.file_name())).collect::<Result<_>>()?;
    names.sort();
    for name in names.iter().filter_map(|name| name.to_str()?.strip_suffix(".gz")) {
        let path = format!("{folder}{name}");
        let (plain, gzipped) = (built.join(&path), built.join(format!("{path}.gz")));
        writeln!(
            list,
            "File {{ path: {path:?}, plain: include_bytes!({plain:?}), gzipped: include_bytes!({gzipped:?}) }},"
        )?;
    }
    Ok(())
}
