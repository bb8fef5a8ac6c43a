# From the root of the repository:  docker build -f docker/Dockerfile -t islands .

# Any Debian or Ubuntu whose python3 is 3.11 or later.
ARG BASE=debian:bookworm-slim

FROM ${BASE} AS python
RUN apt-get update \
    && apt-get install --yes --no-install-recommends python3 tini \
    && rm -rf /var/lib/apt/lists/*
# Kernels compiled for a generic CPU serve on every machine that the image may reach.
ENV ISLANDS_CACHE_DIR=/opt/kernels \
    NUMBA_CPU_NAME=generic


FROM python AS build
RUN apt-get update && apt-get install --yes --no-install-recommends python3-venv
RUN python3 -m venv /opt/pip && python3 -m venv --without-pip /opt/islands
ENV PIP_PYTHON=/opt/islands/bin/python \
    PIP_NO_CACHE_DIR=1

# Dependencies come first, so that a change to the source does not fetch them again.
ARG EXTRAS=plots,workbench
WORKDIR /src
COPY pyproject.toml constraints.txt ./
COPY islands/version.py islands/
RUN touch README.md && /opt/pip/bin/pip install --constraint constraints.txt ".[${EXTRAS}]"

# Ray's Java runtime and RLlib, and the test suites of the largest libraries.
RUN cd /opt/islands/lib/python3*/site-packages \
    && rm -rf ray/jars ray/rllib numba/tests numba/cuda/tests scipy/*/tests matplotlib/tests

COPY LICENSE README.md ./
COPY islands islands
RUN /opt/pip/bin/pip install --no-deps --force-reinstall .
# Numba ignores a cache that it cannot write to, and --user may name anyone.
RUN /opt/islands/bin/islands compile && chmod -R a+rwX "${ISLANDS_CACHE_DIR}"


FROM python
COPY --from=build /opt/islands /opt/islands
COPY --from=build /opt/kernels /opt/kernels
COPY docker/entrypoint.sh /usr/local/bin/entrypoint
# A Ray head asks cloud metadata addresses who hosts it, even with usage statistics off, unless
# it finds ray_bootstrap_config.yaml at home. HOME is set below so that it does for every user.
# Ubuntu has had a user 1000 of its own since 23.04, so ours may be a second name for that.
RUN useradd --uid 1000 --non-unique --create-home --skel /dev/null --key HOME_MODE=0755 islands \
    && echo '{}' > /home/islands/ray_bootstrap_config.yaml \
    && install --directory --owner 1000 /data \
    && chmod a+rwx "${ISLANDS_CACHE_DIR}"
# KubeRay calls `python` and `ray`, at times from a login shell, where Debian resets PATH.
RUN echo 'PATH=/opt/islands/bin:$PATH' > /etc/profile.d/islands.sh
# With gRPC's fork support, the server that a head forks for a ray:// client may crash at birth.
ENV GRPC_ENABLE_FORK_SUPPORT=0 \
    HOME=/home/islands \
    MPLCONFIGDIR=/tmp/matplotlib \
    PATH=/opt/islands/bin:$PATH \
    RAY_AUTH_MODE=token \
    RAY_GRACEFUL_SHUTDOWN_DRAIN_TIMEOUT_S=0 \
    RAY_USAGE_STATS_ENABLED=0

USER 1000:1000
WORKDIR /data
# As process 1, tini passes on signals and reaps Ray's orphans.
ENTRYPOINT ["tini", "-s", "--", "entrypoint"]
CMD ["--help"]
