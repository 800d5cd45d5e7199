//! The command, run as a user runs it.

mod agreement;
mod editing;
mod formats;
mod images;
mod manual;
mod settings;
mod system;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// An empty directory where scripts run, with `hyks` on their path and the samples in `$S`.
struct Shell(PathBuf);

impl Shell {
    fn new() -> Self {
        let name = std::thread::current().name().unwrap().replace("::", "-");
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        let _ = fs::remove_dir_all(&directory);
        fs::create_dir_all(&directory).unwrap();
        Shell(directory)
    }

    fn command(&self, script: &str) -> Command {
        let bin = Path::new(env!("CARGO_BIN_EXE_hyks")).parent().unwrap().display();
        let mut command = Command::new("bash");
        command.args(["-e", "-o", "pipefail", "-c", script]).current_dir(&self.0);
        command.env("PATH", format!("{bin}:{}", std::env::var("PATH").unwrap()));
        command.env("S", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples"));
        command
    }

    /// The exit status, the output and the messages.
    fn run(&self, script: &str) -> (i32, String, String) {
        let output = self.command(script).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|b| String::from_utf8(b).unwrap());
        (output.status.code().unwrap(), out, err)
    }

    /// The output of a script that must succeed without a message.
    #[track_caller]
    fn ok(&self, script: &str) -> String {
        let (status, out, err) = self.run(script);
        assert_eq!((status, &err[..]), (0, ""), "{script}");
        out
    }

    #[track_caller]
    fn fails(&self, script: &str, message: &str) {
        let (status, out, err) = self.run(script);
        assert!(status == 2 && out.is_empty() && err.contains(message), "{script}: {status} {err}");
    }

    /// The output and the warnings of a script that must succeed.
    #[track_caller]
    fn warns(&self, script: &str) -> (String, String) {
        let (status, out, err) = self.run(script);
        assert!(status == 0 && err.contains("warning: "), "{script}: {status} {err}");
        (out, err)
    }

    fn write(&self, name: &str, text: impl AsRef<[u8]>) {
        fs::write(self.0.join(name), text).unwrap();
    }

    /// Writes `count` keys to `many.ini` as a dump, out of order.
    fn many(&self, count: usize) {
        let line = |i| format!("/group{}/key{i} = the value of key {i}\n", i % 97);
        fs::write(self.0.join("many.ini"), String::from_iter((0..count).map(line))).unwrap();
    }
}
