//! Keywords are the command line's flags, so their meanings and spellings are taken from there.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use fiberlift_io::spell_options;
use pyo3::prelude::*;

#[derive(Clone, IntoPyObject)]
pub(crate) struct Flag {
    help: String,
    is_switch: bool,
    choices: Vec<String>,
}

/// For each command, its flags by their keywords.
type Commands = BTreeMap<String, BTreeMap<String, Flag>>;

static COMMANDS: LazyLock<Commands> = LazyLock::new(|| {
    let definition = fiberlift::command(&fiberlift::registry());
    let mut commands = Commands::new();
    for command in definition.get_subcommands() {
        let flags = commands.entry(command.get_name().into()).or_default();
        for argument in command.get_arguments().chain(definition.get_arguments()) {
            let Some(long) = argument.get_long() else { continue };
            let choices = argument.get_possible_values();
            let is_listed = !argument.is_hide_possible_values_set();
            let flag = Flag {
                help: argument.get_help().map(ToString::to_string).unwrap_or_default(),
                is_switch: !argument.get_action().takes_values(),
                choices: choices
                    .iter()
                    .filter(|_| is_listed)
                    .map(|word| word.get_name().into())
                    .collect(),
            };
            flags.insert(long.replace('-', "_"), flag);
        }
    }
    commands
});

#[pyfunction]
pub(crate) fn flags() -> Commands {
    COMMANDS.clone()
}

fn is_switch(name: &str) -> bool {
    COMMANDS.values().any(|flags| flags.get(name).is_some_and(|flag| flag.is_switch))
}

/// Spells the options that a message names as keywords.
pub(crate) fn spell(message: &str) -> String {
    spell_options(message, |name, value| {
        if let Some(job) = name.strip_prefix("fiberlift ") {
            return Some(format!("{job}()"));
        }
        let is_word = !name.is_empty()
            && name.chars().all(|found| found.is_ascii_lowercase() || found == '_');
        let value = match value {
            None if is_switch(name) => "True".into(),
            None => String::new(),
            Some(sizes) if name == "sizes" => format!("[{}]", sizes.replace(',', ", ")),
            Some("yes") if name != "edge_type" => "True".into(),
            Some("no") if name != "edge_type" => "False".into(),
            Some(text) if text.starts_with('"') => text.into(),
            Some(text) => format!("{text:?}"),
        };
        is_word.then(|| format!("{name}={value}"))
    })
}
