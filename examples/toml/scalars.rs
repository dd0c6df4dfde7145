//! The values of TOML's strings, numbers and dates. The lexer has checked their form.

use super::table::{DateTimeKind, Value};
use std::borrow::Cow;

/// What stands between so many quotes, without a first line break, and with CRLF as LF.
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

pub fn basic_string(token: &str, quotes: usize) -> Result<Cow<'_, str>, String> {
    let raw = literal_string(token, quotes);
    if !raw.contains('\\') {
        return Ok(raw);
    }
    let (mut text, mut rest) = (String::new(), &*raw);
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
                let length = if letter == b'x' {
                    2
                } else if letter == b'u' {
                    4
                } else {
                    8
                };
                let c = u32::from_str_radix(&rest[..length], 16)
                    .ok()
                    .and_then(char::from_u32);
                text.push(c.ok_or_else(|| {
                    format!("`\\{}` is not a Unicode character", &escape[..=length])
                })?);
                rest = &rest[length..];
            }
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
    let value = without_underscores(token).parse::<f64>().ok();
    value
        .filter(|value| !value.is_infinite() || token.ends_with("inf"))
        .ok_or("this float does not fit in 64 bits")
}

pub fn date_time(token: &str) -> Result<Value<'static>, String> {
    let (date, rest) = if token.as_bytes()[2] == b':' {
        ("", token)
    } else {
        (&token[..10], token.get(11..).unwrap_or(""))
    };
    let (time, offset) = rest.split_at(rest.find(['Z', 'z', '+', '-']).unwrap_or(rest.len()));
    let check = |name: &str, digits: Option<&str>, lowest: u32, highest: u32| match digits
        .and_then(|digits| digits.parse().ok())
    {
        Some(value) if value < lowest || value > highest => Err(format!(
            "impossible date or time: the {name} is {value}, not from {lowest} to {highest}"
        )),
        value => Ok(value.unwrap_or(0)),
    };
    let (year, month) = (
        check("year", date.get(..4), 0, 9999)?,
        check("month", date.get(5..7), 1, 12)?,
    );
    let days = match month {
        2 => 28 + u32::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    check("day", date.get(8..), 1, days)?;
    check("hour", time.get(..2), 0, 23)?;
    check("minute", time.get(3..5), 0, 59)?;
    // The last is a leap second.
    check("second", time.get(6..8), 0, 60)?;
    check("offset's hour", offset.get(1..3), 0, 23)?;
    check("offset's minute", offset.get(4..), 0, 59)?;

    let seconds = if time.len() == 5 { ":00" } else { "" };
    Ok(match (date, time, offset) {
        (_, "", _) => Value::DateTime(DateTimeKind::Date, date.into()),
        ("", ..) => Value::DateTime(DateTimeKind::Time, [time, seconds].concat()),
        (.., "") => Value::DateTime(DateTimeKind::Local, [date, "T", time, seconds].concat()),
        _ => Value::DateTime(
            DateTimeKind::WithOffset,
            [date, "T", time, seconds, &offset.to_uppercase()].concat(),
        ),
    })
}
