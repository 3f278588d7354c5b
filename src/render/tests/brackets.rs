//! WGSL gives some operators no precedence against others, and a mix of them needs brackets. Our
//! compiler lets some such mixes pass, so the shaders' text is checked here.

use std::fs;
use std::path::Path;

/// Longer ones come before those that they start with.
const OPERATORS: &str = "<<= >>= && || << >> <= >= == != += -= *= /= %= &= |= ^= ++ -- ->";
const SHIFTS: [&str; 2] = ["<<", ">>"];
const BITWISE: [&str; 3] = ["&", "|", "^"];
const LOGICAL: [&str; 2] = ["&&", "||"];
const COMPARISONS: [&str; 6] = ["<", ">", "<=", ">=", "==", "!="];
const ARITHMETIC: [&str; 5] = ["+", "-", "*", "/", "%"];
/// After a word that starts like one of these, `<` is a bracket.
const TEMPLATES: [&str; 8] = [
    "array", "atomic", "bitcast", "mat", "ptr", "texture_", "var", "vec",
];
const KEYWORDS: [&str; 4] = ["if", "return", "switch", "while"];

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || "_.".contains(letter)
}

fn tokens(line: &str) -> Vec<&str> {
    let mut rest = line.split("//").next().unwrap().trim();
    let mut tokens = Vec::new();
    while !rest.is_empty() {
        let word = rest.find(|letter| !is_word(letter)).unwrap_or(rest.len());
        let operator = OPERATORS.split(' ').find(|known| rest.starts_with(known));
        let (token, after) = rest.split_at(operator.map_or(word.max(1), str::len));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

/// Whether `operator` may follow the `earlier` ones of its expression, with no brackets between.
fn may_follow(earlier: &[&str], operator: &str) -> bool {
    let is_joint = |one: &&str| LOGICAL.contains(one) || COMPARISONS.contains(one);
    // Each side of a comparison, and of a logical operator, is an expression of its own.
    let term = earlier.rsplit(is_joint).next().unwrap();
    let clause = earlier.rsplit(|one| LOGICAL.contains(one)).next().unwrap();
    if BITWISE.contains(&operator) || earlier.iter().any(|one| BITWISE.contains(one)) {
        earlier.iter().all(|&one| one == operator)
    } else if LOGICAL.contains(&operator) {
        earlier
            .iter()
            .all(|&one| one == operator || !LOGICAL.contains(&one))
    } else if COMPARISONS.contains(&operator) {
        !clause.iter().any(|one| COMPARISONS.contains(one))
    } else if SHIFTS.contains(&operator) {
        term.is_empty()
    } else {
        !term.iter().any(|one| SHIFTS.contains(one))
    }
}

/// Returns the number of the first line on which brackets are missing.
fn first_mix(source: &str) -> Option<usize> {
    let binary = [&SHIFTS[..], &BITWISE, &LOGICAL, &COMPARISONS, &ARITHMETIC].concat();
    // For each open bracket, this has the operators that were met outside it.
    let mut outer: Vec<(&str, Vec<&str>)> = Vec::new();
    let (mut operators, mut previous) = (Vec::new(), "");
    for (number, line) in (1..).zip(source.lines()) {
        for token in tokens(line) {
            let is_in_template = outer.last().is_some_and(|open| open.0 == "<");
            let may_be_template = TEMPLATES.iter().any(|start| previous.starts_with(start));
            let follows_operand = previous.ends_with([')', ']'])
                || previous.ends_with(is_word) && !KEYWORDS.contains(&previous);
            match token {
                "(" | "[" => outer.push((token, std::mem::take(&mut operators))),
                "<" if may_be_template => outer.push((token, std::mem::take(&mut operators))),
                ")" | "]" => operators = outer.pop().unwrap().1,
                ">" | ">>" if is_in_template => {
                    operators = outer.drain(outer.len() - token.len()..).next().unwrap().1;
                }
                _ if binary.contains(&token) && follows_operand => {
                    if !may_follow(&operators, token) {
                        return Some(number);
                    }
                    operators.push(token);
                }
                "," | ";" | "{" | "}" => operators.clear(),
                _ => {}
            }
            previous = token;
        }
    }
    assert!(outer.is_empty(), "a bracket is never closed: {outer:?}");
    None
}

/// Returns how many files were checked.
fn check_folder(folder: &Path) -> usize {
    let mut count = 0;
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            count += check_folder(&path);
        } else if let Some(line) = first_mix(&fs::read_to_string(&path).unwrap()) {
            panic!(
                "{}, line {line}: the operators need brackets",
                path.display()
            );
        } else {
            count += 1;
        }
    }
    count
}

#[test]
fn no_shader_mixes_operators_without_brackets() {
    assert!(check_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("shaders")) > 10);
}

#[test]
fn the_check_tells_what_wgsl_forbids_from_what_it_allows() {
    for wrong in [
        "a >> 5u & 1u",
        "a&b>>c",
        "a & b | c",
        "a & 1u == 1u",
        "a + 1u >> 1u",
        "a << b * c",
        "a << b << c",
        "a && b || c",
        "a < b == c",
        "f(x, bitcast<u32>(a) >> b[0] ^ c)",
    ] {
        assert_eq!(
            first_mix(&format!("// a >> b & c\nlet x = {wrong};")),
            Some(2),
            "{wrong}"
        );
    }
    for right in [
        "(a >> 5u) & 1u",
        "a & b & -c",
        "a >> b < c + d && e > f << g && h",
        "f(a >> b, c & d, &e)",
        "array<vec2<u32>>(a)[b | c] + d",
        "a >> b; (*y).z |= c << d",
    ] {
        assert_eq!(first_mix(&format!("let x = {right};")), None, "{right}");
    }
}
