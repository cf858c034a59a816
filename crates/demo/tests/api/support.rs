//! A server of its own for each test, and a terse way to call it.

use hydra_tui_demo::Demo;
use reqwest::header::HeaderMap;
use serde_json::Value;

pub struct Api {
    pub demo: Demo,
    pub client: reqwest::Client,
}

pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
    /// Null unless the body is JSON.
    pub json: Value,
}

impl Api {
    pub async fn start() -> Self {
        // Fails only if another test got there first.
        #[allow(deprecated, reason = "reqwest needs a provider, but no test uses TLS")]
        let _ = rustls::crypto::ring::default_provider().install_default();
        Self {
            demo: Demo::start(0).await.unwrap(),
            client: reqwest::Client::builder().no_proxy().build().unwrap(),
        }
    }

    pub fn url(&self, path: &str) -> String {
        format!("{}{path}", self.demo.url().trim_end_matches('/'))
    }

    pub async fn get(&self, path: &str) -> Answer {
        self.call("GET", path, &[], "").await
    }

    pub async fn send(&self, method: &str, path: &str, body: &Value) -> Answer {
        let media_type = match method {
            "PATCH" => "application/merge-patch+json",
            _ => "application/ld+json",
        };
        self.call(
            method,
            path,
            &[("content-type", media_type)],
            &body.to_string(),
        )
        .await
    }

    pub async fn call(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &str,
    ) -> Answer {
        let mut request = self.client.request(method.parse().unwrap(), self.url(path));
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        let response = request.body(body.to_owned()).send().await.unwrap();
        let (status, headers) = (response.status().as_u16(), response.headers().clone());
        let bytes = response.bytes().await.unwrap().to_vec();
        let json = serde_json::from_slice(&bytes).unwrap_or_default();
        Answer {
            status,
            headers,
            bytes,
            json,
        }
    }
}

impl Answer {
    pub fn header(&self, name: &str) -> &str {
        self.headers[name].to_str().unwrap()
    }

    pub fn violations(&self) -> Vec<&str> {
        assert_eq!(self.status, 422, "{}", self.json);
        column(&self.json["violations"], "propertyPath")
    }
}

/// The text under `key` in each object of a list.
pub fn column<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item[key].as_str().unwrap())
        .collect()
}
