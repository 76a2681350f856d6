//! Spark's notation for columns: dots lead into structs, and backticks quote a name.

use std::borrow::Cow;

/// The column and the members that `name` spells, unless its dots or backticks are misplaced.
pub(crate) fn parts(name: &str) -> Option<Vec<String>> {
    let (mut parts, mut rest) = (Vec::new(), name);
    loop {
        let part;
        (part, rest) = match rest.strip_prefix('`') {
            Some(quoted) => unquote(quoted)?,
            None => match rest.split_at(rest.find(['.', '`']).unwrap_or(rest.len())) {
                ("", _) => return None,
                (bare, rest) => (bare.to_owned(), rest),
            },
        };
        parts.push(part);
        if rest.is_empty() {
            return Some(parts);
        }
        rest = rest.strip_prefix('.')?;
    }
}

/// The text up to the closing backtick, and what follows it. Two backticks stand for one.
fn unquote(mut text: &str) -> Option<(String, &str)> {
    let mut name = String::new();
    loop {
        let (piece, rest) = text.split_once('`')?;
        name.push_str(piece);
        let Some(rest) = rest.strip_prefix('`') else { return Some((name, rest)) };
        name.push('`');
        text = rest;
    }
}

/// Whether Spark takes `name` for anything but the column of just that name.
pub(crate) fn needs_quotes(name: &str) -> bool {
    name.contains(['.', '`'])
}

/// How a stage's parameter must spell the column that is called `name`.
pub(crate) fn quoted(name: &str) -> Cow<'_, str> {
    if needs_quotes(name) { format!("`{}`", name.replace('`', "``")).into() } else { name.into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_split_as_spark_splits_them() {
        assert_eq!(parts("a.b c.d").unwrap(), ["a", "b c", "d"]);
        assert_eq!(parts("`a.b`.`c``d`.é").unwrap(), ["a.b", "c`d", "é"]);
        for malformed in ["", "a.", ".a", "a..b", "`a", "a`b`", "`a`b"] {
            assert_eq!(parts(malformed), None, "{malformed}");
        }
        assert_eq!(parts(&quoted("`a`.b")).unwrap(), ["`a`.b"]);
    }
}
