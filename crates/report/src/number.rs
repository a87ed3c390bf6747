//! Numbers as people like to read them.

/// At most `digits` significant digits, with an exponent only when very large or small.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
    let rounded = format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value);
    let text = if rounded == 0.0 {
        "0".to_owned()
    } else if (1e-3..1e6).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{rounded:e}")
    };
    text.replace('-', "−")
}

/// Such as 10⁻⁶.
pub(crate) fn power_of_ten(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raised = |sign: char| sign.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    match exponent {
        0 => "1".to_owned(),
        1 => "10".to_owned(),
        _ => "10".chars().chain(exponent.to_string().chars().map(raised)).collect(),
    }
}

/// A time, in the unit that suits it.
pub(crate) fn duration(seconds: f64) -> String {
    if seconds < 1.0 {
        format!("{} ms", rounded(seconds * 1e3, 3))
    } else {
        format!("{} s", rounded(seconds, 3))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_noise_is_not_printed() {
        assert_eq!(rounded(0.1 + 0.2, 12), "0.3");
        assert_eq!(rounded(-0.0, 3), "0");
    }

    #[test]
    fn only_extreme_numbers_get_an_exponent() {
        assert_eq!(rounded(123_456.0, 3), "123000");
        assert_eq!(rounded(-6.654e-8, 3), "−6.65e−8");
        assert_eq!(power_of_ten(-12), "10⁻¹²");
    }
}
