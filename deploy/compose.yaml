# The sample site, with keys and tokens, and two simulated robots. See docs/deployment.md.
name: mission-auction

x-service: &service
  build: { context: .., dockerfile: deploy/Dockerfile }
  init: true
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

x-agent: &agent
  <<: *service
  depends_on: [auctioneer]
  # On a stop, an agent first finishes its running mission.
  stop_grace_period: 10m

services:
  access:
    <<: *service
    restart: "no"
    command: make-access.sh /keys r01 r02
    volumes: [access:/keys/access, r01-key:/keys/robots/r01, r02-key:/keys/robots/r02]

  auctioneer:
    <<: *service
    depends_on: { access: { condition: service_completed_successfully } }
    command: >-
      auctioneer serve --site /site/site.toml --state /state --access /keys/access
      --bind tcp://0.0.0.0:5570 --http 0.0.0.0:8570
    ports: ["127.0.0.1:8570:8570"]
    volumes: ["./site:/site:ro", "state:/state", "access:/keys/access"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as u; u.urlopen('http://127.0.0.1:8570/healthz')"]
      interval: 10s

  r01:
    <<: *agent
    command: >-
      robot-agent --robot r01 --connect tcp://auctioneer:5570 --state /state
      --key /keys/robots/r01/r01.key_secret --auctioneer-key /keys/robots/r01/auctioneer.key
    volumes: ["r01-state:/state", "r01-key:/keys/robots/r01:ro"]

  r02:
    <<: *agent
    command: >-
      robot-agent --robot r02 --connect tcp://auctioneer:5570 --state /state
      --key /keys/robots/r02/r02.key_secret --auctioneer-key /keys/robots/r02/auctioneer.key
    volumes: ["r02-state:/state", "r02-key:/keys/robots/r02:ro"]

volumes: { access: {}, state: {}, r01-key: {}, r02-key: {}, r01-state: {}, r02-state: {} }
