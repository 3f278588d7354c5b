//! Our file types and menu entries, in the user's own part of the registry.
//!
//! Keys that bear our name are ours alone. In an extension's key, which other programs share, only
//! our own values are ever set or removed.

use windows_registry::{CLASSES_ROOT, CURRENT_USER, Key, Result};

use crate::desktop::file_types::{self, FileType};

const CLASSES: &str = r"Software\Classes";
/// Explorer keeps here what the user has chosen for each extension.
const CHOICES: &str = r"Software\Microsoft\Windows\CurrentVersion\Explorer\FileExts";
const ON_FOLDERS: &str = r"Directory\shell\fringeview";
const ON_FILES: &str = r"*\shell\fringeview";
/// A key's default value has no name.
const DEFAULT: &str = "";
const OPEN_WITH: &str = "OpenWithProgids";
/// In the syntax of Windows Search: the file's name has no dot.
const HAS_NO_EXTENSION: &str = r#"System.FileName:~!".""#;

pub(super) struct Registration {
    classes: Key,
}

impl Registration {
    pub fn of_user() -> Result<Self> {
        let classes = CURRENT_USER.create(CLASSES)?;
        Ok(Self { classes })
    }

    /// Returns the program that was registered.
    pub fn program(&self) -> Option<String> {
        self.classes.open(ON_FILES).ok()?.get_string("Icon").ok()
    }

    pub fn add(&self, program: &str) -> Result<Vec<String>> {
        let mut done = Vec::new();
        let command = format!(r#""{program}" "%1""#);
        for file_type in file_types::all() {
            let id = program_id(&file_type);
            let key = self.classes.create(&id)?;
            key.set_string(DEFAULT, file_type.description)?;
            key.create("DefaultIcon")?.set_string(DEFAULT, program)?;
            key.create(r"shell\open\command")?
                .set_string(DEFAULT, &command)?;
            for extension in file_type.extensions() {
                done.push(self.add_extension(extension, &id)?);
            }
        }
        for place in [ON_FOLDERS, ON_FILES] {
            let verb = self.classes.create(place)?;
            verb.set_string(DEFAULT, "Open in fringeview")?;
            verb.set_string("Icon", program)?;
            // Without this, a double-click on a file that has no program would take the entry.
            verb.set_string("NeverDefault", "")?;
            verb.create("command")?.set_string(DEFAULT, &command)?;
        }
        let on_files = self.classes.create(ON_FILES)?;
        on_files.set_string("AppliesTo", HAS_NO_EXTENSION)?;
        done.push("Added \"Open in fringeview\" to folders and to files with no extension".into());
        Ok(done)
    }

    fn add_extension(&self, extension: &str, id: &str) -> Result<String> {
        let is_taken = has_another_program(extension, id);
        let key = self.classes.create(extension)?;
        key.create(OPEN_WITH)?.set_string(id, "")?;
        if is_taken {
            return Ok(format!(
                "{extension} keeps its program; fringeview is under Open with"
            ));
        }
        key.set_string(DEFAULT, id)?;
        Ok(format!("{extension} opens in fringeview"))
    }

    pub fn remove(&self) -> Result<Vec<String>> {
        let mut done = Vec::new();
        for file_type in file_types::all() {
            let id = program_id(&file_type);
            for extension in file_type.extensions() {
                self.remove_extension(extension, &id)?;
            }
            self.remove_own_key(&id, &mut done)?;
        }
        for place in [ON_FOLDERS, ON_FILES] {
            self.remove_own_key(place, &mut done)?;
        }
        Ok(done)
    }

    fn remove_extension(&self, extension: &str, id: &str) -> Result<()> {
        let writable = |path: &str| self.classes.options().read().write().open(path);
        let list = format!(r"{extension}\{OPEN_WITH}");
        if let Ok(key) = writable(extension)
            && key.get_string(DEFAULT).is_ok_and(|default| default == id)
        {
            key.remove_value(DEFAULT)?;
        }
        if let Ok(key) = writable(&list)
            && key.get_type(id).is_ok()
        {
            key.remove_value(id)?;
            self.remove_while_empty(&list)?;
        }
        Ok(())
    }

    fn remove_own_key(&self, path: &str, done: &mut Vec<String>) -> Result<()> {
        if self.classes.open(path).is_err() {
            return Ok(());
        }
        self.classes.remove_tree(path)?;
        done.push(format!(r"Removed HKEY_CURRENT_USER\{CLASSES}\{path}"));
        match path.rsplit_once('\\') {
            Some((parent, _)) => self.remove_while_empty(parent),
            None => Ok(()),
        }
    }

    /// Removes a key that holds nothing, and then those above it that are left empty.
    fn remove_while_empty(&self, path: &str) -> Result<()> {
        let key = self.classes.open(path)?;
        if key.keys()?.next().is_some() || key.values()?.next().is_some() {
            return Ok(());
        }
        self.classes.remove_tree(path)?;
        match path.rsplit_once('\\') {
            Some((parent, _)) => self.remove_while_empty(parent),
            None => Ok(()),
        }
    }
}

/// Windows allows no punctuation in such a name, but for the dot.
fn program_id(file_type: &FileType) -> String {
    let name = file_type.name.trim_start_matches("application/x-");
    format!("fringeview.{}", name.replace('-', ""))
}

/// Whether a double-click on such a file may start another program today. That is so if the
/// machine or the user has a default, a command or an Open with entry for the extension.
fn has_another_program(extension: &str, id: &str) -> bool {
    let is_another = |name: &str| !name.is_empty() && name != id;
    let names_another =
        |key: &Key, value| key.get_string(value).is_ok_and(|name| is_another(&name));
    let chosen = CURRENT_USER.open(format!(r"{CHOICES}\{extension}\UserChoice"));
    let registered = [
        CLASSES_ROOT.open(extension),
        CURRENT_USER.open(format!(r"{CLASSES}\{extension}")),
    ];
    let has_program = |key: Key| {
        let lists_another = key.open(OPEN_WITH).is_ok_and(|list| {
            let ids = list.values();
            ids.is_ok_and(|mut ids| ids.any(|(name, _)| is_another(&name)))
        });
        names_another(&key, DEFAULT) || lists_another || key.open("shell").is_ok()
    };
    chosen.is_ok_and(|choice| names_another(&choice, "ProgId"))
        || registered.into_iter().flatten().any(has_program)
}
