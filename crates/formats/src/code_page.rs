//! Text that is not Unicode. No result file names its code page, so the user's language decides.

use std::borrow::Cow;
use std::sync::LazyLock;

use encoding_rs::{BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252};

static OF_USER: LazyLock<Option<&Encoding>> =
    LazyLock::new(|| east_asian(&sys_locale::get_locale()?));

/// The code page of a Chinese, Japanese or Korean user where the bytes fit it; else Latin-1.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    decode_preferring(*OF_USER, bytes)
}

fn east_asian(locale: &str) -> Option<&'static Encoding> {
    let mut tags = locale.split('-');
    match tags.next()? {
        "ja" => Some(SHIFT_JIS),
        "ko" => Some(EUC_KR),
        "zh" if matches!(tags.next(), Some("Hant" | "TW" | "HK" | "MO")) => Some(BIG5),
        "zh" => Some(GBK),
        _ => None,
    }
}

fn decode_preferring<'a>(encoding: Option<&'static Encoding>, bytes: &'a [u8]) -> Cow<'a, str> {
    // An accented letter and the plain one after it are often a valid ideograph too.
    let has_only_lone_accents = || {
        bytes
            .split(u8::is_ascii)
            .all(|run| matches!(run, [] | [0xc0..=0xff]))
    };
    let fitting = encoding
        .filter(|_| !has_only_lone_accents())
        .and_then(|encoding| {
            let decode =
                |bytes| encoding.decode_without_bom_handling_and_without_replacement(bytes);
            // The end of a fixed field may cut the last character in two.
            decode(bytes).or_else(|| decode(bytes.split_last()?.1).filter(|text| !text.is_ascii()))
        });
    fitting.unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(bytes).0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_language_chooses_the_code_page_and_latin_1_survives_it() {
        let names: [(&str, &[u8], &str); 6] = [
            ("ja-JP", b"\x83\x68\x83\x41", "ドア"),
            ("ja-JP", b"\x83\x68\x83", "ド"),
            ("zh-CN", b"\xb3\xb5\xc3\xc5", "车门"),
            ("zh-TW", b"\xa8\xae\xaa\xf9", "車門"),
            ("ko-KR", b"\xb9\xae", "문"),
            ("de-DE", b"Gr\xf6\xdfe", "Größe"),
        ];
        for (locale, bytes, name) in names {
            assert_eq!(decode_preferring(east_asian(locale), bytes), name);
            assert_eq!(
                decode_preferring(east_asian(locale), b"Tr\xe4ger"),
                "Träger"
            );
        }
    }
}
