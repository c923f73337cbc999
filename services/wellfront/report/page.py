"""The report: one HTML file that holds its data, its script and Plotly."""

import base64
import hashlib
import html
import json
import re
from importlib.resources import files

from wellfront.report.content import Material, content

_SCRIPTS = ["common", "front", "spread", "cycle", "counts", "deliverability", "separation", "search"]
_SCRIPTS += ["scene", "map", "sections", "block", "camera", "raster", "space", "key", "page"]


def render(material: Material) -> str:
    """The page. Its policy lets only these two scripts run, and loads nothing."""
    data = content(material)
    assets = files("wellfront.report") / "assets"
    plotly = (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")
    own = "\n".join((assets / f"{name}.js").read_text("utf-8") for name in _SCRIPTS)
    hashes = (base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in (plotly, own))
    parts = {
        "title": html.escape(material.status.name),
        "hashes": " ".join(f"'sha256-{each}'" for each in hashes),
        "style": (assets / "page.css").read_text("utf-8"),
        "data": json.dumps(data, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c"),
        "plotly": plotly,
        "script": own,
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts[slot[1]], (assets / "page.html").read_text("utf-8"))
