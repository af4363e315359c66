//! The rarer spellings of a number.

/// A number as any C or Fortran library prints it, in any locale.
pub(super) fn parse_number(word: &str) -> Option<f64> {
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
