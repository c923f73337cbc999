#!/usr/bin/env bash
# Builds the image without a Docker engine or an image registry, and runs the example inside it.
# It needs root, buildah and debootstrap.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
buildah() { command buildah --root "$work/store" --runroot "$work/run" --storage-driver vfs "$@"; }

debootstrap --variant=minbase --include=python3,python3-venv,ca-certificates bookworm "$work/base" >/dev/null
base=$(buildah from scratch)
buildah add --quiet "$base" "$work/base" /
buildah commit --quiet --rm "$base" base
buildah build --isolation chroot --pull-never -v /etc/ssl/certs:/etc/ssl/certs:ro \
    --build-arg BASE=localhost/base -f deploy/Dockerfile -t wellfront .
buildah images
buildah run --isolation chroot "$(buildah from --pull-never wellfront)" -- sh -ec \
    'id; du -sh /opt/wellfront; wellfront example dome; wellfront run dome/study.yaml --out out --budget 4
    wellfront run dome/study.yaml --out published --algorithm nsga2 --budget 17'
