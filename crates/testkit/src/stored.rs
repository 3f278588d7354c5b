//! Compares stored TOML files across releases.

/// Whether `new` has every key of `old`, with its value. It may have more.
pub fn holds(new: &toml::Value, old: &toml::Value) -> bool {
    use toml::Value::{Array, Table};
    match (new, old) {
        (Table(new), Table(old)) => old
            .iter()
            .all(|(key, old)| new.get(key).is_some_and(|new| holds(new, old))),
        (Array(new), Array(old)) => {
            new.len() == old.len() && new.iter().zip(old).all(|(new, old)| holds(new, old))
        }
        _ => new == old,
    }
}

pub fn toml_of(text: &str) -> toml::Value {
    toml::Value::Table(text.parse().unwrap())
}
