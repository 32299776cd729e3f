//! Reading input within the size limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use multizero::Limits;

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// A message with the file's name in front.
pub fn about(path: &Path, cause: impl std::fmt::Display) -> String {
    if is_standard_stream(path) {
        format!("standard input: {cause}")
    } else {
        format!("{}: {cause}", path.display().to_string().replace('\n', "\\n"))
    }
}

/// Reads at most one byte past the limit, for the reader to refuse.
pub fn read(path: &Path, limits: &Limits) -> Result<Vec<u8>, String> {
    let (mut bytes, most) = (Vec::new(), (limits.file_bytes as u64).saturating_add(1));
    let done = match is_standard_stream(path) {
        true => io::stdin().take(most).read_to_end(&mut bytes),
        false => File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes)),
    };
    done.map(|_| bytes).map_err(|error| about(path, error))
}
