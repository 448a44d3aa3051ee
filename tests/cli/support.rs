//! A scratch folder to run the command in, and designs to give it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_kecss-batch");

/// A square with an expensive diagonal. The best 2-connected design is the square, for 10.
pub const SQUARE: &str = "source,target,cost\na,b,1\nb,c,2\nc,d,3\nd,a,4\na,c,9\n";
/// The same as GraphML.
pub const SQUARE_GRAPHML: &str = r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="cost" attr.type="double"/>
<graph edgedefault="undirected">
<node id="a"/><node id="b"/><node id="c"/><node id="d"/>
<edge source="a" target="b"><data key="w">1</data></edge>
<edge source="b" target="c"><data key="w">2</data></edge>
<edge source="c" target="d"><data key="w">3</data></edge>
<edge source="d" target="a"><data key="w">4</data></edge>
<edge source="a" target="c"><data key="w">9</data></edge>
</graph>
</graphml>
"#;
/// The same as DIMACS.
pub const SQUARE_DIMACS: &str = "p edge 4 5\ne 1 2 1\ne 2 3 2\ne 3 4 3\ne 4 1 4\ne 1 3 9\n";
/// A triangle with a spur, which no choice of single links protects.
pub const SPUR: &str = "source,target,cost\na,b,1\nb,c,1\nc,a,1\nc,Köln,5\n";
/// Two links that do not meet.
pub const APART: &str = "source,target,cost\na,b,1\nc,d,1\n";
/// Its line 3 is wrong.
pub const BROKEN: &str = "source,target,cost\na,b,1\nb,c,-2\n";
/// The places of the square's nodes, for a companion file.
pub const SQUARE_NODES: &str = "id,lat,lon\na,50,7\nb,50,8\nc,51,8\nd,51,7\n";

/// A 4-connected network in DIMACS, with random costs.
pub fn mesh(nodes: usize, seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut text = format!("p edge {nodes} {}\n", 3 * nodes);
    for node in 0..nodes {
        for step in [1, 2, random.usize(3..nodes / 2)] {
            text +=
                &format!("e {} {} {}\n", node + 1, (node + step) % nodes + 1, random.u32(1..99));
        }
    }
    text
}

pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| folder.write(name, content));
        folder
    }

    /// So many designs of several sizes, in folders below `in`.
    pub fn with_meshes(count: usize) -> Self {
        let folder =
            Self::with(&[("in/square.graphml", SQUARE_GRAPHML), ("in/square.csv", SQUARE)]);
        folder.write("in/square.nodes.csv", SQUARE_NODES);
        for index in 2..count {
            folder.write(
                &format!("in/{}/{index}.dimacs", index % 3),
                mesh(8 + index % 9, index as u64),
            );
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.path(name).exists()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The result of a design, in the folder `out`.
    #[track_caller]
    pub fn result(&self, input: &str) -> Value {
        self.json(&format!("out/{input}.kecss.json"))
    }

    #[track_caller]
    pub fn summary(&self) -> Value {
        self.json("out/kecss-summary.json")
    }

    /// The designs in the summary.
    pub fn inputs(&self) -> Vec<String> {
        let summary = self.summary();
        let results = summary["results"].as_array().unwrap();
        results.iter().map(|result| result["input"].as_str().unwrap().to_owned()).collect()
    }

    /// Every file below a folder, with its bytes.
    pub fn files(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let top = self.path(folder);
        let entries = walkdir::WalkDir::new(&top).into_iter().map(Result::unwrap);
        let paths = entries.filter(|it| it.file_type().is_file()).map(|it| it.into_path());
        paths
            .map(|path| (path.strip_prefix(&top).unwrap().into(), fs::read(path).unwrap()))
            .collect()
    }

    /// The annotated files of an output folder, and any temporary ones.
    pub fn annotated(&self, out: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let is_report = |path: &Path| {
            let name = path.to_string_lossy();
            path.starts_with(".kecss")
                || name.contains(".kecss.")
                || name.starts_with("kecss-summary")
        };
        self.files(out).into_iter().filter(|(path, _)| !is_report(path)).collect()
    }

    /// The command with these arguments, separated by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.path("")).args(arguments.split_whitespace());
        command
    }

    /// Runs the command, which must end with `status`.
    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> Printed {
        ended(self.command(arguments).output().unwrap(), status)
    }
}

#[derive(Debug)]
pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

#[track_caller]
pub fn ended(output: Output, status: i32) -> Printed {
    let [stdout, stderr] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert_eq!(output.status.code(), Some(status), "\n{stdout}\n{stderr}");
    Printed { stdout, stderr }
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}

/// The records of a summary, without the one field that differs from run to run.
pub fn timeless(mut summary: Value) -> Value {
    let mut results = summary["results"].take();
    results.as_array_mut().unwrap().iter_mut().for_each(|result| result["seconds"] = 0.into());
    results
}
