use std::path::PathBuf;
use std::sync::Arc;

use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, DnType, IsCa, KeyPair};
use rustls::server::WebPkiClientVerifier;
use rustls::{RootCertStore, ServerConfig};

use super::server::{Server, reply};
use super::*;

/// A private certificate authority.
struct Authority {
    issuer: CertifiedIssuer<'static, KeyPair>,
    dir: tempfile::TempDir,
}

impl Authority {
    fn new() -> Self {
        let mut params = CertificateParams::default();
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        params
            .distinguished_name
            .push(DnType::CommonName, "Test authority");
        Self {
            issuer: CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap(),
            dir: tempfile::tempdir().unwrap(),
        }
    }

    fn issue(&self, name: &str) -> (rcgen::Certificate, KeyPair) {
        let key = KeyPair::generate().unwrap();
        let params = CertificateParams::new([name.to_owned()]).unwrap();
        (params.signed_by(&key, &self.issuer).unwrap(), key)
    }

    fn save(&self, name: &str, pem: &str) -> PathBuf {
        let path = self.dir.path().join(name);
        std::fs::write(&path, pem).unwrap();
        path
    }

    fn trusted(&self) -> Network {
        Network::default().ca_certificate(self.save("ca.pem", &self.issuer.pem()))
    }

    async fn serve(&self, name: &str, wants_certificate: bool) -> Url {
        let provider = Arc::new(crate::http::clients::crypto_provider());
        let verifier = if wants_certificate {
            let mut roots = RootCertStore::empty();
            roots.add(self.issuer.der().clone()).unwrap();
            let builder =
                WebPkiClientVerifier::builder_with_provider(roots.into(), provider.clone());
            builder.build().unwrap()
        } else {
            WebPkiClientVerifier::no_client_auth()
        };
        let (certificate, key) = self.issue(name);
        let config = ServerConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_client_cert_verifier(verifier)
            .with_single_cert(
                vec![certificate.der().clone()],
                key.serialize_der().try_into().unwrap(),
            )
            .unwrap();
        let answer = Arc::new(|_: &_| reply(200, &[("Cache-Control", "max-age=600")], "safe"));
        Server::listen(Some(Arc::new(config).into()), answer)
            .await
            .url("/")
    }
}

#[tokio::test]
async fn a_private_authority_must_be_named() {
    let authority = Authority::new();
    let url = authority.serve("127.0.0.1", false).await;
    assert_mentions(
        visit(&url, &Network::default()).await.unwrap_err(),
        &["its certificate is not trusted; name the authority that issued it"],
    );
    assert_eq!(
        visit(&url, &authority.trusted()).await.unwrap().body(),
        b"safe"
    );
}

#[tokio::test]
async fn insecure_accepts_a_wrong_name_without_tainting_later_runs() {
    let authority = Authority::new();
    let url = authority.serve("elsewhere.test", false).await;
    let careful = authority.trusted().cache_dir(authority.dir.path());
    let response = visit(&url, &careful.clone().insecure(true)).await.unwrap();
    assert_eq!(response.body(), b"safe");
    assert_mentions(
        visit(&url, &careful).await.unwrap_err(),
        &["not trusted", "elsewhere.test"],
    );
}

#[tokio::test]
async fn the_client_certificate_is_shown_to_trusted_origins_only() {
    let authority = Authority::new();
    let home = authority.serve("127.0.0.1", true).await;
    let other = authority.serve("127.0.0.1", true).await;
    let (certificate, key) = authority.issue("ida.test");
    let file = authority.save("ida.pem", &(certificate.pem() + &key.serialize_pem()));
    let transport = open(&home, authority.trusted().client_certificate(file));

    assert_eq!(get(&transport, &home).await.unwrap().body(), b"safe");
    assert_eq!(
        transport
            .send("PUT", &home, &[], None)
            .await
            .unwrap()
            .status(),
        200
    );
    assert!(matches!(
        get(&transport, &other).await,
        Err(Error::Network { .. })
    ));
}

#[test]
fn an_unusable_file_is_named_at_once() {
    let authority = Authority::new();
    let home = "https://localhost/".parse().unwrap();
    let keyless = authority.save("keyless.pem", &authority.issuer.pem());
    let empty = authority.save("empty.pem", "");
    for (network, words) in [
        (
            Network::default().client_certificate(keyless),
            ["keyless.pem", "private key"],
        ),
        (
            Network::default().ca_certificate(empty),
            ["empty.pem", "as certificate authorities"],
        ),
    ] {
        assert_mentions(Transport::new(&home, network).err().unwrap(), &words);
    }
}

#[tokio::test]
async fn a_certificate_for_another_name_is_explained() {
    let authority = Authority::new();
    let url = authority.serve("other.example", false).await;
    let error = visit(&url, &authority.trusted()).await.unwrap_err();
    assert_mentions(
        error,
        &[
            "its certificate is not trusted: ",
            "(add its authority, or skip the check)",
        ],
    );
}
