//! Refusals of a name that is absent or not known.

use crate::Error;

pub(crate) fn missing(path: &str) -> Error {
    refusal!(path, Missing, "{path} is missing.", "缺少 {path}。")
}

/// The known name that `name` is most likely a slip for, if any is near.
pub(crate) fn nearest<'a>(name: &str, names: &[&'a str]) -> Option<&'a str> {
    // A letter O typed for a zero is the commonest slip in x0 and P0.
    let plain = |text: &str| text.chars().take(60).collect::<String>().to_lowercase().replace('o', "0");
    let distance = |known: &str| {
        let first_letters_differ = plain(name).chars().next() != plain(known).chars().next();
        (strsim::osa_distance(&plain(name), &plain(known)), first_letters_differ)
    };
    // A name of which more than half would have to change is no slip of the fingers.
    let length = |text: &str| text.chars().take(60).count();
    let is_near = |known: &&str| {
        let longer = length(name).max(length(known));
        // Half is rounded up, but not to all of a single letter.
        distance(known).0 <= longer.div_ceil(2).min(longer.saturating_sub(1))
    };
    names.iter().copied().min_by_key(|known| distance(known)).filter(is_near)
}

/// Refuses a name, and offers the nearest of the known ones.
pub(super) fn unknown(path: &str, name: &str, names: &[&str]) -> Error {
    let name: String = name.chars().take(60).collect();
    let (nearest, names) = (nearest(&name, names), names.join(", "));
    match nearest {
        Some(nearest) => refusal!(
            path,
            Unknown,
            "\"{name}\" is not known here. Did you mean \"{nearest}\"? The choices are: {names}.",
            "此处无法识别“{name}”。是否想写“{nearest}”？可用的名称有：{names}。",
            name,
            nearest,
            names
        ),
        None => refusal!(
            path,
            Unknown,
            "\"{name}\" is not known here. The choices are: {names}.",
            "此处无法识别“{name}”。可用的名称有：{names}。",
            name,
            names
        ),
    }
}
