//! Programs from a file, standard input or an argument, and errors that point into them.

use crate::findings::{Contents, corpus};
use crate::syntax::{self, Entry, ReadError, json, l0};
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anyhow::{Context, bail};
use std::path::{Path, PathBuf};
use std::{fmt, io};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Syntax {
    Lam,
    L0,
    /// One TERM a line.
    Json,
}

impl Syntax {
    /// The dialect whose targets take such text.
    pub fn dialect(self) -> &'static str {
        ["lam", "l0", "json"][self as usize]
    }

    /// By the file's extension.
    pub fn of(path: &Path) -> Syntax {
        match path.extension().and_then(|e| e.to_str()).map(str::to_lowercase).as_deref() {
            Some("l0") => Syntax::L0,
            Some("json" | "jsonl") => Syntax::Json,
            _ => Syntax::Lam,
        }
    }
}

#[derive(clap::Args)]
pub struct InputArgs {
    /// The file to read; `-` is standard input.
    #[arg(required_unless_present = "expression")]
    pub file: Option<PathBuf>,
    /// Read this text instead of a file.
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    pub expression: Option<String>,
    /// How the text is written [default: by the file's extension, else lam]
    #[arg(long)]
    pub syntax: Option<Syntax>,
}

impl InputArgs {
    /// A source with at least one term.
    pub fn read(&self) -> anyhow::Result<Source> {
        let file = self.file.as_deref().filter(|&path| path != "-");
        let (name, contents) = match (&self.expression, file) {
            (Some(_), Some(_)) => bail!("give either a file or -e, not both"),
            (Some(expression), None) => {
                named("<argument>", Contents::of("", expression.as_bytes()))?
            }
            (None, file) => open(file.unwrap_or("-".as_ref()))?,
        };
        let text = match contents {
            Contents::Artifact { terms, .. } => {
                return Ok(Source::parse(name, corpus::write(&terms), Syntax::Lam)?);
            }
            Contents::Text { text, .. } => text,
        };
        let source =
            Source::parse(name, text, self.syntax.or(file.map(Syntax::of)).unwrap_or(Syntax::Lam))?;
        if source.entries.is_empty() {
            bail!("{} holds no term", source.name);
        }
        Ok(source)
    }
}

/// With what to call it. `-` is standard input.
pub fn open(path: &Path) -> anyhow::Result<(String, Contents)> {
    match path == "-" {
        true => named("<stdin>", Contents::of("", io::stdin())),
        false => named(path.display(), Contents::of_file(path)),
    }
}

fn named(
    name: impl fmt::Display,
    contents: io::Result<Contents>,
) -> anyhow::Result<(String, Contents)> {
    Ok((name.to_string(), contents.with_context(|| format!("cannot read {name}"))?))
}

/// A text and the terms in it.
pub struct Source {
    pub name: String,
    pub text: String,
    pub entries: Vec<Entry>,
}

impl Source {
    pub fn parse(name: String, text: String, syntax: Syntax) -> Result<Source, Diagnostic> {
        let entries = match syntax {
            Syntax::Lam => syntax::read(&text),
            Syntax::L0 => l0::read(&text),
            Syntax::Json => json::read(&text),
        };
        let entries = entries.map_err(|error| Diagnostic::new(&name, &text, error))?;
        Ok(Source { name, text, entries })
    }
}

/// A [`ReadError`] with the file's name and the line that it is about.
#[derive(Debug)]
pub struct Diagnostic {
    name: String,
    error: ReadError,
    /// Ends soon after the error's start. `None` if that is too far along the line to show.
    line: Option<String>,
}

impl Diagnostic {
    pub fn new(name: &str, text: &str, mut error: ReadError) -> Diagnostic {
        const BYTES_BEFORE: usize = 10_000;
        const BYTES_AFTER: usize = 200;
        let at = error.span.start;
        let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[at..].find('\n').map_or(text.len(), |newline| at + newline);
        let end = text.floor_char_boundary(end.min(at + BYTES_AFTER));
        error.span = at - start..error.span.end.min(end) - start;
        let line = (at - start <= BYTES_BEFORE).then(|| text[start..end].to_owned());
        Diagnostic { name: name.to_owned(), error, line }
    }

    /// With styles, which standard error strips where they do not belong.
    pub fn render(&self) -> String {
        let Some(line) = &self.line else {
            let message = self.to_string();
            let report = annotate_snippets::Group::with_title(Level::ERROR.primary_title(&message));
            return Renderer::styled().render(&[report]);
        };
        let snippet = Snippet::source(line)
            .path(&self.name)
            .line_start(self.error.place.0)
            .annotation(AnnotationKind::Primary.span(self.error.span.clone()));
        Renderer::styled()
            .render(&[Level::ERROR.primary_title(&self.error.message).element(snippet)])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}", self.name, self.error)
    }
}

impl std::error::Error for Diagnostic {}
