use crate::{Error, Result, quote};

/// A decimal number as sign, digits before and after the point, and exponent.
fn split(text: &str) -> Option<(bool, &str, &str, i64)> {
    let text = text.trim();
    let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
    let (digits, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = digits.split_once(['.', ',']).unwrap_or((digits, ""));
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let is_valid = whole.len() + fraction.len() > 0
        && is_digits(fraction)
        && (whole.is_empty()
            || whole.split('_').all(|group| !group.is_empty() && is_digits(group)));
    let exponent = i64::from(exponent.parse::<i32>().ok().filter(|_| is_valid)?);
    Some((text.starts_with(['-', '−']), whole, fraction, exponent))
}

/// Whether the text is a decimal number, with a point or a comma.
pub fn is_number(text: &str) -> bool {
    split(text).is_some()
}

/// Reads a whole number that is not negative, exactly, however it is spelled.
///
/// ```
/// for spelling in ["3000", "3_000", "3e3", "3000.0", "3,0e+03"] {
///     assert_eq!(fiberlift_io::parse_count(spelling)?, 3000);
/// }
/// assert!(fiberlift_io::parse_count("2.5").is_err());
/// # Ok::<(), fiberlift_io::Error>(())
/// ```
pub fn parse_count(text: &str) -> Result<u64> {
    if let Ok(count) = text.parse() {
        return Ok(count);
    }
    let refuse = |cause| Error::invalid(format!("{} {cause}", quote(text.trim())));
    let (is_negative, whole, fraction, exponent) =
        split(text).ok_or_else(|| refuse("is not a number"))?;
    let digits = whole.replace('_', "") + fraction;
    let significant = digits.trim_end_matches('0');
    let exponent = exponent - fraction.len() as i64 + (digits.len() - significant.len()) as i64;
    if significant.is_empty() {
        Ok(0)
    } else if is_negative {
        Err(refuse("is negative, but a count cannot be"))
    } else if exponent < 0 {
        Err(refuse("is not a whole number"))
    } else {
        let power = u32::try_from(exponent).ok().and_then(|exponent| 10u64.checked_pow(exponent));
        let count = significant
            .parse::<u64>()
            .ok()
            .zip(power)
            .and_then(|(digits, power)| digits.checked_mul(power));
        count.ok_or_else(|| refuse("is too large"))
    }
}

/// Reads a finite number, with a decimal point or comma.
pub fn parse_real(text: &str) -> Result<f64> {
    let respelled = || {
        split(text).and_then(|_| {
            text.trim().replace('−', "-").replace(',', ".").replace('_', "").parse().ok()
        })
    };
    match text.parse::<f64>().ok().or_else(respelled) {
        Some(number) if number.is_finite() => Ok(number),
        Some(_) => Err(Error::invalid(format!("{} is not a finite number", quote(text.trim())))),
        None => Err(Error::invalid(format!("{} is not a number", quote(text.trim())))),
    }
}

/// Whether a program would print a number so. `007`, `12E3` and `1,000` are more likely names.
pub(crate) fn is_printed_number(text: &str) -> bool {
    let Some((_, whole, fraction, _)) = split(text) else { return false };
    let has_point = text.contains(['.', ',']);
    let is_scientific = match text.split_once(['e', 'E']) {
        Some((_, exponent)) => {
            has_point || exponent.starts_with(['+', '-']) || whole.len() == 1 && text.contains('e')
        }
        None => true,
    };
    let is_padded = whole.len() > 1 && whole.starts_with('0');
    let is_grouped = whole.contains('_') || text.contains(',') && fraction.len() == 3;
    is_scientific && !is_padded && !is_grouped
}

/// The whole number that an id stands for, if it is spelled as programs print floats.
///
/// ```
/// assert_eq!(["1e+05", "7.0", "12E3"].map(fiberlift_io::whole_id), [Some(100_000), Some(7), None]);
/// ```
pub fn whole_id(id: &str) -> Option<u64> {
    let is_float = id.bytes().any(|byte| matches!(byte, b'.' | b',' | b'e' | b'E'));
    (is_float && is_printed_number(id)).then(|| parse_count(id).ok())?
}
