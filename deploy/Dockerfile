# One image for every service. Build from the repository's root, for linux/amd64:
#   docker build -f deploy/Dockerfile -t wellfront:1.0.0 .
ARG BASE=python:3.11-slim-bookworm
# BASE with what pip needs, such as your index or a folder of wheels. None of that reaches the image.
ARG BUILD_BASE=${BASE}

FROM ${BUILD_BASE} AS build
COPY . /source
WORKDIR /source
RUN python3 -m venv /opt/wellfront \
    && /opt/wellfront/bin/pip install --no-cache-dir --no-compile -c constraints.txt . \
    && install deploy/healthcheck.py /opt/wellfront/bin/wellfront-healthcheck \
    && sh deploy/slim.sh

FROM ${BASE}
# Docker's Python images come without compiled modules, and a read-only file system cannot keep any.
RUN useradd --uid 10001 --user-group --home-dir /tmp --no-create-home wellfront \
    && install -d -o 10001 -g 10001 /data \
    && python3 -m compileall -q -j 0 -x '/(site-packages|tests?|idlelib|lib2to3|tkinter|turtledemo)/' \
        "$(python3 -c 'import sysconfig; print(sysconfig.get_path("stdlib"))')"
ENV PATH=/opt/wellfront/bin:$PATH \
    HOME=/tmp \
    NUMBA_CACHE_DIR=/tmp/numba \
    OPENBLAS_NUM_THREADS=1 \
    WELLFRONT_DATA_DIR=/data
USER 10001:10001
WORKDIR /tmp
ENTRYPOINT ["wellfront"]
CMD ["--help"]
COPY --from=build /opt/wellfront /opt/wellfront
