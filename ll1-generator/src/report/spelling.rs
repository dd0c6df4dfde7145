//! Suggests a declared name for a misspelt one, such as `expr` for `epxr`.
//!
//! The nearest name is the one with the least edit distance. Comparing two names takes time
//! proportional to the product of their lengths, so only the start of a long name is compared.

/// A name whose length in bytes differs by more than this is never suggested.
const MAX_LENGTH_DIFFERENCE: usize = 3;
/// A suggestion may differ by one edit for every so many bytes of the name.
const BYTES_PER_EDIT: usize = 3;
/// How many characters of each name are compared.
const COMPARED_CHARACTERS: usize = 64;

/// The words "; did you mean `x`?" for the declared name that is nearest to `name`, or an empty
/// string if none is near. Of several that are equally near, the first is suggested.
pub fn suggestion<'a>(name: &str, declared: impl IntoIterator<Item = &'a str>) -> String {
    let nearest = declared
        .into_iter()
        .filter(|other| other.len().abs_diff(name.len()) <= MAX_LENGTH_DIFFERENCE)
        .min_by_key(|other| edit_distance(name, other));
    let Some(nearest) = nearest else {
        return String::new();
    };
    if edit_distance(name, nearest) > name.len().div_ceil(BYTES_PER_EDIT) {
        return String::new();
    }
    format!("; did you mean `{nearest}`?")
}

/// How many insertions, deletions, replacements and swaps of neighbours turn `a` into `b`, ignoring
/// case.
fn edit_distance(a: &str, b: &str) -> usize {
    let a = compared_characters(a);
    let b = compared_characters(b);
    // `distances[i][j]` is the distance between `a[..i]` and `b[..j]`.
    let mut distances: Vec<Vec<usize>> = vec![(0..=b.len()).collect()];
    for i in 1..=a.len() {
        let mut row = vec![i];
        for j in 1..=b.len() {
            let by_deletion = distances[i - 1][j] + 1;
            let by_insertion = row[j - 1] + 1;
            let replacement_cost = if a[i - 1] == b[j - 1] { 0 } else { 1 };
            let by_replacement = distances[i - 1][j - 1] + replacement_cost;
            let mut least = by_deletion.min(by_insertion).min(by_replacement);

            let is_swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            if is_swapped {
                least = least.min(distances[i - 2][j - 2] + 1);
            }
            row.push(least);
        }
        distances.push(row);
    }
    distances[a.len()][b.len()]
}

fn compared_characters(name: &str) -> Vec<char> {
    let lower_case = name.to_lowercase();
    lower_case.chars().take(COMPARED_CHARACTERS).collect()
}
