//! The value of `--limit`, which `check` and `report` share.

use fringeview_analysis::health::Check;
use fringeview_model::{Choice, Error};

use super::finite;

pub(in crate::cli) fn limit(text: &str) -> Result<(Check, f64), String> {
    let (name, number) = text.split_once('=').ok_or("expected CHECK=LIMIT")?;
    let check = Check::all().find(|check| check.word() == name.trim());
    let check = check
        .ok_or_else(|| Error::unknown("check", name, Check::all().map(Choice::word)).to_string())?;
    let limit = match number.trim().strip_suffix('%') {
        Some(_) if !check.is_share() => return Err(format!("{name} is a count")),
        Some(percent) => finite(percent)? / 100.0,
        None => finite(number)?,
    };
    if limit < 0.0 {
        return Err("a limit cannot be negative".into());
    }
    Ok((check, limit))
}
