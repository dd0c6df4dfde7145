//! Arithmetic, with one rule and a level for each operator.

ll1::grammar! {
    pub mod calc;

    skip r"\s+";
    #[name = "a number"]
    token NUM = r"[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    /// The value of an expression.
    pub expr -> f64
        = #[left(1)] a:expr op:("+" | "-") b:expr try { apply(a, op, b)? }
        | #[left(2)] a:expr op:("*" | "/" | "%") b:expr try { apply(a, op, b)? }
        | #[prefix(3)] "-" a:expr { -a }
        | #[right(4)] a:expr op:("^" | "**") b:expr try { apply(a, op, b)? }
        | n:NUM try { finite(n.parse()?)? }
        | "(" expr ")";
}

pub fn apply(a: f64, operator: &str, b: f64) -> Result<f64, &'static str> {
    finite(match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" | "%" if b == 0.0 => return Err("division by zero"),
        "/" => a / b,
        "%" => a % b,
        _ => a.powf(b),
    })
}

fn finite(value: f64) -> Result<f64, &'static str> {
    if value.is_nan() {
        return Err("the value is not a real number");
    }
    if value.is_infinite() {
        return Err("the value is too large");
    }
    Ok(value)
}
