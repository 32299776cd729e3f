//! Each `console` block of the README and of `docs/` prints what it shows. A `…` there stands for any text.

use std::fs;
use std::path::Path;
use std::process::Command;

/// Each line that starts with `$`, with the lines below it.
fn commands(page: &str) -> Vec<(&str, &str)> {
    let blocks = page.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
    let parts = blocks.flat_map(|block| block.split("\n$ ").skip(1));
    parts.map(|part| part.split_once('\n').unwrap_or((part, ""))).collect()
}

fn fits(shown: &str, printed: &str) -> bool {
    let Some((start, rest)) = shown.split_once('…') else { return shown == printed };
    let Some(printed) = printed.strip_prefix(start) else { return false };
    (0..=printed.len()).filter_map(|at| printed.get(at..)).any(|end| fits(rest, end))
}

#[test]
fn an_ellipsis_stands_for_any_text_and_nothing_else_does() {
    assert!(fits("a…c…", "abbc\nd") && fits("a…", "a"));
    assert!(!fits("a…c", "abcd") && !fits("a", "ab") && !fits("…b", "a"));
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(checkout.join("examples"), folder.path().join("examples")).unwrap();
    let programs = Path::new(env!("CARGO_BIN_EXE_multizero")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());

    let pages = checkout.join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|end| end == "md"));
    let (mut count, mut differences) = (0, String::new());
    for page in pages.chain([checkout.join("README.md")]) {
        for (line, shown) in commands(&fs::read_to_string(&page).unwrap()) {
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("exec 2>&1; {line}")]);
            let output = shell.current_dir(&folder).env("PATH", &path).output().unwrap();
            let printed = String::from_utf8(output.stdout).unwrap();
            if !fits(shown.trim_end(), printed.trim_end()) {
                differences += &format!("{}\n$ {line}\n{printed}\n", page.display());
            }
            count += 1;
        }
    }
    assert!(count > 0 && differences.is_empty(), "{differences}");
}
