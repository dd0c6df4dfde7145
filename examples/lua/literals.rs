//! The values of Lua's numerals and strings. The lexer has checked their form.

use super::ast::{Bytes, Expr};

/// How much of `rest` belongs to the string or comment that `opener` began; none if it never ends.
pub fn close_long_bracket(opener: &[u8], rest: &[u8]) -> Option<usize> {
    let level = opener.iter().filter(|&&byte| byte == b'=').count();
    let mut at = 0;
    loop {
        at += rest[at..].iter().position(|&byte| byte == b']')? + 1;
        let signs = rest[at..].iter().take_while(|&&byte| byte == b'=').count();
        at += signs;
        if signs == level && rest.get(at) == Some(&b']') {
            return Some(at + 1);
        }
    }
}

pub fn numeral(token: &[u8]) -> Expr<'static> {
    let text = String::from_utf8_lossy(token);
    if let Some(hex) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        if hex.contains(['.', 'p', 'P']) {
            return Expr::Float(hex_float(hex));
        }
        // A hexadecimal integer wraps around.
        return Expr::Integer(value_of(hex.as_bytes(), 16) as i64);
    }
    // A decimal integer that does not fit becomes a float.
    match text.parse() {
        Ok(integer) => Expr::Integer(integer),
        Err(_) => Expr::Float(text.parse().unwrap_or(f64::NAN)),
    }
}

/// The lowest 64 bits of the number that `digits` spell.
fn value_of(digits: &[u8], radix: u32) -> u64 {
    let mut value: u64 = 0;
    for &digit in digits {
        if let Some(digit) = char::from(digit).to_digit(radix) {
            value = value.wrapping_mul(radix.into()).wrapping_add(digit.into());
        }
    }
    value
}

/// The value of a hexadecimal float without its `0x`, such as `1.8p1`.
fn hex_float(text: &str) -> f64 {
    const DIGITS_IN_U64: usize = 16;
    const BITS_IN_DIGIT: f64 = 4.0;
    /// A power of two beyond this makes every mantissa zero or infinite.
    const LARGEST_POWER: f64 = 2000.0;

    let (mantissa, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let digits = digits.trim_start_matches('0');
    let (kept, dropped) = digits.split_at(digits.len().min(DIGITS_IN_U64));

    let mut bits = value_of(kept.as_bytes(), 16);
    // The lowest bit stands for all that was dropped, so that rounding comes out right.
    if dropped.bytes().any(|digit| digit != b'0') {
        bits |= 1;
    }
    let places = dropped.len() as f64 - fraction.len() as f64;
    let power = exponent.parse::<f64>().unwrap_or(0.0) + BITS_IN_DIGIT * places;
    let power = power.clamp(-LARGEST_POWER, LARGEST_POWER) as i32;
    // The power is applied in two halves, since it may be out of range where the product is not.
    bits as f64 * 2f64.powi(power / 2) * 2f64.powi(power - power / 2)
}

/// The length of the line break that `text` starts with, or 0. All four kinds mean `\n`.
fn line_break(text: &[u8]) -> usize {
    match text {
        [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => 2,
        [b'\r' | b'\n', ..] => 1,
        _ => 0,
    }
}

pub fn long_string(token: &[u8]) -> Expr<'_> {
    let bracket = 2 + token[1..].iter().take_while(|&&byte| byte == b'=').count();
    let inside = &token[bracket..token.len() - bracket];
    let mut rest = &inside[line_break(inside)..];
    if !rest.contains(&b'\r') {
        return Expr::String(Bytes(rest.into()));
    }
    let mut value = Vec::new();
    while let Some(&byte) = rest.first() {
        value.push(if byte == b'\r' { b'\n' } else { byte });
        rest = &rest[line_break(rest).max(1)..];
    }
    Expr::String(Bytes(value.into()))
}

pub fn short_string(token: &[u8]) -> Expr<'_> {
    let mut rest = &token[1..token.len() - 1];
    if !rest.contains(&b'\\') {
        return Expr::String(Bytes(rest.into()));
    }
    let mut value = Vec::new();
    while let Some(at) = rest.iter().position(|&byte| byte == b'\\') {
        value.extend_from_slice(&rest[..at]);
        rest = &rest[at + 1..];
        rest = &rest[push_escape(rest, &mut value)..];
    }
    value.extend_from_slice(rest);
    Expr::String(Bytes(value.into()))
}

/// Appends the value of the escape after a backslash, and gives its length.
fn push_escape(escape: &[u8], value: &mut Vec<u8>) -> usize {
    match escape[0] {
        b'z' => 1 + count_while(&escape[1..], |byte| b" \t\n\r\x0B\x0C".contains(byte)),
        b'u' => {
            let inside = &escape["u{".len()..];
            let digits = count_while(inside, u8::is_ascii_hexdigit);
            push_utf8(value_of(&inside[..digits], 16), value);
            digits + "u{}".len()
        }
        b'x' => {
            value.push(value_of(&escape[1..3], 16) as u8);
            "xFF".len()
        }
        b'0'..=b'9' => {
            let digits = count_while(escape, u8::is_ascii_digit).min(3);
            value.push(value_of(&escape[..digits], 10) as u8);
            digits
        }
        b'\r' | b'\n' => {
            value.push(b'\n');
            line_break(escape)
        }
        letter => {
            value.push(match letter {
                b'a' => 0x07,
                b'b' => 0x08,
                b't' => b'\t',
                b'n' => b'\n',
                b'v' => 0x0B,
                b'f' => 0x0C,
                b'r' => b'\r',
                sign => sign,
            });
            1
        }
    }
}

fn count_while(bytes: &[u8], test: fn(&u8) -> bool) -> usize {
    bytes.iter().take_while(|byte| test(byte)).count()
}

/// Appends `code` in the original UTF-8, of up to six bytes and with surrogates, which Lua keeps.
fn push_utf8(code: u64, value: &mut Vec<u8>) {
    let (marker, further_bytes) = match code {
        0..0x80 => (0x00, 0),
        0x80..0x800 => (0xC0, 1),
        0x800..0x1_0000 => (0xE0, 2),
        0x1_0000..0x20_0000 => (0xF0, 3),
        0x20_0000..0x400_0000 => (0xF8, 4),
        _ => (0xFC, 5),
    };
    // Each further byte holds six bits.
    value.push(marker | (code >> (6 * further_bytes)) as u8);
    for index in (0..further_bytes).rev() {
        let bits = (code >> (6 * index)) as u8 & 0x3F;
        value.push(0x80 | bits);
    }
}
