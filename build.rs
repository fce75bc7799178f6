//! Lists the programs of the catalogue of known bugs, so that they are compiled into the binary.

use std::path::Path;
use std::{env, fs, io};

const FOLDERS: [&str; 3] = ["corpora/bugs", "corpora/known-bugs", "corpora/live-bugs"];

fn main() -> io::Result<()> {
    let mut programs = Vec::new();
    for folder in FOLDERS {
        println!("cargo::rerun-if-changed={folder}");
        for entry in fs::read_dir(folder)? {
            programs.push(fs::read_to_string(entry?.path())?);
        }
    }
    programs.retain(|text| text.contains("// report: ") && !text.contains("// report: none"));
    programs.sort();
    let folder = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&folder).join("catalogue.rs"), format!("&{programs:?}"))
}
