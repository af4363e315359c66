//! The rarer spellings of a number.

/// A number as any C or Fortran library prints it, in any locale.
pub(in crate::formats) fn parse_number(word: &str) -> Option<f64> {
    // Microsoft's spellings: 1.#INF, -1.#IND00, 1.#QNAN and -nan(ind).
    let (number, special) = word.split_once('#').unwrap_or((word, ""));
    if special.starts_with(['I', 'Q', 'S', 'J']) && number.ends_with(['.', ',']) {
        return Some(f64::NAN);
    }
    let number = number.strip_suffix("(ind)").unwrap_or(number);
    // Numbers are parted by spaces, so a comma inside one is its decimal mark.
    let number = number.strip_suffix(',').unwrap_or(number);
    fast_float2::parse(number)
        .or_else(|_| {
            let plain = number.replace(',', ".").replace(['d', 'D'], "e").replace('\u{2212}', "-");
            fast_float2::parse(plain)
        })
        .ok()
}

/// The first number in a word such as `1.5-2.5`, and its length. Columns of a fixed width run
/// together like this when a minus sign takes the place of the space.
pub(super) fn before_missing_space(word: &str) -> Option<(f64, usize)> {
    let (number, length) = fast_float2::parse_partial(word).ok()?;
    let (first, next) = (&word[..length], word[length..].strip_prefix('-')?);
    // Fortran drops the E from an exponent of three digits: 1.5-100 is 1.5e-100.
    let is_exponent = first.contains('.') && next.len() == 3 && next.parse::<u32>().is_ok();
    let is_number = next.starts_with(|c: char| c.is_ascii_digit() || c == '.');
    (is_number && !is_exponent).then_some((number, length))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_could_be_misread_is_refused() {
        for word in ["1,2,3", "1,234.5", "1.234,5", "3.1+e2", "1.2.3", "0x10", "1f", "", "-"] {
            assert_eq!(parse_number(word), None, "{word}");
        }
    }
}
