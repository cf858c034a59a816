//! What `--json` printed, with the server's origin taken out of its IRIs.

use std::process::Output;

use serde_json::Value;

pub struct Report(pub Value);

impl Report {
    #[track_caller]
    pub fn read(output: &Output, exit: i32, origin: &str) -> Report {
        let (stdout, stderr) = (
            String::from_utf8_lossy(&output.stdout),
            String::from_utf8_lossy(&output.stderr),
        );
        assert_eq!(output.status.code(), Some(exit), "{stderr}\n{stdout}");
        Report(serde_json::from_str(&stdout.replace(origin, "")).unwrap())
    }

    pub fn status(&self) -> u64 {
        self.0["status"].as_u64().unwrap()
    }

    pub fn links(&self) -> Vec<&str> {
        self.0["links"]
            .as_array()
            .unwrap()
            .iter()
            .map(|link| link["href"].as_str().unwrap())
            .collect()
    }

    pub fn collection(&self, key: &str) -> &Value {
        &self.0["collection"][key]
    }

    pub fn members(&self) -> Vec<&str> {
        self.collection("members")
            .as_array()
            .unwrap()
            .iter()
            .map(|member| member.as_str().unwrap())
            .collect()
    }

    /// The text of the value at a path such as `reviewer.name`. A key that is an IRI goes by its last word.
    #[track_caller]
    pub fn value(&self, path: &str) -> String {
        let mut found = &self.0;
        for name in path.split('.') {
            let is_named = |each: &&Value| {
                each["name"].as_str().unwrap().rsplit(['/', '#']).next() == Some(name)
            };
            let Some(property) = found["properties"]
                .as_array()
                .into_iter()
                .flatten()
                .find(is_named)
            else {
                panic!("there is no {path} in {:#}", self.0);
            };
            found = &property["values"][0];
        }
        match found.get("value").unwrap_or(&found["id"]) {
            Value::String(text) => text.clone(),
            other => other.to_string(),
        }
    }
}
