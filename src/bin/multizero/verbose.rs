//! `--verbose`: the library's log, on standard error.

use std::io::Write;

use log::{LevelFilter, Log, Metadata, Record};

struct StandardError;

impl Log for StandardError {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.target().starts_with("multizero")
    }

    fn log(&self, record: &Record) {
        if self.enabled(record.metadata()) {
            _ = writeln!(
                std::io::stderr(),
                "{}",
                crate::terminal::printable(&record.args().to_string())
            );
        }
    }

    fn flush(&self) {}
}

pub fn start() {
    if log::set_logger(&StandardError).is_ok() {
        log::set_max_level(LevelFilter::Debug);
    }
}
