"""The chart, rendered under a few sets of values."""

import helm_python
import yaml

from tests.support import ROOT

CHART = str(ROOT / "helm/wellfront")
VALUES = {
    "default": {},
    "everything": {
        "tls": {"secretName": "certificate"},
        "image": {"pullSecrets": ["registry"]},
        "simulator": {"slots": 2, "keda": {"enabled": True}, "nodeSelector": {"pool": "flow"}},
        "monitoring": {
            "serviceMonitor": True,
            "rules": True,
            "dashboard": True,
            "labels": {"release": "prometheus"},
        },
        "ingress": {
            "enabled": True,
            "host": "wellfront.example",
            "tlsSecret": "public",
            "className": "nginx",
        },
    },
    "external": {
        "auth": {"existingSecret": "ours"},
        "nats": {
            "bundled": False,
            "external": {
                "url": "tls://bus.example:4222",
                "caSecret": "ca",
                "monitoringEndpoint": "bus.example:8222",
            },
        },
        "simulator": {"keda": {"enabled": True}},
        "optimizer": {"persistence": {"existingClaim": "record"}},
    },
    "users": {
        "oidc": {
            "issuer": "https://id.example/realms/gas",
            "audience": "wellfront",
            "jwksUrl": "https://keys.example:8443/certs",
            "rolesClaim": "realm_roles",
            "groupsClaim": "teams",
            "caSecret": "issuer",
        },
        "optimizer": {"proposers": 3},
    },
    "open": {"networkPolicy": {"enabled": False}, "allowPython": True, "limits": {"uploadMb": 4_000_000}},
}


def render(values, chart=CHART):
    files = helm_python.Chart.load(chart).render(values, name="wf", namespace="gas")
    return [
        each
        for name, text in files.items()
        if name.endswith(".yaml")
        for each in yaml.safe_load_all(text)
        if each
    ]


def of_kind(manifests, kind):
    return {each["metadata"]["name"]: each for each in manifests if each["kind"] == kind}
