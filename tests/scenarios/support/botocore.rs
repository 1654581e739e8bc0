//! Holds calls to AWS, and the replies that stand-ins give, against botocore's models of the services.

use std::io::Write;
use std::process::{Command, Stdio};

use axum::http::HeaderMap;
use serde_json::{Value, json};

use super::process::tool;

/// Reads each request by the model, has botocore build and sign the same one, and compares. It calls no service.
const CHECK: &str = r#"
import json, re, sys, botocore.session
from botocore import auth, awsrequest, credentials, serialize, validate
from xml.etree import ElementTree as xml

model = botocore.session.get_session().get_service_model(sys.argv[1])
is_xml = model.protocol == "rest-xml"

def from_xml(node, shape):
    name = lambda child: child.tag.split("}")[-1]
    if shape.type_name == "structure": return {name(it): from_xml(it, shape.members[name(it)]) for it in node}
    if shape.type_name == "list": return [from_xml(it, shape.member) for it in node]
    return json.loads(node.text) if shape.type_name == "boolean" else node.text

def read(text, shape):
    value = {} if not text else from_xml(xml.fromstring(text), shape) if is_xml else json.loads(text)
    check_values(value, shape)
    return value

def check_values(value, shape):
    if shape.type_name == "structure": [check_values(it, shape.members[name]) for name, it in value.items()]
    if shape.type_name == "list": [check_values(it, shape.member) for it in value]
    if shape.type_name == "string":
        assert value in (shape.enum or [value]) and re.fullmatch(shape.metadata.get("pattern", "(?s).*"), value), value

def route(operation, call):
    path = re.fullmatch(re.sub(r"\{(\w+)\}", r"(?P<\1>[^/]+)", operation.http["requestUri"]), call["path"])
    is_named = call["headers"].get("x-amz-target", operation.name).split(".")[-1] == operation.name
    return is_named and operation.http["method"] == call["method"] and path

for call in json.load(sys.stdin):
    [operation] = [it for it in map(model.operation_model, model.operation_names) if route(it, call)]
    shape, headers = operation.input_shape, call["headers"]
    in_headers = {name: it.serialization["name"].lower() for name, it in shape.members.items() if it.serialization.get("location") == "header"}
    given = read(call["body"], shape) | route(operation, call).groupdict() | {name: headers[it] for name, it in in_headers.items() if it in headers}
    built = serialize.create_serializer(model.protocol).serialize_to_request(given, operation)
    canonical = lambda body: body and (xml.canonicalize(body) if is_xml else json.loads(body))
    assert canonical(built["body"].decode()) == canonical(call["body"]), (built, call)
    assert all(headers[name.lower()] == it for name, it in built["headers"].items()), (built, call)

    key, region, names, signature = re.search("Credential=(.*?)/.*?/(.*?)/.*SignedHeaders=(.*), Signature=(.*)", headers["authorization"]).groups()
    signer = auth.SigV4Auth(credentials.Credentials(key, sys.argv[2]), model.signing_name, region)
    request = awsrequest.AWSRequest(call["method"], f"http://{headers['host']}{call['path']}", {it: headers[it] for it in names.split(";")}, call["body"].encode())
    request.context["timestamp"] = headers["x-amz-date"]
    assert signer.signature(signer.string_to_sign(request, signer.canonical_request(request)), request) == signature, call

    if call["status"] >= 400:
        code = xml.fromstring(call["reply"]).findtext("Error/Code") if is_xml else json.loads(call["reply"])["__type"]
        [error] = [it for it in operation.error_shapes if it.name == code]
        assert call["status"] == error.metadata.get("error", {}).get("httpStatusCode", 400), call
    else:
        assert call["status"] == operation.http.get("responseCode", 200), call
        if shape := operation.output_shape:
            shape = shape.members.get(shape.serialization.get("payload"), shape)
            validate.validate_parameters(read(call["reply"], shape), shape)
    print(operation.name)
"#;

/// One call and its reply. `target` is the method and the path.
pub fn exchange(target: &str, headers: &HeaderMap, body: &[u8], (status, reply): &(u16, String)) -> Value {
    let (method, path) = target.split_once(' ').unwrap();
    let headers: Value =
        headers.iter().map(|(name, value)| (name.as_str(), value.to_str().unwrap())).collect();
    let body = String::from_utf8_lossy(body);
    json!({"method": method, "path": path, "headers": headers, "body": body, "status": status, "reply": reply})
}

/// The operations that were called, in order, or what botocore found wrong.
pub fn validate(service: &str, secret_key: &str, exchanges: &[Value]) -> Result<Vec<String>, String> {
    let mut command = Command::new(tool("bin/python"));
    command.args(["-c", CHECK, service, secret_key]).env_clear().env("AWS_EC2_METADATA_DISABLED", "true");
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(json!(exchanges).to_string().as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    match output.status.success() {
        true => Ok(String::from_utf8_lossy(&output.stdout).lines().map(str::to_owned).collect()),
        false => Err(String::from_utf8_lossy(&output.stderr).into_owned()),
    }
}
