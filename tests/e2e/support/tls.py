"""Makes self-signed certificates."""

from support.harness import run


def certificate(folder, name="tls", names="DNS:lamp.test,IP:127.0.0.1"):
    """Returns the paths of a new certificate and its key, as a configuration's `tls` takes them."""
    files = {"certificate": f"{folder}/{name}.crt", "key": f"{folder}/{name}.key"}
    made = run(
        *"openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes".split(),
        *["-subj", "/CN=lamp", "-addext", f"subjectAltName={names}"],
        *["-out", files["certificate"], "-keyout", files["key"]],
    )
    assert made.returncode == 0, made.stderr
    return files
