//! `String.toLowerCase`, with Java's rules for the final sigma and for three languages.

use std::sync::LazyLock;

use regex::Regex;

/// The languages of the locales that Java 17 has.
const LANGUAGES: &str = "\
    af agq ak am ar as asa ast az bas be bem bez bg bm bn bo br brx bs ca ccp ce ceb cgg chr \
    ckb cs cy da dav de dje doi dsb dua dyo dz ebu ee el en eo es et eu ewo fa ff fi fil fo fr \
    fur fy ga gd gl gsw gu guz gv ha haw he hi hr hsb hu hy ia id ig ii is it ja jgo jmc jv ka \
    kab kam kde kea khq ki kk kkj kl kln km kn ko kok ks ksb ksf ksh ku kw ky lag lb lg lkt ln \
    lo lrc lt lu luo luy lv mai mas mer mfe mg mgh mgo mi mk ml mn mni mr ms mt mua my mzn naq \
    nb nd nds ne nl nmg nn nnh no nus nyn om or os pa pcm pl ps pt qu rm rn ro rof ru rw rwk sa \
    sah saq sat sbp sd se seh ses sg shi si sk sl smn sn so sq sr su sv sw ta te teo tg th ti \
    tk to tr tt twq tzm ug uk ur uz vai vi vun wae wo xh xog yav yi yo yue zgh zh zu";

/// A word as Java's `BreakIterator` finds it: letters and numbers, with single marks between.
static WORD: LazyLock<Regex> = LazyLock::new(|| {
    let letters = r"(?:[\pL\p{Mc}--[\x{3005}\x{3041}-\x{30FE}\x{4E00}-\x{9FA5}\x{F900}-\x{FA2D}]][\p{Mn}\p{Me}\p{Cf}]*)+";
    let digits = r"(?:\pN[\p{Mn}\p{Me}\p{Cf}]*)+";
    let word = format!(r#"{letters}(?:[\p{{Pd}}\p{{Pc}}\x{{2027}}"'.]{letters})*"#);
    let number = format!(r#"{digits}(?:["',\x{{66B}}.]{digits})*"#);
    Regex::new(&format!("(?:{word}|{number})+")).expect("the pattern is valid")
});

const DOT_ABOVE: char = '\u{307}';

/// Whose rules turn text to lower case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Casing {
    Root,
    /// Turkish and Azerbaijani, where a dotless `I` stays dotless.
    Turkic,
    /// Where an `i` keeps its dot under an accent.
    Lithuanian,
}

impl Casing {
    /// The rules for a locale in Java's notation, such as `en_US`, if Java has its language.
    pub(crate) fn of_locale(locale: &str) -> Option<Self> {
        let (language, region) = locale.split_once('_').unwrap_or((locale, "#"));
        let known = LANGUAGES.split(' ').any(|known| known == language)
            && region.starts_with(|first: char| matches!(first, 'A'..='Z' | '0'..='9' | '_' | '#'));
        // Spark hands Java the whole name as the language, so `tr_TR` gets no Turkish rules.
        match locale {
            "tr" | "az" => Some(Self::Turkic),
            "lt" => Some(Self::Lithuanian),
            _ => (known || locale.is_empty()).then_some(Self::Root),
        }
    }

    /// Appends the lower case of `text` to `out`, a character at a time. For a whole column, a
    /// [`Lowerer`](super::Lowerer) is much quicker.
    pub(crate) fn push_lowercase(self, text: &str, out: &mut String) {
        if self != Self::Turkic && text.is_ascii() {
            let start = out.len();
            out.push_str(text);
            return out[start..].make_ascii_lowercase();
        }
        let mut final_sigmas = None;
        out.reserve(text.len());
        for (at, letter) in text.char_indices() {
            if let Some(lower) = self.exception(text, at, letter) {
                out.push_str(lower);
            } else if letter.is_ascii() {
                out.push(letter.to_ascii_lowercase());
            } else if letter == 'Σ' {
                let finals = final_sigmas.get_or_insert_with(|| word_endings(text));
                out.push(if finals.binary_search(&at).is_ok() { 'ς' } else { 'σ' });
            } else {
                out.extend(letter.to_lowercase());
            }
        }
    }

    /// What the language makes of the `letter` at byte `at`, where that is not the usual.
    #[inline]
    fn exception(self, text: &str, at: usize, letter: char) -> Option<&'static str> {
        let next_mark = || text[at..].chars().skip(1).find(|mark| !is_mark_not_above(*mark));
        let accented = || next_mark().is_some_and(is_mark_above);
        match (self, letter) {
            (Self::Turkic, 'İ') => Some("i"),
            (Self::Turkic, 'I') => Some(if next_mark() == Some(DOT_ABOVE) { "i" } else { "ı" }),
            (Self::Turkic, DOT_ABOVE) => {
                text[..at].trim_end_matches(is_mark_not_above).ends_with('I').then_some("")
            }
            (Self::Lithuanian, 'I') if accented() => Some("i\u{307}"),
            (Self::Lithuanian, 'J') if accented() => Some("j\u{307}"),
            (Self::Lithuanian, 'Į') if accented() => Some("į\u{307}"),
            (Self::Lithuanian, 'Ì') => Some("i\u{307}\u{300}"),
            (Self::Lithuanian, 'Í') => Some("i\u{307}\u{301}"),
            (Self::Lithuanian, 'Ĩ') => Some("i\u{307}\u{303}"),
            _ => None,
        }
    }
}

