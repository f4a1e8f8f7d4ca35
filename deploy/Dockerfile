# From the repository's root: docker build -f deploy/Dockerfile -t mission-auction .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml README.md deploy/constraints.txt ./
COPY common common
COPY robot_agent robot_agent
COPY auctioneer auctioneer
RUN python -m venv /opt/mission-auction \
    && /opt/mission-auction/bin/pip install --no-cache-dir -c constraints.txt ".[vda5050,postgres]"

FROM python:3.11-slim-bookworm
COPY --from=build /opt/mission-auction /opt/mission-auction
COPY deploy/site/make-access.sh /usr/local/bin/
# A new volume takes the owner of the folder that it is mounted on.
RUN useradd --system --uid 10001 auction \
    && install -d -o auction -m 700 /state /keys /keys/access /keys/robots /keys/robots/r01 /keys/robots/r02
ENV PATH=/opt/mission-auction/bin:$PATH
USER auction
CMD ["auctioneer", "--help"]
