//! Reals in C's `%a` notation, which graph-tool writes so as to lose no digit: `0x1.8p+0` is 1.5.

/// A `long double` has 64 bits, and a `u128` holds 32 digits.
const MOST_DIGITS: usize = 32;

/// A number, or several with commas between them, in decimal. Nothing if it is anything else.
pub(crate) fn to_decimal(text: &str) -> Option<String> {
    let numbers = text.split(',').map(|number| Some(format!("{:?}", parse(number.trim())?)));
    Some(numbers.collect::<Option<Vec<_>>>()?.join(", "))
}

/// A quick test for whether [`to_decimal`] is worth a try.
pub(crate) fn may_be(text: &str) -> bool {
    matches!(text.as_bytes(), [b'0', b'x' | b'X', ..] | [b'-' | b'+', b'0', b'x' | b'X', ..])
}

fn parse(text: &str) -> Option<f64> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let number = unsigned.strip_prefix("0x").or_else(|| unsigned.strip_prefix("0X"))?;
    let (digits, exponent) = number.split_once(['p', 'P'])?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let digits = [whole, fraction].concat();
    if digits.len() > MOST_DIGITS || !digits.bytes().all(|byte| byte.is_ascii_hexdigit()) {
        return None;
    }
    let mantissa = u128::from_str_radix(&digits, 16).ok()? as f64;
    let exponent = i32::from(exponent.parse::<i16>().ok()?) - 4 * fraction.len() as i32;
    // In two steps, since the power alone may be too small for a float where the product is not.
    let half = exponent / 2;
    let size = mantissa * 2f64.powi(half) * 2f64.powi(exponent - half);
    Some(if text.starts_with('-') { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_bit_is_kept() {
        let cases = [
            ("0x1.8p+0", 1.5),
            ("-0x1.999999999999ap-4", -0.1),
            ("0x0p+0", 0.0),
            ("0xc.8p-3", 1.5625),
            ("0X1.FFFFFFFFFFFFFP+1023", f64::MAX),
            ("0x0.0000000000001p-1022", 5e-324),
        ];
        for (text, number) in cases {
            assert_eq!(parse(text), Some(number), "{text}");
        }
        for text in ["0x18", "0xp1", "0x+1p1", "0x1.8pp", "1.5"] {
            assert_eq!(parse(text), None, "{text}");
        }
        assert_eq!(to_decimal("0x1p+1, -0x1p-1").as_deref(), Some("2.0, -0.5"));
    }
}
