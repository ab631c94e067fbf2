//! Driving Chromium through its DevTools protocol, over a pipe. Without Chromium a test skips.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{required, utf8};

/// Only a guard against hangs.
const PATIENCE: Duration = Duration::from_secs(120);
const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-sync \
    --disable-background-networking --disable-component-update --window-size=1440,900 \
    --remote-debugging-pipe";

pub struct Browser {
    child: Child,
    messages: Receiver<Value>,
    events: Vec<Value>,
    session: Option<Value>,
    calls: u64,
    _profile: TempDir,
}

impl Browser {
    pub fn start() -> Option<Browser> {
        let is_installed = |name: &&str| Command::new(name).arg("--version").output().is_ok();
        let program =
            required(["chromium", "chromium-browser"].into_iter().find(is_installed), "Chromium")?;
        let profile = tempfile::tempdir().unwrap();
        let is_root = profile.path().metadata().unwrap().uid() == 0;
        // Chromium reads the protocol on descriptor 3, and answers on 4.
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"exec "$@" 3<&0 4>&1 </dev/null >/dev/null"#, "sh", program]);
        shell.args(FLAGS.split_whitespace()).args(is_root.then_some("--no-sandbox"));
        // It must not look up any host, even for its own purposes.
        shell.arg("--host-resolver-rules=MAP * ~NOTFOUND");
        shell.arg(format!("--user-data-dir={}", utf8(profile.path()))).arg("about:blank");
        let mut child = shell
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let (output, (arrived, messages)) =
            (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            for message in output.split(0).map_while(Result::ok) {
                arrived.send(serde_json::from_slice(&message).unwrap()).ok();
            }
        });
        let mut browser = Browser {
            child,
            messages,
            events: Vec::new(),
            session: None,
            calls: 0,
            _profile: profile,
        };
        let target = browser.call("Target.createTarget", json!({ "url": "about:blank" }));
        let attach = json!({ "targetId": target["targetId"], "flatten": true });
        browser.session = Some(browser.call("Target.attachToTarget", attach)["sessionId"].take());
        for domain in ["Page", "Runtime", "Log", "Network"] {
            browser.call(&format!("{domain}.enable"), json!({}));
        }
        Some(browser)
    }

    #[track_caller]
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.calls += 1;
        let mut call = json!({ "id": self.calls, "method": method, "params": params });
        self.session.iter().for_each(|session| call["sessionId"] = session.clone());
        self.child.stdin.as_ref().unwrap().write_all(format!("{call}\0").as_bytes()).unwrap();
        let mut reply = self.wait_for(|message| message["id"] == call["id"]);
        assert!(reply["error"].is_null(), "{call}: {reply}");
        reply["result"].take()
    }

    fn wait_for(&mut self, is_awaited: impl Fn(&Value) -> bool) -> Value {
        loop {
            let message = self.messages.recv_timeout(PATIENCE).expect("Chromium is silent");
            if is_awaited(&message) {
                return message;
            }
            self.events.push(message);
        }
    }

    pub fn open(&mut self, page: &Path) {
        self.events.clear();
        self.call("Page.navigate", json!({ "url": format!("file://{}", utf8(page)) }));
        let is_loaded = |event: &Value| event["method"] == "Page.loadEventFired";
        if !self.events.iter().any(is_loaded) {
            self.wait_for(is_loaded);
        }
    }

    /// The value of a JavaScript expression, once the page has been drawn.
    #[track_caller]
    pub fn evaluate(&mut self, expression: &str) -> Value {
        let drawn = "new Promise((go) => requestAnimationFrame(() => setTimeout(go)))";
        let expression = format!("{drawn}.then(() => {expression})");
        let params =
            json!({ "expression": expression, "awaitPromise": true, "returnByValue": true });
        let mut outcome = self.call("Runtime.evaluate", params);
        assert!(outcome["exceptionDetails"].is_null(), "{expression}: {outcome}");
        outcome["result"]["value"].take()
    }

    /// The text of each element that a selector finds.
    #[track_caller]
    pub fn texts(&mut self, selector: &str) -> Vec<String> {
        let found = format!("document.querySelectorAll({})", json!(selector));
        serde_json::from_value(self.evaluate(&format!("[...{found}].map((it) => it.textContent)")))
            .unwrap()
    }

    #[track_caller]
    pub fn text(&mut self, selector: &str) -> String {
        self.texts(selector).concat()
    }

    /// Clicks with the mouse, in the middle of the first element that a selector finds.
    #[track_caller]
    pub fn click(&mut self, selector: &str) {
        let element = format!("document.querySelector({})", json!(selector));
        let rect = self.evaluate(&format!("{element}.getBoundingClientRect().toJSON()"));
        let [x, y] = [["x", "width"], ["y", "height"]].map(|[start, size]| {
            rect[start].as_f64().unwrap() + rect[size].as_f64().unwrap() / 2.0
        });
        for kind in ["mousePressed", "mouseReleased"] {
            let event = json!({ "type": kind, "x": x, "y": y, "button": "left", "clickCount": 1 });
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    pub fn press(&mut self, key: &str) {
        for kind in ["keyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({ "type": kind, "key": key }));
        }
    }

    pub fn type_text(&mut self, text: &str) {
        self.call("Input.insertText", json!({ "text": text }));
    }

    /// Since the page was opened: all that reached the console, and each request but its own.
    pub fn disturbances(&mut self) -> Vec<String> {
        self.evaluate("null");
        let is_disturbance = |event: &&Value| match event["method"].as_str().unwrap_or_default() {
            "Runtime.exceptionThrown" | "Runtime.consoleAPICalled" | "Log.entryAdded" => true,
            "Network.requestWillBeSent" => {
                let url = event["params"]["request"]["url"].as_str().unwrap_or_default();
                let is_the_page = event["params"]["type"] == "Document" && url.starts_with("file:");
                !is_the_page && !url.starts_with("data:")
            }
            _ => false,
        };
        self.events.iter().filter(is_disturbance).map(Value::to_string).collect()
    }
}

impl Drop for Browser {
    /// Chromium leaves, with all its processes, when its pipe is closed.
    fn drop(&mut self) {
        self.child.stdin.take();
        while self.messages.recv_timeout(Duration::from_secs(10)).is_ok() {}
        self.child.kill().ok();
        self.child.wait().ok();
    }
}
