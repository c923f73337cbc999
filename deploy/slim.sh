#!/bin/sh
# Removes from the image's virtual environment what Wellfront never loads, and compiles the rest.
set -eu
cd /opt/wellfront/lib/python3*/site-packages

# Matplotlib and what it needs serve only the plots of pymoo.
/opt/wellfront/bin/pip uninstall --quiet --yes pip setuptools matplotlib contourpy fonttools kiwisolver pillow

# Of Plotly, only plotly.min.js is used.
rm -r plotly/graph_objs plotly/labextension plotly/validators plotly/package_data/widgetbundle.js
rm -rf /opt/wellfront/share

# Wellfront runs no deck with one phase. Each of Flow's three simulators is a library of 55 MB.
rm opm/simulators/OnePhase.*.so
sed -i /OnePhase/d opm/simulators/__init__.py

# Tests, type stubs, and the sources of what is already compiled.
find . -type d -name tests -prune -exec rm -r {} +
find numpy scipy -name '*.pyi' -delete
find pymoo -name '*.cpp' -delete

# The file system is read-only, so what is not compiled now is compiled at every start.
# Copying between stages can change a file's time, so the compiled modules do not go by that.
/opt/wellfront/bin/python3 -m compileall -q -f -j 0 --invalidation-mode unchecked-hash .
