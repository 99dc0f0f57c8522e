//! Running one side once, and measuring it.
//!
//! A measured program prints one JSON object. `"seconds"` and `"baseline_bytes"`, if it gives them,
//! are the time of the work alone and the memory it held before the work. The rest is evidence of
//! what it did.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, bail};
use serde_json::Value;
use wait4::Wait4;

use crate::process;

/// Evidence of what a run did, such as its count of instances. Two sides did the same work if
/// they agree on each entry that both have.
pub(super) type Work = BTreeMap<&'static str, Value>;

/// Finds the evidence, given what the program printed. Its time is not counted.
type Inspect = Box<dyn Fn(&Value) -> Result<Work>>;

pub(super) struct Job {
    command: Command,
    reset: Option<Command>,
    highest_exit_code: i32,
    inspect: Inspect,
}

pub(super) struct Sample {
    pub(super) seconds: f64,
    pub(super) peak_bytes: u64,
    pub(super) work: Work,
}

impl Job {
    /// A program whose evidence is the `"instances"` that it prints.
    pub(super) fn new(command: Command) -> Self {
        Self {
            command,
            reset: None,
            highest_exit_code: 0,
            inspect: Box::new(count_of_instances),
        }
    }

    /// Runs `reset`, untimed, before each run.
    pub(super) fn after(mut self, reset: Command) -> Self {
        self.reset = Some(reset);
        self
    }

    pub(super) fn with_arguments(mut self, arguments: &[&str]) -> Self {
        self.command.args(arguments);
        self
    }

    /// Accepts exit code 1, by which `sdai` says that it did the job and found faults in the file.
    pub(super) fn allowing_findings(mut self) -> Self {
        self.highest_exit_code = 1;
        self
    }

    pub(super) fn inspected_by(
        mut self,
        inspect: impl Fn(&Value) -> Result<Work> + 'static,
    ) -> Self {
        self.inspect = Box::new(inspect);
        self
    }

    /// The program's output goes to files named after `log`, where a slow reader cannot stall it.
    pub(super) fn measure(&mut self, log: &Path) -> Result<Sample> {
        if let Some(reset) = &mut self.reset {
            process::run(reset)?;
        }
        let (stdout, stderr) = (log.with_extension("stdout"), log.with_extension("stderr"));
        self.command
            .stdout(File::create(&stdout)?)
            .stderr(File::create(&stderr)?);

        let started = Instant::now();
        let ended = process::start(&mut self.command)?.wait4()?;
        let elapsed = started.elapsed().as_secs_f64();

        if ended
            .status
            .code()
            .is_none_or(|code| code > self.highest_exit_code)
        {
            eprint!("{}", String::from_utf8_lossy(&fs::read(stderr)?));
            bail!(
                "`{}` failed ({})",
                process::describe(&self.command),
                ended.status
            );
        }
        let printed = printed_object(&fs::read(stdout)?);
        let baseline = printed["baseline_bytes"].as_u64().unwrap_or(0);
        Ok(Sample {
            seconds: printed["seconds"].as_f64().unwrap_or(elapsed),
            peak_bytes: ended.rusage.maxrss.saturating_sub(baseline),
            work: (self.inspect)(&printed)?,
        })
    }
}

/// All of the output if that is JSON, else its last line that is: some peers print remarks too.
fn printed_object(output: &[u8]) -> Value {
    let mut candidates = [output]
        .into_iter()
        .chain(output.rsplit(|&byte| byte == b'\n'));
    let object =
        candidates.find_map(|text| serde_json::from_slice(text).ok().filter(Value::is_object));
    object.unwrap_or_default()
}

pub(super) fn count_of_instances(printed: &Value) -> Result<Work> {
    let count = printed["instances"]
        .as_u64()
        .context("it printed no count of instances")?;
    Ok(Work::from([("instances", count.into())]))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    fn measure(name: &str, script: &str) -> Result<Sample> {
        let folder = std::env::temp_dir().join(format!("xtask-{}-{name}", std::process::id()));
        fs::create_dir_all(&folder)?;
        let mut command = Command::new("sh");
        command.args(["-c", script]);
        let sample = Job::new(command).measure(&folder.join("log"));
        fs::remove_dir_all(folder)?;
        sample
    }

    #[test]
    fn a_program_may_time_itself_amid_other_output() {
        let script = r#"echo hello; echo '{"instances": 3, "seconds": 7.5}'; echo 12"#;
        let sample = measure("timed", script).unwrap();
        assert_eq!(sample.seconds, 7.5);
        assert_eq!(sample.work["instances"], 3);
        assert!(sample.peak_bytes > 0);
    }

    #[test]
    fn a_failure_or_a_lack_of_evidence_gives_no_sample() {
        assert!(measure("failed", r#"echo '{"instances": 3}'; exit 1"#).is_err());
        assert!(measure("silent", "true").is_err());
    }
}
