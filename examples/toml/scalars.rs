//! The values of TOML's strings, numbers and dates. The lexer has checked their form.

use super::table::{DateTimeKind, Value};
use std::borrow::Cow;
use std::ops::RangeInclusive;

/// The text of a string that has `quotes` quotes on each side. A line break at its start is dropped, and
/// CRLF becomes LF.
pub fn literal_string(token: &str, quotes: usize) -> Cow<'_, str> {
    let inside = &token[quotes..token.len() - quotes];
    if quotes == 1 {
        return inside.into();
    }
    let inside = inside
        .strip_prefix('\n')
        .or(inside.strip_prefix("\r\n"))
        .unwrap_or(inside);
    if inside.contains('\r') {
        inside.replace("\r\n", "\n").into()
    } else {
        inside.into()
    }
}

/// The text of a string that has `quotes` quotes on each side, with its escapes replaced.
pub fn basic_string(token: &str, quotes: usize) -> Result<Cow<'_, str>, String> {
    let raw = literal_string(token, quotes);
    if !raw.contains('\\') {
        return Ok(raw);
    }
    let mut text = String::new();
    let mut rest = &*raw;
    while let Some((plain, escape)) = rest.split_once('\\') {
        text += plain;
        rest = &escape[1..];
        match escape.as_bytes()[0] {
            b'b' => text.push('\u{8}'),
            b't' => text.push('\t'),
            b'n' => text.push('\n'),
            b'f' => text.push('\u{c}'),
            b'r' => text.push('\r'),
            b'e' => text.push('\u{1b}'),
            sign @ (b'"' | b'\\') => text.push(sign.into()),
            letter @ (b'x' | b'u' | b'U') => {
                let length = match letter {
                    b'x' => 2,
                    b'u' => 4,
                    _ => 8,
                };
                let code = u32::from_str_radix(&rest[..length], 16).ok();
                let Some(c) = code.and_then(char::from_u32) else {
                    return Err(format!(
                        "`\\{}` is not a Unicode character",
                        &escape[..=length]
                    ));
                };
                text.push(c);
                rest = &rest[length..];
            }
            // A backslash at the end of a line joins that line to the next text.
            _ => rest = rest.trim_start_matches([' ', '\t', '\n']),
        }
    }
    Ok((text + rest).into())
}

fn without_underscores(token: &str) -> Cow<'_, str> {
    if token.contains('_') {
        token.replace('_', "").into()
    } else {
        token.into()
    }
}

pub fn integer(token: &str) -> Result<i64, &'static str> {
    let text = without_underscores(token);
    let value = match text.split_at_checked(2) {
        Some(("0x", digits)) => i64::from_str_radix(digits, 16),
        Some(("0o", digits)) => i64::from_str_radix(digits, 8),
        Some(("0b", digits)) => i64::from_str_radix(digits, 2),
        _ => text.parse(),
    };
    value.map_err(|_| "this integer does not fit in 64 bits")
}

pub fn float(token: &str) -> Result<f64, &'static str> {
    match without_underscores(token).parse::<f64>() {
        Ok(value) if !value.is_infinite() || token.ends_with("inf") => Ok(value),
        _ => Err("this float does not fit in 64 bits"),
    }
}

/// The value of a date, a time, or both, as in `1979-05-27 07:32Z`.
pub fn date_time(token: &str) -> Result<Value<'static>, String> {
    let is_only_time = token.as_bytes()[2] == b':';
    let date_length = if is_only_time { 0 } else { "1979-05-27".len() };
    let (date, rest) = token.split_at(date_length);
    let rest = rest.trim_start_matches(['T', 't', ' ']);
    let (time, offset) = rest.split_at(rest.find(['Z', 'z', '+', '-']).unwrap_or(rest.len()));

    let year = field("year", date.get(..4), 0..=9999)?;
    let month = field("month", date.get(5..7), 1..=12)?;
    field("day", date.get(8..), 1..=days_in(month, year))?;
    field("hour", time.get(..2), 0..=23)?;
    field("minute", time.get(3..5), 0..=59)?;
    // Second 60 is a leap second.
    field("second", time.get(6..8), 0..=60)?;
    field("offset's hour", offset.get(1..3), 0..=23)?;
    field("offset's minute", offset.get(4..), 0..=59)?;

    let seconds = if time.len() == "07:32".len() {
        ":00"
    } else {
        ""
    };
    let value = if time.is_empty() {
        Value::DateTime(DateTimeKind::Date, date.into())
    } else if date.is_empty() {
        Value::DateTime(DateTimeKind::Time, format!("{time}{seconds}"))
    } else if offset.is_empty() {
        Value::DateTime(DateTimeKind::Local, format!("{date}T{time}{seconds}"))
    } else {
        let text = format!("{date}T{time}{seconds}{}", offset.to_uppercase());
        Value::DateTime(DateTimeKind::WithOffset, text)
    };
    Ok(value)
}

/// The value of one field of a date or a time, which has to be in `range`. An absent field is 0.
fn field(name: &str, digits: Option<&str>, range: RangeInclusive<u32>) -> Result<u32, String> {
    let Some(Ok(value)) = digits.map(str::parse) else {
        return Ok(0);
    };
    if !range.contains(&value) {
        let (lowest, highest) = range.into_inner();
        return Err(format!(
            "impossible date or time: the {name} is {value}, not from {lowest} to {highest}"
        ));
    }
    Ok(value)
}

fn days_in(month: u32, year: u32) -> u32 {
    let is_leap_year = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    match month {
        2 if is_leap_year => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}
