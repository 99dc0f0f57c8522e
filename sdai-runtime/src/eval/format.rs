//! Numbers as text and back: FORMAT and VALUE (ISO 10303-11, 15.9 and 15.27).

use super::datum::Datum;

/// The most characters, and the most decimals, that a symbolic format may ask for.
const MAX_WIDTH: usize = 1000;

/// `FORMAT(number, format)`; none if the first is no number or the second no format.
pub(super) fn format(number: &Datum<'_>, format: &str) -> Option<String> {
    number.as_real()?;
    match (format, number) {
        ("", Datum::Integer(..)) => symbolic(number, "7I"),
        ("", _) => symbolic(number, "10E"),
        _ if format.contains('#') => picture(number, format),
        _ => symbolic(number, format),
    }
}

/// The number without its sign, rounded half away from zero.
fn fixed(number: &Datum<'_>, decimals: usize) -> Option<String> {
    if let Datum::Integer(value, _) = number {
        let point = if decimals == 0 { "" } else { "." };
        let zeros = "0".repeat(decimals);
        return Some(format!("{}{point}{zeros}", value.unsigned_abs()));
    }
    let size = number.as_real()?.abs();
    // Rust rounds an exact half to the even digit.
    let is_half = (size * 2f64.powi(decimals as i32 + 1)) % 2.0 == 1.0;
    let size = if is_half { size.next_up() } else { size };
    Some(format!("{size:.decimals$}"))
}

fn exponential(size: f64, decimals: usize, leads_with_zero: bool) -> Option<String> {
    let digits = decimals.saturating_sub(usize::from(leads_with_zero));
    let text = format!("{size:.digits$e}");
    let (mantissa, exponent) = text.split_once('e')?;
    let exponent: i32 = exponent.parse().ok()?;
    Some(if leads_with_zero {
        let exponent = exponent + i32::from(size != 0.0);
        format!("0.{}E{exponent:+03}", mantissa.replace('.', ""))
    } else {
        format!("{mantissa}E{exponent:+03}")
    })
}

/// `[sign] width [. decimals] type`.
fn symbolic(number: &Datum<'_>, format: &str) -> Option<String> {
    let value = number.as_real()?;
    let rest = format.strip_prefix(['+', '-']).unwrap_or(format);
    let (sizes, style) = rest.split_at_checked(rest.len().checked_sub(1)?)?;
    let size = |text: &str| text.parse().ok().filter(|&size| size <= MAX_WIDTH);
    let (width, decimals) = match sizes.split_once('.') {
        Some((width, decimals)) => (size(width)?, Some(size(decimals)?)),
        None => (size(sizes)?, None),
    };
    let pads_with_zeros = sizes.starts_with('0') && width > 0;
    let digits = match style {
        "I" | "i" => fixed(number, 0)?,
        "F" | "f" => fixed(number, decimals.unwrap_or(2))?,
        "E" | "e" => {
            let decimals = decimals.unwrap_or(width.saturating_sub(7)).max(1);
            exponential(value.abs(), decimals, pads_with_zeros)?
        }
        _ => return None,
    };
    let sign = match format.as_bytes()[0] {
        _ if value < 0.0 && digits.contains(|digit| matches!(digit, '1'..='9')) => "-",
        b'+' => "+",
        _ => "",
    };
    let missing = width.saturating_sub(sign.len() + digits.len());
    Some(if pads_with_zeros {
        format!("{sign}{}{digits}", "0".repeat(missing))
    } else {
        format!("{}{sign}{digits}", " ".repeat(missing))
    })
}

/// Where a picture has its decimal mark: at the last separator if both kinds occur, and else at a
/// lone point.
fn decimal_mark(format: &str) -> Option<usize> {
    match (format.rfind('.'), format.rfind(',')) {
        (Some(point), Some(comma)) => Some(point.max(comma)),
        (Some(point), None) if format.find('.') == Some(point) => Some(point),
        _ => None,
    }
}

/// A picture such as `###,###.##`, in which each character stands for one of the result.
fn picture(number: &Datum<'_>, format: &str) -> Option<String> {
    let is_negative = number.as_real()? < 0.0;
    let (whole, fraction) = format.split_at(decimal_mark(format).unwrap_or(format.len()));
    let decimals = fraction.matches('#').count();
    let digits = fixed(number, Some(decimals).filter(|&count| count <= MAX_WIDTH)?)?;
    let (whole_digits, fraction_digits) = digits.split_once('.').unwrap_or((&digits, ""));
    let literal = |character| match character {
        '+' if is_negative => '-',
        '-' | '(' | ')' if !is_negative => ' ',
        other => other,
    };

    let needs_sign = is_negative && !format.contains(['+', '-', '(']);
    let mut pending: Vec<char> = needs_sign.then_some('-').into_iter().collect();
    pending.extend(whole_digits.chars());
    let first_digit = whole.find('#');
    let mut reversed = Vec::new();
    for (at, character) in whole.char_indices().rev() {
        match character {
            '#' => reversed.push(pending.pop().unwrap_or(' ')),
            ',' | '.' if pending.last().is_some_and(char::is_ascii_digit) => {
                reversed.push(character);
            }
            ',' | '.' => reversed.push(pending.pop().unwrap_or(' ')),
            other => reversed.push(literal(other)),
        }
        // A number that is too long widens the picture, and loses no digit.
        if Some(at) == first_digit {
            reversed.extend(pending.drain(..).rev());
        }
    }
    pending.retain(|&digit| digit != '0' || whole_digits != "0");
    reversed.extend(pending.iter().rev());

    let mut fraction_digits = fraction_digits.chars();
    let fraction = fraction.chars().map(|character| match character {
        '#' => fraction_digits.next().unwrap_or('0'),
        other => literal(other),
    });
    Some(reversed.into_iter().rev().chain(fraction).collect())
}

/// `VALUE(text)`: the number that `text` spells as an EXPRESS literal with an optional sign.
pub(super) fn value<'m>(text: &str) -> Datum<'m> {
    let text = text.trim_matches(' ');
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    // Only a point can follow the first digits, so `1e5` is no literal.
    let rest = unsigned.trim_start_matches(|next: char| next.is_ascii_digit());
    if rest.len() == unsigned.len() || !(rest.is_empty() || rest.starts_with('.')) {
        return Datum::Indeterminate;
    }
    match text.parse() {
        Ok(integer) => Datum::integer(integer),
        Err(_) => text.parse().map_or(Datum::Indeterminate, Datum::real),
    }
}
