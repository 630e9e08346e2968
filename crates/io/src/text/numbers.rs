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
