//! Outputs that are streams, links or inputs.

use std::fs::{self, File};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;
use std::process::Stdio;

use crate::{command, run};

fn write_to(path: &Path) -> i32 {
    run(&["certify", "running.poly", "-o", path.to_str().unwrap()], "").status
}

fn is_report(path: &Path) -> bool {
    fs::read_to_string(path).unwrap().starts_with("multiplicity")
}

#[test]
fn a_redirected_stream_is_added_to() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("log");
    for name in ["/dev/stdout", "/dev/fd/1", "/dev/stderr", log.to_str().unwrap()] {
        fs::write(&log, "earlier\n").unwrap();
        let appending = File::options().append(true).open(&log).unwrap();
        let mut command = command(&["certify", "running.poly", "-o", name]);
        if name == "/dev/stderr" {
            command.stderr(appending)
        } else {
            command.stdout(appending)
        };
        assert!(command.status().unwrap().success());
        assert!(fs::read_to_string(&log).unwrap().starts_with("earlier\nmultiplicity"), "{name}");
    }
}

#[test]
fn an_input_is_known_on_standard_input_and_by_another_name() {
    let folder = tempfile::tempdir().unwrap();
    let [input, twin] = ["input", "twin"].map(|name| folder.path().join(name));
    fs::write(&input, "x^2\npoint: 0").unwrap();
    fs::hard_link(&input, &twin).unwrap();
    for file in ["-", "/dev/stdin", twin.to_str().unwrap()] {
        let mut command = command(&["certify", file, "-o", input.to_str().unwrap()]);
        let done = command.stdin(File::open(&input).unwrap()).output().unwrap();
        assert!(done.status.code() == Some(2) && !is_report(&input), "{file}");
    }
}

#[test]
fn a_file_keeps_its_owner_permissions_and_other_names() {
    let folder = tempfile::tempdir().unwrap();
    let [file, twin] = ["file", "twin"].map(|name| folder.path().join(name));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    // Only root can give a file away.
    _ = chown(&file, Some(1234), Some(5678));
    let marks = || fs::metadata(&file).map(|data| (data.uid(), data.gid(), data.mode())).unwrap();
    let before = marks();
    assert!(write_to(&file) == 0 && is_report(&file) && marks() == before);
    fs::write(&file, "old").unwrap();
    fs::hard_link(&file, &twin).unwrap();
    assert!(write_to(&file) == 0 && is_report(&twin));
}

#[test]
fn a_dangling_link_is_followed() {
    let folder = tempfile::tempdir().unwrap();
    let [link, target, circle] = ["link", "target", "circle"].map(|name| folder.path().join(name));
    symlink("target", &link).unwrap();
    assert!(write_to(&link) == 0 && link.is_symlink() && is_report(&target));
    symlink("circle", &circle).unwrap();
    assert_eq!(write_to(&circle), 2);
}

#[test]
fn a_closed_pipe_is_quiet_under_its_name_too() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = command(&["certify", "running.poly", "-o", "/dev/stdout"]);
    let done = command.stdin(Stdio::null()).stdout(writer).output().unwrap();
    assert!(done.status.success() && done.stderr.is_empty());
}
