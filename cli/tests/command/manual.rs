//! The man pages and completions in `generated/` are committed, so that a cross build can install
//! them. `HYKS_UPDATE=1` has this test write them.

#[path = "../../src/command/definition.rs"]
mod definition;

use super::Shell;
use clap_complete::Shell::{Bash, Fish, Zsh};

#[test]
fn the_man_pages_and_completions_are_up_to_date() {
    let sh = Shell::new();
    clap_mangen::generate_to(definition::command(), &sh.0).unwrap();
    for shell in [Bash, Fish, Zsh] {
        clap_complete::generate_to(shell, &mut definition::command(), "hyks", &sh.0).unwrap();
    }
    let generated = concat!(env!("CARGO_MANIFEST_DIR"), "/generated");
    if std::env::var_os("HYKS_UPDATE").is_some() {
        sh.ok(&format!("rm -rf '{generated}'; cp -r . '{generated}'"));
    }
    let (status, differences, _) = sh.run(&format!("diff -r '{generated}' ."));
    assert_eq!(status, 0, "run this test with HYKS_UPDATE=1\n{differences}");
}
