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
    match text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        // A hexadecimal integer wraps around, and a decimal one that does not fit becomes a float.
        Some(hex) if !hex.contains(['.', 'p', 'P']) => {
            Expr::Integer(value_of(hex.as_bytes(), 16) as i64)
        }
        Some(hex) => Expr::Float(hex_float(hex)),
        None => text.parse().map_or_else(
            |_| Expr::Float(text.parse().unwrap_or(f64::NAN)),
            Expr::Integer,
        ),
    }
}

fn value_of(digits: &[u8], radix: u32) -> u64 {
    let digits = digits
        .iter()
        .filter_map(|&digit| char::from(digit).to_digit(radix));
    digits.fold(0, |value, digit| {
        value.wrapping_mul(radix.into()).wrapping_add(digit.into())
    })
}

fn hex_float(text: &str) -> f64 {
    let (mantissa, exponent) = text.split_once(['p', 'P']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let digits = digits.trim_start_matches('0');
    let (kept, dropped) = digits.split_at(digits.len().min(16));
    // The lowest bit stands for all that was dropped, so that rounding comes out right.
    let bits =
        value_of(kept.as_bytes(), 16) | u64::from(dropped.bytes().any(|digit| digit != b'0'));
    let shift = exponent.parse::<f64>().unwrap_or(0.0)
        + 4.0 * (dropped.len() as f64 - fraction.len() as f64);
    // In two halves, since the whole power may be out of range where the product is not.
    let shift = shift.clamp(-2000.0, 2000.0) as i32;
    bits as f64 * 2f64.powi(shift / 2) * 2f64.powi(shift - shift / 2)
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
    let count = |from: usize, test: fn(&u8) -> bool| {
        escape[from..].iter().take_while(|byte| test(byte)).count()
    };
    let (byte, length) = match escape[0] {
        b'z' => return 1 + count(1, |byte| b" \t\n\r\x0B\x0C".contains(byte)),
        b'u' => {
            let digits = count(2, u8::is_ascii_hexdigit);
            push_utf8(value_of(&escape[2..2 + digits], 16), value);
            return digits + 3;
        }
        b'x' => (value_of(&escape[1..3], 16) as u8, 3),
        b'0'..=b'9' => {
            let digits = count(0, u8::is_ascii_digit).min(3);
            (value_of(&escape[..digits], 10) as u8, digits)
        }
        b'\r' | b'\n' => (b'\n', line_break(escape)),
        // The seven letters stand for the bytes from 7 on.
        other => (
            b"abtnvfr"
                .iter()
                .position(|&letter| letter == other)
                .map_or(other, |index| 7 + index as u8),
            1,
        ),
    };
    value.push(byte);
    length
}

/// Lua keeps the original UTF-8, of up to six bytes and with surrogates.
fn push_utf8(code: u64, value: &mut Vec<u8>) {
    let following = [0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000]
        .iter()
        .filter(|&&limit| code >= limit)
        .count();
    let marker = if following == 0 {
        0
    } else {
        0xFF << (7 - following)
    };
    value.push(marker | (code >> (6 * following)) as u8);
    value.extend(
        (0..following)
            .rev()
            .map(|index| 0x80 | (code >> (6 * index)) as u8 & 0x3F),
    );
}
