//! Bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::span::Span;
use crate::runtime::Limits;
use crate::{Error, Result};

/// The text of a file in UTF-8, UTF-16 or Windows-1252, with plain line ends and spaces.
/// Damaged characters become U+FFFD, which is an error outside comments.
pub(super) fn decode<'a>(bytes: &'a [u8], limits: &Limits) -> Result<Cow<'a, str>> {
    if bytes.len() > limits.file_bytes {
        let (size, limit) = (bytes.len(), limits.file_bytes);
        return Err(Error::Limit(format!("{size} bytes pass the file size limit of {limit}")));
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(Span::new("").error("the file is in UTF-32: save it as UTF-8"));
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    let (mut text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    for (saved, plain) in [("\r\n", "\n"), ("\r", "\n"), ("\u{a0}", " ")] {
        if text.contains(saved) {
            text = text.replace(saved, plain).into();
        }
    }
    if let Some(at) = text.find('\0') {
        let message = "this is not a text file: unpack it, or save it as plain text in UTF-8";
        return Err(Span::new(&text).skip(at).error(message));
    }
    Ok(text)
}

/// The encoding of a file without a byte-order mark.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    // Every format is mostly ASCII, so in UTF-16 most high bytes are zero.
    let mostly_zero = |first: usize| {
        bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len() / 4
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// One stray byte must not turn the rest of the file into other letters.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    let damaged = bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count();
    valid.filter(|c| !c.is_ascii()).take(damaged).count() == damaged
}
