"""What a deck may not hold: what Wellfront cannot model, and what would reach outside the upload."""

import re
from collections.abc import Iterable

from wellfront.deck.keywords import Keyword

_UNSUPPORTED = {
    "local grid refinement": "LGR CARFIN RADFIN RADFIN4 REFINE AMALGAM WELSPECL COMPDATL",
    "grid coarsening": "COARSEN",
    "dual porosity": "DUALPORO DUALPERM TRPLPORO",
    "a compositional model": "COMPS EOS CNAMES ZMF ZMFVD",
    "dynamic regions": "DYNAMICR",
    "a radial grid": "RADIAL SPIDER",
    "a unit system other than METRIC and FIELD": "LAB PVT-M",
}
_REASONS = {name: reason for reason, names in _UNSUPPORTED.items() for name in names.split()}
_PYTHON = ("PYACTION", "PYINPUT")
_FOLLOWED = ("INCLUDE", "PATHS", "IMPORT", "GDFILE", "RESTART")
_OUTSIDE = ("LOAD", "GETDATA", "SLAVES", "GRUPMAST", "USECUPL", "DUMPCUPL", "USEFLUX", "IMPFILE")

# Flow takes any byte that is a blank, a comma or \1 in its low seven bits as a separator,
# and cuts long keywords to eight letters. So look at every line that it could take for one of these.
# PYINPUT and DYNAMICR open blocks of code, after whose end Flow starts a keyword in mid-line.
_BLANK = r"[\x00-\x09\x0b-\x20,\x7f-\U0010ffff]"
_REACHING = re.compile(
    rf"\n{_BLANK}*+(PYACTION|PYINPUT|DYNAMICR|GRUPMAST|DUMPCUPL|"
    rf"(?:{'|'.join(_FOLLOWED + _OUTSIDE)})(?![\w=]))",
    re.IGNORECASE | re.ASCII,
)


def refusals(keywords: Iterable[Keyword], allow_python: bool) -> list[str]:
    """One message for each keyword that cannot be accepted. The reader has already followed the files."""
    problems = []
    told = set()
    for keyword in keywords:
        reason = _REASONS.get(keyword.name)
        if keyword.name == "LGR" and keyword.first()[:1] in ([], [None], ["0"]):
            reason = None
        if reason and reason not in told and keyword.section != "SUMMARY":
            told.add(reason)
            problems.append(
                f"{keyword.place}: {keyword.name} asks for {reason}, which Wellfront cannot handle. "
                "Use a version of the model without it."
            )
        for found in _REACHING.finditer("\n" + keyword.text):
            if problem := _reaching(keyword, found[1].upper(), found.start(), allow_python):
                line = keyword.line + keyword.text.count("\n", 0, found.start())
                problems.append(f"{keyword.file}:{line}: {problem}")
    return problems


def _reaching(keyword: Keyword, word: str, offset: int, allow_python: bool) -> str | None:
    if word in _PYTHON and not allow_python:
        return (
            f"{word} runs Python from the deck, which is not allowed here. Remove it, "
            "or have the administrator set WELLFRONT_ALLOW_PYTHON=true."
        )
    if word in _OUTSIDE:
        return f"{word} uses the files of another run, which Wellfront cannot bring along. Remove it."
    if offset == 0 and word == keyword.name:
        return None
    return f"{word} is not on a line of its own after a finished keyword. Check for a missing '/' above it."
