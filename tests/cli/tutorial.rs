//! The tutorial lists the files that its commands run. `docs.rs` runs the commands.

use std::fs;

#[test]
fn the_listings_are_the_files() {
    let read = |path: &str| fs::read_to_string(format!("{}/{path}", env!("CARGO_MANIFEST_DIR")));
    let page = read("docs/tutorial.md").unwrap();
    for name in ["grammar", "rule"] {
        let listing = read(&format!("programs/tutorial/{name}.pl")).unwrap();
        assert!(page.contains(&format!("```prolog\n{listing}```")), "{name}");
    }
}
