# One image for every service. Build from the repository's root, for linux/amd64:
#   docker build -f deploy/Dockerfile -t wellfront:1.0.0 .
ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY services services
COPY examples examples
# Of Plotly, only its script is used. Matplotlib and what it needs serve only the plots of pymoo.
RUN python3 -m venv /opt/wellfront \
    && /opt/wellfront/bin/pip install --no-cache-dir -c constraints.txt . \
    && /opt/wellfront/bin/pip uninstall -y pip setuptools matplotlib contourpy fonttools kiwisolver pillow \
    && rm -rf /opt/wellfront/lib/python3*/site-packages/plotly/graph_objs \
        /opt/wellfront/lib/python3*/site-packages/plotly/labextension \
        /opt/wellfront/lib/python3*/site-packages/plotly/validators \
        /opt/wellfront/share \
    && find /opt/wellfront/lib -type d -name tests -prune -exec rm -rf {} +

FROM ${BASE}
COPY --from=build /opt/wellfront /opt/wellfront
RUN useradd --uid 10001 --user-group --home-dir /tmp --no-create-home wellfront \
    && install -d -o 10001 -g 10001 /data
ENV PATH=/opt/wellfront/bin:$PATH \
    HOME=/tmp \
    NUMBA_CACHE_DIR=/tmp/numba \
    OPENBLAS_NUM_THREADS=1 \
    WELLFRONT_DATA_DIR=/data
USER 10001:10001
WORKDIR /tmp
ENTRYPOINT ["wellfront"]
CMD ["--help"]
