//! IRI resolution and IRI templates. The lines are a base, a reference or template, and a value.

#![no_main]

use hydra_ld_client::{Visit, fuzzing, local_name, shorten};
use hydra_tui_fuzz::{BASE, read};
use serde_json::json;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let mut lines = input.splitn(3, '\n');
    let [base, reference, value] = [(); 3].map(|()| lines.next().unwrap_or_default());

    let resolved = fuzzing::resolve(base, reference);
    let _ = (
        shorten(&resolved, base),
        fuzzing::same_resource(&resolved, base),
        Visit::link(&resolved),
    );
    assert!(resolved.contains(local_name(&resolved)));
    // A relative path has no way to name another host.
    assert!(fuzzing::resolve(BASE, &format!("./{reference}")).starts_with("http://api.invalid/"));

    if reference.contains('{') {
        expand(reference, value);
    }
});

fn expand(template: &str, value: &str) {
    let hydra = |term: &str| format!("http://www.w3.org/ns/hydra/core#{term}");
    let document = json!({"@id": BASE, hydra("search"): {"@type": hydra("IriTemplate"), hydra("template"): template}});
    let (_, page) =
        read(200, document.to_string().as_bytes()).expect("a bad template does not spoil its page");
    for template in page.templates() {
        let names = template.variables().iter().map(|variable| variable.name());
        let values: Vec<_> = names
            .flat_map(|name| {
                value
                    .split('\n')
                    .map(move |value| (name.to_owned(), value.to_owned()))
            })
            .collect();
        let _ = (
            template.operation(),
            template.expand(&[]),
            template.expand(&values),
        );
    }
}
