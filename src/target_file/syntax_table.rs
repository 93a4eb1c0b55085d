//! Reads the `[syntax]` table of a target file.

use crate::dialects::custom::{Construct, Options, Syntax, Template};
use crate::syntax::ReadError;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use toml::{Spanned, Value};

pub type Table = Spanned<BTreeMap<Spanned<String>, Value>>;

const OPTIONS: &str =
    "prelude, extension, separator, reserved, let_scope, shadowing, division, left_to_right";

/// `table` is part of `text`. With `is_one_line`, the target cannot be sent several lines.
pub fn read(text: &str, table: &Table, is_one_line: bool) -> Result<Syntax, ReadError> {
    let (mut templates, mut options) = (Vec::new(), Options { is_one_line, ..Options::default() });
    for (key, value) in table.get_ref() {
        let line = 1 + text[..key.span().start].matches('\n').count();
        let taken = match Construct::all().find(|construct| construct.key() == key.get_ref()) {
            Some(construct) => spellings(construct, value, line).map(|all| templates.extend(all)),
            None => set(&mut options, key.get_ref(), value),
        };
        taken.map_err(|message| ReadError::new(text, key.span(), message))?;
    }
    Syntax::new(templates, options).map_err(|(construct, message)| {
        let key = construct.and_then(|construct| table.get_ref().get_key_value(construct.key()));
        ReadError::new(text, key.map_or(table.span(), |(key, _)| key.span()), message)
    })
}

fn spellings(construct: Construct, value: &Value, line: usize) -> Result<Vec<Template>, String> {
    let key = construct.key();
    let texts = match value {
        Value::Array(_) if construct == Construct::Program => &[],
        Value::Array(texts) => &texts[..],
        _ => std::slice::from_ref(value),
    };
    let refusal = || match construct {
        Construct::Program => format!("`{key}` is one template, in quotes"),
        _ => format!("`{key}` is a template in quotes, or a list of them"),
    };
    if texts.is_empty() {
        return Err(refusal());
    }
    let parse =
        |text: &Value| Template::parse(construct, text.as_str().ok_or_else(refusal)?, Some(line));
    texts.iter().map(parse).collect()
}

fn set(options: &mut Options, key: &str, value: &Value) -> Result<(), String> {
    match key {
        "prelude" => options.prelude = typed(key, value)?,
        "separator" => options.separator = Some(typed(key, value)?),
        "reserved" => options.reserved = typed(key, value)?,
        "let_scope" => options.let_scope = typed(key, value)?,
        "shadowing" => options.forbids_shadowing = !typed::<bool>(key, value)?,
        "left_to_right" => options.is_left_to_right = typed(key, value)?,
        "division" => options.division = typed(key, value)?,
        "extension" => {
            let extension: String = typed(key, value)?;
            if extension.is_empty() || !extension.chars().all(char::is_alphanumeric) {
                return Err("`extension` is letters and digits, with no dot".into());
            }
            options.extension = Some(extension);
        }
        _ => {
            let keys = Construct::all().map(Construct::key).collect::<Vec<_>>().join(", ");
            return Err(format!(
                "[syntax] has no key `{key:.40}`. Its templates are {keys}; its other keys are \
                 {OPTIONS}. The target's own keys go above the line [syntax]"
            ));
        }
    }
    Ok(())
}

fn typed<T: DeserializeOwned>(key: &str, value: &Value) -> Result<T, String> {
    value
        .clone()
        .try_into()
        .map_err(|error: toml::de::Error| format!("in `{key}`, {}", error.message()))
}
