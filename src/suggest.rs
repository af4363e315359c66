//! Advice for a name that is not known.

/// A longer list of choices is cut short.
const MOST_LISTED: usize = 12;

/// The choice that `name` is most likely a slip for, if any is close.
pub(crate) fn closest<'a>(name: &str, choices: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = name.to_lowercase();
    let slips_allowed = name.chars().count().div_ceil(3);
    // The distance takes quadratic time, and no slip of the hand is as long as this.
    let choices = choices.filter(|choice| name.len().max(choice.len()) <= 100);
    let slips = choices.map(|choice| (strsim::osa_distance(&name, &choice.to_lowercase()), choice));
    let likely = slips.filter(|&(slips, choice)| slips <= slips_allowed && slips < choice.len());
    likely.min_by_key(|&(slips, _)| slips).map(|(_, choice)| choice)
}

/// Names the closest choice, or else lists them. There is no advice if there are none.
pub(crate) fn advice<'a>(name: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let choices: Vec<_> = choices.into_iter().filter(|choice| !choice.is_empty()).collect();
    if let Some(choice) = closest(name, choices.iter().copied()) {
        return Some(format!("did you mean \"{choice}\"?"));
    }
    let listed: Vec<_> =
        choices.iter().take(MOST_LISTED).map(|name| format!("\"{name}\"")).collect();
    let more = if choices.len() > MOST_LISTED { " and more" } else { "" };
    (!choices.is_empty()).then(|| format!("the choices are {}{more}", listed.join(", ")))
}
