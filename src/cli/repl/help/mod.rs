//! `help/1` and `apropos/1` at the top level.
//!
//! `predicates.txt` has a line for each of the common predicates: how it is called, two spaces, and
//! what it means. Help on any other comes from the passages of the manual that name it.

mod manual;

use earlog::{Diagnostic, Engine, Error, Value};
use manual::{PAGES, Section, sections};

/// How the manual lists a predicate, and how else it may speak of a name.
const INDICATORS: &[&str] = &["`NAME/", "`(NAME)/", "`'NAME'/"];
const OTHER_USES: &[&str] = &["`NAME(", "`:- NAME", "`NAME`"];
const MOST_PASSAGES: usize = 3;
const WIDTH: usize = 96;

/// Each line of `predicates.txt`, as the predicate's name, its call and its meaning.
fn entries() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let lines = include_str!("predicates.txt").lines().filter_map(|line| line.split_once("  "));
    lines.map(|(call, meaning)| (call.split('(').next().unwrap_or(call), call, meaning))
}

/// The help on `subject`: a name, `Name/Arity`, `library(Name)`, or a page or heading of the manual.
pub fn help(engine: &mut Engine, subject: &str) -> Result<String, Error> {
    let (name, sections) = (bare_name(subject), sections());
    let mut parts = own_definitions(engine, name)?;
    let is_own = !parts.is_empty();
    parts.extend(entries().filter(|entry| entry.0 == name).map(described));
    if parts.is_empty() {
        let by_indicator = mentions(&sections, name, INDICATORS);
        parts.extend(by_indicator.into_iter().chain(topic(&sections, name)));
    } else if !is_own {
        let is_reference = |section: &&Section| ["builtins", "libraries"].contains(&section.page);
        parts.extend(mentions(sections.iter().filter(is_reference), name, INDICATORS));
    }
    if parts.is_empty() {
        parts = mentions(&sections, name, OTHER_USES);
    }
    if !parts.is_empty() {
        return Ok(parts.join("\n\n"));
    }

    let error = Diagnostic::error(format!("there is no help on `{name}`"));
    let mut known = engine.predicate_names();
    known.extend(sections.iter().map(|section| as_atom(section.heading)));
    let distance = |known: &String| strsim::osa_distance(name, known);
    known.retain(|known| (1..=(name.len() + 1) / 3).contains(&distance(known)));
    known.sort_by_key(distance);
    let advice = match known.first() {
        Some(nearest) => format!("did you mean `help({nearest})`?"),
        None => format!("`apropos({name})` looks for it as part of a name or a description"),
    };
    Err(error.help(advice).into())
}

/// The predicates and the headings that have `word` in them.
pub fn apropos(engine: &mut Engine, word: &str) -> Result<String, Error> {
    let word = bare_name(word).to_lowercase();
    let has_word = |text: &str| text.to_lowercase().contains(&word);
    let found = entries().filter(|(name, _, meaning)| has_word(name) || has_word(meaning));
    let mut parts: Vec<String> = found.map(described).collect();
    let mut others = engine.predicate_names();
    others.retain(|name| has_word(name) && entries().all(|entry| entry.0 != name));
    let headings = sections().into_iter().map(|section| as_atom(section.heading));
    for (title, names) in
        [("Predicates", others), ("Topics", headings.filter(|it| has_word(it)).collect())]
    {
        parts.extend(
            (!names.is_empty()).then(|| format!("{title}\n{}", indented(&names.join(", ")))),
        );
    }
    if parts.is_empty() {
        return Err(Diagnostic::error(format!("no predicate or topic has `{word}` in it")).into());
    }
    Ok(parts.join("\n"))
}

/// The topics that are whole pages.
pub fn pages() -> String {
    indented(&PAGES.iter().map(|page| as_atom(page.0)).collect::<Vec<_>>().join(", "))
}

