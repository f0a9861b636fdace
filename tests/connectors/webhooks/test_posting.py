import socket
import ssl
from datetime import UTC, datetime

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

from connectors.core.transport import NoReply
from connectors.webhooks.posting import post
from tests.connectors.webhooks.conftest import Receiver


@pytest.fixture
def looked_up(monkeypatch, settings):
    """Every name leads to this machine. Returns the names and addresses that were asked for."""
    settings.HUB_WEBHOOKS_ALLOW_PRIVATE = True
    asked, real = [], socket.getaddrinfo

    def getaddrinfo(host, *args, **kwargs):
        asked.append(host)
        return real("127.0.0.1", *args, **kwargs)

    monkeypatch.setattr(socket, "getaddrinfo", getaddrinfo)
    return asked


def test_the_name_is_looked_up_once_and_the_checked_address_is_used(
    receiver, looked_up, monkeypatch
):
    host = f"erp.example:{receiver.server_port}"
    with Receiver() as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        looked_up.clear()
        assert post(f"http://{host}/hook", {}, b"{}").status == 204
    assert looked_up == ["erp.example", "127.0.0.1"]
    assert (receiver.requests[0][0]["Host"], proxy.requests) == (host, [])


def certificate_for(name, path):
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name.from_rfc4514_string(f"CN={name}")
    validity = datetime(2020, 1, 1, tzinfo=UTC), datetime(2100, 1, 1, tzinfo=UTC)
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), 1, *validity)
        .add_extension(x509.SubjectAlternativeName([x509.DNSName(name)]), critical=False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    path.write_bytes(certificate.public_bytes(pem) + private)
    return path


def test_the_certificate_is_checked_against_the_name(looked_up, monkeypatch, tmp_path):
    certificate = certificate_for("erp.example", tmp_path / "erp.pem")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
    context, receiver = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), Receiver()
    context.load_cert_chain(certificate)
    receiver.socket = context.wrap_socket(receiver.socket, server_side=True)
    with receiver:
        assert post(f"https://erp.example:{receiver.server_port}/", {}, b"{}").status == 204
        with pytest.raises(NoReply, match="no secure connection"):
            post(f"https://other.example:{receiver.server_port}/", {}, b"{}")
    assert len(receiver.requests) == 1
