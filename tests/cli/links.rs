//! Every link between the pages of the manual leads somewhere, and the README lists every page.

use std::fs;
use std::path::Path;

use crate::docs::pages;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let lost = links(&text).into_iter().filter(|link| !resolves(&page, link));
        broken.extend(lost.map(|link| format!("{}: {link}", page.display())));
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn the_readme_lists_every_page() {
    let readme = Path::new(ROOT).join("README.md");
    let text = fs::read_to_string(&readme).unwrap();
    let (_, index) = text.split_once("\n## Manual\n").unwrap();
    let mut listed: Vec<_> = links(index).iter().map(|link| Path::new(ROOT).join(link)).collect();
    listed.push(readme);
    let unlisted: Vec<_> = pages().into_iter().filter(|page| !listed.contains(page)).collect();
    assert!(unlisted.is_empty(), "{unlisted:?}");
}

#[test]
fn a_broken_link_is_caught() {
    let text = "[a](docs/rules.md#delays), [b](docs/rules.md#no-such), `f[1](x)`, [c](no_such.md)\n\
                ```\n[d](in_a_block.md)\n```\n[`e`](#manual)\n";
    let readme = Path::new(ROOT).join("README.md");
    let found: Vec<bool> = links(text).iter().map(|link| resolves(&readme, link)).collect();
    assert_eq!(found, [true, false, false, true]);
}

/// The lines that are not in a block of code.
fn prose(text: &str) -> impl Iterator<Item = &str> {
    text.split("\n```").step_by(2).flat_map(str::lines)
}

/// The targets of the links that stay inside the repository.
fn links(text: &str) -> Vec<&str> {
    let outside_code = prose(text).flat_map(|line| line.split('`').step_by(2));
    let targets = outside_code.flat_map(|part| part.split("](").skip(1));
    targets.filter_map(|rest| rest.split(')').next()).filter(|it| !it.contains("://")).collect()
}

fn resolves(page: &Path, link: &str) -> bool {
    let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
    let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    if wanted.is_empty() {
        return target.exists();
    }
    fs::read_to_string(target).is_ok_and(|text| {
        prose(&text).filter(|line| line.starts_with('#')).any(|heading| anchor(heading) == wanted)
    })
}

/// The name that GitHub gives a heading: `## The paper's terms` is `the-papers-terms`.
fn anchor(heading: &str) -> String {
    let mut name = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    name.retain(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    name
}
