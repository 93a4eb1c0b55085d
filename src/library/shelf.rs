//! The folder in which the library saves its findings.

use super::telling::Shown;
use crate::findings::Finding;
use crate::findings::saving::{place, save_finding};
use crate::triage::{Causes, Sample, Shrinking};
use std::collections::HashSet;
use std::fs;
use std::path::PathBuf;

pub struct Shelf {
    pub folder: PathBuf,
    /// Nobody asked for this folder, so it is not left behind empty.
    is_default: bool,
    /// The names of the findings that are saved, or could not be.
    done: HashSet<String>,
}

impl Shelf {
    pub fn from_environment() -> Shelf {
        let asked = std::env::var_os("LAMDIFF_OUT").filter(|it| !it.is_empty());
        let (is_default, done) = (asked.is_none(), HashSet::new());
        Shelf {
            folder: asked.map_or("lamdiff-out/findings".into(), PathBuf::from),
            is_default,
            done,
        }
    }

    pub fn note_as_saved(&mut self, finding: &Finding) {
        self.done.insert(finding.name());
    }

    /// Saves what is new. Gives the findings that begin an entry; any other is a variant.
    pub fn save(&mut self, causes: &Causes) -> Vec<Shown> {
        let mut shown = Vec::new();
        for entry in causes.grouped(Sample::is_new) {
            let mut is_variant = entry.samples().any(|it| self.done.contains(&it.finding.name()));
            for Sample { finding, shrinking, .. } in
                entry.samples().filter(|it| self.done.insert(it.finding.name()))
            {
                let path = place(&self.folder, finding, is_variant);
                let file = save_finding(finding, &path).map(|()| path).map_err(|it| it.to_string());
                if !std::mem::replace(&mut is_variant, true) {
                    let is_cut_short = *shrinking != Shrinking::Done;
                    shown.push(Shown { finding: finding.clone(), file, is_cut_short });
                }
            }
        }
        shown
    }

    pub fn tidy(&self) {
        let own = self.folder.ancestors().take(if self.is_default { 2 } else { 0 });
        own.for_each(|folder| drop(fs::remove_dir(folder)));
    }
}
