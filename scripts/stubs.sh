#!/usr/bin/env bash
# Generates the gRPC stubs from protos/. With --check, fails if the committed ones differ.
set -euo pipefail
cd "$(dirname "$0")/.."
export PATH="$PWD/.venv/bin:$PATH"
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
python -m grpc_tools.protoc -I protos --python_out="$out" --grpc_python_out="$out" \
    --mypy_out="quiet:$out" --mypy_grpc_out="quiet:$out" protos/wellfront/v1/*.proto
for proto in $(grep -L '^service' protos/wellfront/v1/*.proto); do
    rm "$out/wellfront/v1/$(basename "$proto" .proto)"_pb2_grpc.py*
done
touch "$out/wellfront/v1/__init__.py"
if [ "${1:-}" = --check ]; then
    diff -r -x __pycache__ "$out/wellfront/v1" services/wellfront/v1 ||
        { echo "The stubs are stale. Run: make stubs" >&2; exit 1; }
else
    rm -rf services/wellfront/v1
    mv "$out/wellfront/v1" services/wellfront/v1
fi
