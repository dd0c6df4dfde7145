//! Reads a file in the encoding that its coding line names, as in `# -*- coding: latin-1 -*-`.
//!
//! Beside UTF-8, ASCII and Latin-1 it knows the encodings of `encoding_rs`, which are those of the web.

use ll1::{Error, Span};
use std::borrow::Cow;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Clone, Copy, PartialEq)]
enum Codec {
    Utf8,
    Ascii,
    /// On the web this name means Windows-1252, so `encoding_rs` does not have it.
    Latin1,
    Other(&'static encoding_rs::Encoding),
}

pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let Some(span) = declared_name(bytes) else {
        return ll1::decode(bytes).map(Cow::Borrowed);
    };
    let name = String::from_utf8_lossy(&bytes[span]);
    let error = |message: String| Error::new(span, message).locate(bytes);
    let Some(codec) = codec_named(&name) else {
        return Err(error(format!(
            "the encoding `{name}` is not known here; save the file as UTF-8"
        )));
    };
    if codec != Codec::Utf8 && bytes.starts_with(BYTE_ORDER_MARK) {
        return Err(error(format!(
            "the file starts with the byte-order mark of UTF-8, but declares `{name}`"
        )));
    }

    let text = match codec {
        Codec::Utf8 => return ll1::decode(bytes).map(Cow::Borrowed),
        Codec::Ascii if bytes.is_ascii() => Some(String::from_utf8_lossy(bytes)),
        Codec::Ascii => None,
        Codec::Latin1 => Some(encoding_rs::mem::decode_latin1(bytes)),
        Codec::Other(other) => other.decode_without_bom_handling_and_without_replacement(bytes),
    };
    text.ok_or_else(|| error(format!("the file is not in the encoding `{name}`")))
}

/// The bytes of `text` in the encoding that its coding line names.
pub fn encode(text: &str) -> Cow<'_, [u8]> {
    let codec = declared_name(text.as_bytes()).and_then(|span| codec_named(&text[span]));
    match codec {
        Some(Codec::Latin1) => encoding_rs::mem::encode_latin1_lossy(text),
        Some(Codec::Other(other)) => {
            let (bytes, ..) = other.encode(text);
            bytes
        }
        Some(Codec::Utf8 | Codec::Ascii) | None => Cow::Borrowed(text.as_bytes()),
    }
}

/// Where the coding line names its encoding. That line is a comment. It is the first line, or the second
/// if the first has no code.
fn declared_name(bytes: &[u8]) -> Option<Span> {
    let mut start = 0;
    if bytes.starts_with(BYTE_ORDER_MARK) {
        start = BYTE_ORDER_MARK.len();
    }
    for _ in 0..2 {
        let length = count_while(&bytes[start..], |byte| !matches!(byte, b'\r' | b'\n'));
        let line = &bytes[start..start + length];
        if !matches!(line.trim_ascii_start(), [] | [b'#', ..]) {
            return None;
        }
        if let Some(name) = name_in_comment(line) {
            return Some(Span::new(start + name.start(), start + name.end()));
        }
        start += length;
        start += match bytes[start..] {
            [] => return None,
            [b'\r', b'\n', ..] => 2,
            _ => 1,
        };
    }
    None
}

/// The first name in `comment` that follows `coding:` or `coding=`.
fn name_in_comment(comment: &[u8]) -> Option<Span> {
    for end in 0..comment.len() {
        let before = &comment[..end];
        if !before.ends_with(b"coding:") && !before.ends_with(b"coding=") {
            continue;
        }
        let start = end + count_while(&comment[end..], |byte| matches!(byte, b' ' | b'\t'));
        let is_in_name = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte);
        let length = count_while(&comment[start..], is_in_name);
        if length > 0 {
            return Some(Span::new(start, start + length));
        }
    }
    None
}

fn count_while(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes.iter().take_while(|&&byte| test(byte)).count()
}

/// The codec that Python knows by `name`.
fn codec_named(name: &str) -> Option<Codec> {
    let name = name.to_ascii_lowercase().replace('_', "-");
    // Python allows a suffix on some names, such as the `-unix` that Emacs adds.
    let is_form_of = |stem: &str| name == stem || name.starts_with(&format!("{stem}-"));
    if is_form_of("utf-8") {
        return Some(Codec::Utf8);
    }
    if is_form_of("latin-1") || is_form_of("iso-8859-1") || is_form_of("iso-latin-1") {
        return Some(Codec::Latin1);
    }

    let web_name = match name.as_str() {
        "utf8" | "u8" => return Some(Codec::Utf8),
        "ascii" | "us-ascii" => return Some(Codec::Ascii),
        "latin" | "latin1" | "l1" | "iso8859-1" => return Some(Codec::Latin1),
        "latin9" => "iso-8859-15",
        "mac-roman" | "macroman" => "macintosh",
        "mac-cyrillic" => "x-mac-cyrillic",
        "cp874" => "windows-874",
        "cp932" | "shiftjis" => "shift-jis",
        "cp936" => "gbk",
        "cp949" | "euckr" => "euc-kr",
        "cp950" => "big5",
        "eucjp" => "euc-jp",
        other => other,
    };
    let encoding = encoding_rs::Encoding::for_label_no_replacement(web_name.as_bytes())?;
    // The coding line was found by reading the file as ASCII.
    if !encoding.is_ascii_compatible() {
        return None;
    }
    Some(Codec::Other(encoding))
}