/// `append`, from `lists:append/3` or `'append'`, and `lists` from `library(lists)`.
fn bare_name(subject: &str) -> &str {
    fn inside<'t>(text: &'t str, (open, close): (&str, &str)) -> &'t str {
        text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close)).unwrap_or(text)
    }
    let is_word =
        |text: &str| !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    let name = match subject.trim().rsplit_once('/') {
        Some((name, arity)) if is_word(arity) && !arity.starts_with(char::is_lowercase) => {
            name.strip_suffix('/').filter(|it| !it.is_empty()).unwrap_or(name)
        }
        _ => subject.trim(),
    };
    let name = name.split_once(':').filter(|it| is_word(it.0)).map_or(name, |it| it.1);
    [("library(", ")"), ("(", ")"), ("'", "'"), ("\"", "\"")].into_iter().fold(name, inside)
}

/// A heading as it may be typed with no quotes.
fn as_atom(heading: &str) -> String {
    let words = heading.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

fn described((_, call, meaning): (&str, &str, &str)) -> String {
    format!("{call}\n{}", indented(meaning))
}

/// Where the program defines `name`, with the comment that stands above it.
fn own_definitions(engine: &mut Engine, name: &str) -> Result<Vec<String>, Error> {
    let goal = "current_predicate(_M:Name/Arity), functor(_Head, Name, Arity),
        ( predicate_property(_M:_Head, file(File)), predicate_property(_M:_Head, line_count(Line))
        -> true ; true )";
    let (mut query, mut found) = (engine.open(goal, &[("Name", Value::atom(name))])?, Vec::new());
    while let Some(solution) = engine.next_solution(&mut query)? {
        let number = |name| solution.get(name).and_then(Value::as_int).unwrap_or(0) as usize;
        let (arity, line) = (number("Arity"), number("Line"));
        let Some(file) = solution.get("File").and_then(Value::as_atom) else {
            found.push(format!("{name}/{arity} is the program's own."));
            continue;
        };
        let text = std::fs::read(file).ok().and_then(|bytes| Engine::decode(file, bytes).ok());
        let above: Vec<_> = text.iter().flat_map(|it| it.lines()).take(line.max(1) - 1).collect();
        let start = above.iter().rposition(|line| !line.starts_with('%')).map_or(0, |it| it + 1);
        let comment: String = above[start..].iter().map(|line| format!("\n    {line}")).collect();
        found.push(format!("{name}/{arity} is defined at {file}:{line}.{comment}"));
    }
    Ok(found)
}

/// The section with that heading, or the opening of that page, and the headings under it.
fn topic(sections: &[Section], name: &str) -> Option<String> {
    let name = as_atom(name);
    let page = sections.iter().position(|it| as_atom(it.page) == name);
    let place = page.or_else(|| sections.iter().position(|it| as_atom(it.heading) == name))?;
    let (section, later) = sections[place..].split_first()?;
    let under = later.iter().take_while(|it| it.level > section.level);
    let under: Vec<String> = under.map(|it| as_atom(it.heading)).collect();
    let more =
        (!under.is_empty()).then(|| format!("\n\nMore topics:\n{}", indented(&under.join(", "))));
    Some(section.text() + &more.unwrap_or_default())
}

/// The first passages that have `name` as code, in one of the `forms`.
fn mentions<'s>(
    sections: impl IntoIterator<Item = &'s Section>,
    name: &str,
    forms: &[&str],
) -> Vec<String> {
    let forms: Vec<String> = forms.iter().map(|form| form.replace("NAME", name)).collect();
    let names_it = |passage: &String| {
        let mut code = passage.split('`').skip(1).step_by(2).map(|code| format!("`{code}`"));
        code.any(|code| forms.iter().any(|form| code.contains(form)))
    };
    let quotations = sections.into_iter().flat_map(|section| {
        let passages = section.passages().into_iter().filter(names_it);
        passages.map(|passage| format!("{}\n{}", section.title(), indented(&passage)))
    });
    quotations.take(MOST_PASSAGES).collect()
}

/// `text` in lines that fit a terminal.
fn indented(text: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("    {word}")),
        }
    }
    lines.join("\n")
}
