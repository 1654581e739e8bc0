//! A released format's fixture stands for data that installations hold, so it never changes.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use data_encoding::HEXLOWER;
use sha2::{Digest, Sha256};

use super::released;
use crate::support::repository;

fn digests(path: &Path) -> Vec<(PathBuf, String)> {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().flat_map(|entry| digests(&entry.unwrap().path())).collect();
    }
    vec![(path.to_owned(), HEXLOWER.encode(&Sha256::digest(fs::read(path).unwrap())))]
}

#[test]
fn a_released_fixture_has_the_same_files_with_the_same_bytes() {
    let fixtures = repository().join("tests/fixtures");
    for list in released("fixture.sha256") {
        let lines: Vec<_> = list.lines().map(|line| line.split_once("  ").unwrap()).collect();
        let expected: BTreeMap<_, _> =
            lines.iter().map(|(digest, file)| (fixtures.join(file), digest.to_string())).collect();
        let folders: BTreeSet<_> = lines.iter().map(|(_, file)| file.split_once('/').unwrap().0).collect();
        assert!(!folders.is_empty());
        let found: BTreeMap<_, _> =
            folders.iter().flat_map(|folder| digests(&fixtures.join(folder))).collect();
        assert_eq!(found, expected, "restore the fixture, and fix the code that cannot read it");
    }
}
