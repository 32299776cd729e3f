//! Writing output so that no data is lost: a file is replaced whole or not at all, and a stream is added to.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::files::{about, is_standard_stream};
use crate::terminal::printable;

const FOLDER: &str = "this is a folder; name a file";
/// The most symbolic links to follow, as in Linux.
const MOST_LINKS: usize = 40;

/// Where the text for a path goes.
enum Target {
    StandardOutput,
    StandardError,
    /// A device, a pipe, or a file that the shell has opened, as in `/dev/fd/3`.
    Stream(PathBuf),
    /// The file itself, past all links. It need not exist.
    File(PathBuf),
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        if is_standard_stream(path) {
            return Ok(Self::StandardOutput);
        }
        let present = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotADirectory => return Err(error),
            _ if path.to_string_lossy().ends_with('/') => return Err(io::Error::other(FOLDER)),
            present => present.ok(),
        };
        let is_open_as =
            |stream: Option<Metadata>| system::is_same(present.as_ref(), stream.as_ref());
        if is_open_as(system::behind(io::stdout())) {
            return Ok(Self::StandardOutput);
        }
        if is_open_as(system::behind(io::stderr())) {
            return Ok(Self::StandardError);
        }
        match present {
            Some(present) if present.is_dir() => Err(io::Error::other(FOLDER)),
            Some(present) if !present.is_file() => Ok(Self::Stream(path.into())),
            _ => Self::past_links(path),
        }
    }

    /// Unlike `canonicalize`, this follows a link to a file that is yet to be made.
    fn past_links(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let folder = folder_of(&path).canonicalize()?;
            if folder == Path::new("/dev/fd")
                || (folder.starts_with("/proc") && folder.ends_with("fd"))
            {
                return Ok(Self::Stream(path));
            }
            match fs::read_link(&path) {
                Ok(next) => path = folder.join(next),
                Err(_) => return Ok(Self::File(folder.join(path.file_name().unwrap_or_default()))),
            }
        }
        Err(io::Error::other("these links form a loop"))
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Refuses, before any work, outputs that cannot be written or would replace an input or each other.
pub fn check<'a>(
    outputs: impl IntoIterator<Item = &'a Path>,
    inputs: impl IntoIterator<Item = &'a Path>,
) -> Result<(), String> {
    let identified = |input: &Path| match is_standard_stream(input) {
        true => (None, system::behind(io::stdin())),
        false => (input.canonicalize().ok(), fs::metadata(input).ok()),
    };
    let mut taken = Vec::from_iter(inputs.into_iter().map(identified));
    for output in outputs {
        let Target::File(file) = Target::of(output).map_err(|error| about(output, error))? else {
            continue;
        };
        draft_for(&file).map_err(|error| about(output, error))?;
        let (path, present) = (Some(file), fs::metadata(output).ok());
        if taken
            .iter()
            .any(|other| other.0 == path || system::is_same(other.1.as_ref(), present.as_ref()))
        {
            return Err(about(
                output,
                "this file is an input or another output too; choose another name",
            ));
        }
        taken.push((path, present));
    }
    Ok(())
}

/// Writes to the file, or else to standard output. A closed pipe is no error.
pub fn write(path: Option<&Path>, text: &str) -> Result<(), String> {
    let (path, text) = (path.filter(|path| !is_standard_stream(path)), &*printable(text));
    let send =
        |stream: &mut dyn Write| stream.write_all(text.as_bytes()).and_then(|()| stream.flush());
    let done =
        path.map_or(Ok(Target::StandardOutput), Target::of).and_then(|target| match target {
            Target::StandardOutput => send(&mut io::stdout()),
            Target::StandardError => send(&mut io::stderr()),
            Target::Stream(stream) => send(&mut OpenOptions::new().append(true).open(stream)?),
            Target::File(file) => replace(&file, text),
        });
    match (done, path) {
        (Err(error), _) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        (Err(error), Some(path)) => Err(about(path, error)),
        (done, _) => done.map_err(|error| format!("standard output: {error}")),
    }
}

/// The file's metadata if it exists, and an empty temporary file beside it, the draft. There is no draft if only the
/// file itself may be written.
fn draft_for(file: &Path) -> io::Result<(Option<Metadata>, Option<NamedTempFile>)> {
    // Opening it first honours a file that is protected from writing.
    let old = match OpenOptions::new().write(true).open(file) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        opened => Some(opened?.metadata()?),
    };
    match tempfile::Builder::new().make_in(folder_of(file), |draft| File::create_new(draft)) {
        Err(error) if old.is_some() && error.kind() == ErrorKind::PermissionDenied => {
            Ok((old, None))
        }
        draft => Ok((old, Some(draft?))),
    }
}

/// Replaces the file by a draft. If the draft cannot keep the file's owner, permissions and other names, the file is
/// rewritten in place.
fn replace(file: &Path, text: &str) -> io::Result<()> {
    let (old, Some(mut draft)) = draft_for(file)? else { return fs::write(file, text) };
    let can_stand_in = old.is_none_or(|old| system::take_over(draft.as_file(), &old));
    // Even a draft that is dropped shows that the disk has room.
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    if can_stand_in {
        return draft.persist(file).map(drop).map_err(|failure| failure.error);
    }
    drop(draft);
    fs::write(file, text)
}

#[cfg(unix)]
mod system {
    use std::fs::{File, Metadata};
    use std::os::fd::AsFd;
    use std::os::unix::fs::{MetadataExt, fchown};

    /// The metadata of the file that a standard stream is connected to.
    pub fn behind(stream: impl AsFd) -> Option<Metadata> {
        File::from(stream.as_fd().try_clone_to_owned().ok()?).metadata().ok()
    }

    pub fn is_same(a: Option<&Metadata>, b: Option<&Metadata>) -> bool {
        a.zip(b).is_some_and(|(a, b)| (a.dev(), a.ino()) == (b.dev(), b.ino()))
    }

    /// Gives the draft the old file's owner and permissions. False if it cannot, or the file has other names too.
    pub fn take_over(draft: &File, old: &Metadata) -> bool {
        let is_owned = fchown(draft, Some(old.uid()), Some(old.gid())).is_ok();
        draft.set_permissions(old.permissions()).is_ok() && is_owned && old.nlink() == 1
    }
}

/// Elsewhere files are told apart by their paths alone.
#[cfg(not(unix))]
mod system {
    use std::fs::{File, Metadata};

    pub fn behind<S>(_: S) -> Option<Metadata> {
        None
    }

    pub fn is_same(_: Option<&Metadata>, _: Option<&Metadata>) -> bool {
        false
    }

    pub fn take_over(draft: &File, old: &Metadata) -> bool {
        draft.set_permissions(old.permissions()).is_ok()
    }
}
