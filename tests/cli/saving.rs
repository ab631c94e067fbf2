//! Saving a page: to links, to open descriptors, and in folders that get in the way.

use crate::support::{Output, shell};

/// Runs a script in which `page FILE` saves a page.
fn with_page(script: &str) -> Output {
    let page = "page() { earlog trace p.pl -q 'p(X)' --format json --html \"$1\"; }";
    shell(&[("p.pl", "p(1).")], &format!("set -e; {page}; {script}"))
}

#[test]
fn a_page_on_an_open_stream_keeps_what_is_around_it() {
    for script in [
        "echo first > log; (page /dev/stdout; echo; echo last) >> log",
        "(echo first; page /dev/stdout; echo; echo last) > log",
        "(echo first; page log; echo; echo last) > log",
        "(echo first >&2; page /dev/stderr; echo >&2; echo last >&2) 2> log",
        "echo first > log; (page /dev/fd/5; echo >&5; echo last >&5) 5>> log",
    ] {
        let output = with_page(&format!("{script}; sed -n '1p;$p' log; grep -c '</html>' log"));
        assert_eq!(output.expect_status(0).lines(), ["first", "last", "1"], "{script}");
    }
}

#[test]
fn links_are_followed_even_to_a_file_that_is_not_there_yet() {
    let script = "mkdir site; ln -s site/next first; ln -s new.html site/next
        page first; page first; test -L first; test -L site/next
        grep -c '</html>' site/new.html; ls -A site";
    assert_eq!(with_page(script).expect_status(0).lines(), ["1", "new.html", "next"]);
    with_page("ln -s a b; ln -s b a; page a").expect_status(2).expect_message(&["circle"]);
    with_page("ln -s no/file a; page a").expect_status(2).expect_message(&["cannot write `a`"]);
}

#[test]
fn a_leftover_temporary_file_is_left_alone() {
    let script = "sh -c 'echo old > .earlog-$$.tmp; exec earlog trace p.pl -q true --html new'
        cat .earlog-*; grep -c '</html>' new";
    assert_eq!(with_page(script).expect_status(0).lines(), ["old", "1"]);
}

#[test]
fn a_new_page_has_the_usual_permissions_and_an_old_one_keeps_its_own() {
    let script =
        "umask 022; page new; touch old; chmod 640 old; page old; ls -l new old | cut -c-10";
    assert_eq!(with_page(script).expect_status(0).lines(), ["-rw-r--r--", "-rw-r-----"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_writable_file_is_saved_in_a_folder_that_is_not() {
    // No folder is closed to the superuser, unless it gives up its privileges.
    let script = "page fresh; mkdir site; echo short > site/a; seq 200000 > site/b; chmod 555 site
        trap 'chmod 755 site' EXIT
        [ $(id -u) != 0 ] || plain='setpriv --bounding-set=-dac_override'
        if $plain touch site/c; then exit 9; fi
        for name in a b; do
            $plain earlog trace p.pl -q 'p(X)' --format json --html site/$name
            cmp fresh site/$name
        done";
    with_page(script).expect_status(0);
}