/// Where the last cased letter of each word starts, for the words that have several.
pub(super) fn word_endings(text: &str) -> Vec<usize> {
    let is_cased = |letter: char| {
        letter.is_lowercase() || letter.is_uppercase() || !letter.to_lowercase().eq([letter])
    };
    let ending = |word: regex::Match<'_>| {
        let mut cased = word.as_str().char_indices().filter(|(_, letter)| is_cased(*letter));
        cased.next()?;
        Some(word.start() + cased.next_back()?.0)
    };
    WORD.find_iter(text).filter_map(ending).collect()
}

/// Whether `mark` is a combining diacritic of class 230.
fn is_mark_above(mark: char) -> bool {
    matches!(mark as u32, 0x300..=0x314 | 0x33D..=0x344 | 0x346 | 0x34A..=0x34C | 0x350..=0x352
        | 0x357 | 0x35B | 0x363..=0x36F)
}

fn is_mark_not_above(mark: char) -> bool {
    matches!(mark as u32, 0x300..=0x34E | 0x350..=0x36F) && !is_mark_above(mark)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lower(locale: &str, text: &str) -> String {
        let mut out = String::new();
        Casing::of_locale(locale).unwrap().push_lowercase(text, &mut out);
        out
    }

    #[test]
    fn every_character_alone_is_lowered_as_unicode_says() {
        for letter in ('\0'..='\u{1FFFF}').map(String::from) {
            assert_eq!(lower("en", &letter), letter.to_lowercase());
        }
    }

    #[test]
    fn a_sigma_is_final_at_the_end_of_one_of_javas_words() {
        assert_eq!(lower("en", "ΟΔΟΣ Σ ΑΣ, ΑΣΑ"), "οδος σ ας, ασα");
        assert_eq!(lower("en", "ΑΣ-Β Α1Σ ΑΣ:Β"), "ασ-β α1ς ας:β");
    }

    #[test]
    fn three_languages_have_their_own_i() {
        assert_eq!(lower("en", "Iİ"), "ii\u{307}");
        assert_eq!(lower("tr", "IİI\u{323}\u{307}"), "ıii\u{323}");
        assert_eq!(lower("az", "I"), "ı");
        assert_eq!(lower("lt", "IÌJ\u{301}"), "ii\u{307}\u{300}j\u{307}\u{301}");
        assert_eq!(lower("tr_TR", "I"), "i");
    }

    #[test]
    fn only_javas_locales_are_known() {
        for locale in ["", "en_US", "zh_CN_#Hans", "es_419", "sr__#Latn"] {
            assert_eq!(Casing::of_locale(locale), Some(Casing::Root), "{locale}");
        }
        for locale in ["xx", "english", "en-US", "EN", "en_us", "en_", "_US"] {
            assert_eq!(Casing::of_locale(locale), None, "{locale}");
        }
    }
}
