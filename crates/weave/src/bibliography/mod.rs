//! The works that a book may cite.

mod bibtex;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::config::listed;

pub use bibtex::read;

/// An entry of the bibliography.
#[derive(Debug, Default, Hash, Deserialize, Serialize)]
#[serde(default)]
pub struct Work {
    pub authors: Vec<String>,
    pub title: String,
    pub published: String,
    pub year: Option<Year>,
    pub label: Option<String>,
    pub url: Option<String>,
}

/// `1997`, or a text such as `"1997a"` or `"to appear"`.
#[derive(Clone, Debug, Hash, Deserialize, Serialize)]
#[serde(untagged, expecting = "a year is a number or a string")]
pub enum Year {
    Number(u32),
    Text(String),
}

impl fmt::Display for Year {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Year::Number(year) => year.fmt(f),
            Year::Text(year) => year.fmt(f),
        }
    }
}

impl Work {
    /// The authors as a citation names them.
    pub fn cited_as(&self) -> String {
        let last = |name: &String| name.rsplit(' ').next().unwrap_or_default().to_owned();
        let by_names = || label(&Vec::from_iter(self.authors.iter().map(last)));
        self.label.clone().or_else(by_names).unwrap_or_else(|| self.title.clone())
    }

    /// The authors and the year, as the bibliography begins an entry.
    pub fn lead(&self) -> String {
        let year = self.year.as_ref().map(|year| format!(" ({year})")).unwrap_or_default();
        let lead = listed(&self.authors) + &year;
        if lead.is_empty() { lead } else { format!("{}.", lead.trim_start()) }
    }
}

/// How a citation names the people with these surnames.
fn label(surnames: &[String]) -> Option<String> {
    match surnames {
        [] => None,
        [first, _, _, ..] => Some(format!("{first} et al.")),
        few => Some(listed(few)),
    }
}
