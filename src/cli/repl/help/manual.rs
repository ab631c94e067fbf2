//! The manual, built into the binary and cut into passages that `help/1` can quote.

macro_rules! pages {
    ($($name:literal)*) => {
        /// Each page's name and text. A predicate is sought from the top down.
        pub const PAGES: &[(&str, &str)] =
            &[$(($name, include_str!(concat!("../../../../docs/", $name, ".md")))),*];
    };
}

pages! {
    "builtins" "libraries" "programs" "scripts" "tabling" "finite-domains" "linear-constraints"
    "constraints" "solvers" "typed-structures" "rules" "weights" "parsing" "grammars" "input"
    "suites" "systems" "categorial" "delphin" "explaining" "stepping" "commands" "glossary"
}

/// A heading, with the text up to the next.
pub struct Section {
    pub page: &'static str,
    pub heading: &'static str,
    /// How many `#` the heading has.
    pub level: usize,
    lines: Vec<&'static str>,
}

pub fn sections() -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();
    for &(page, text) in PAGES {
        let mut is_code = false;
        for line in text.lines() {
            is_code ^= line.starts_with("```");
            let heading = line.trim_start_matches('#');
            match (line.len() - heading.len(), sections.last_mut()) {
                (level @ 1.., _) if !is_code => {
                    sections.push(Section { page, heading: heading.trim(), level, lines: vec![] })
                }
                (_, section) => section.into_iter().for_each(|it| it.lines.push(line)),
            }
        }
    }
    sections
}

impl Section {
    pub fn title(&self) -> String {
        format!("{} (docs/{}.md)", self.heading, self.page)
    }

    /// All of it, without the marks that are only for a browser.
    pub fn text(&self) -> String {
        let lines = self.lines.iter().filter(|it| !it.starts_with("```") && !it.starts_with("|--"));
        let text = lines.copied().collect::<Vec<_>>().join("\n");
        format!("{}\n\n{}", self.title(), without_links(text.trim()))
    }

    /// Its paragraphs, and the items of its lists and tables, each as one line. Code is left out.
    pub fn passages(&self) -> Vec<String> {
        let (mut passages, mut is_code) = (vec![String::new()], false);
        for line in &self.lines {
            is_code ^= line.starts_with("```");
            if is_code || line.is_empty() || line.starts_with("```") {
                passages.push(String::new());
            } else if let Some(row) = line.strip_prefix("| ") {
                passages.push(row.trim_end_matches(" |").replace(" | ", ": "));
            } else if let Some(item) = line.strip_prefix("- ") {
                passages.push(item.to_owned());
            } else if let Some(last) = passages.last_mut().filter(|_| !line.starts_with('|')) {
                *last += &format!(" {}", line.trim());
            }
        }
        passages.iter().filter(|it| !it.is_empty()).map(|it| without_links(it.trim())).collect()
    }
}

/// `[words](page.md#part)` becomes `words`.
fn without_links(text: &str) -> String {
    let (mut plain, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("](") {
        let link = before.rsplit_once('[').zip(after.split_once(')'));
        match link.filter(|(_, (target, _))| target.starts_with('#') || target.contains(".md")) {
            Some(((start, words), (_, end))) => (plain, rest) = (plain + start + words, end),
            None => (plain, rest) = (plain + before + "](", after),
        }
    }
    plain + rest
}
