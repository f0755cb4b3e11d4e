# A run of examples/outside on Prosody, with Main, hosts and two outside players.
# docs/machines.md says how to use it. No port is published.
name: lonja

x-image: &image
  image: lonja:local
  build: {context: .., dockerfile: docker/Dockerfile}
  init: true
  ulimits: {nofile: 16384}

x-agent: &agent
  <<: *image
  depends_on:
    prosody: {condition: service_healthy}

x-secret: &secret
  LONJA_SECRET: ${LONJA_SECRET:?set LONJA_SECRET, for example with openssl rand -hex 32}

x-server: &server
  LONJA_DOMAIN: market.internal
  LONJA_PROSODY_DATA: /data/prosody

services:
  provision:
    <<: *image
    command: >-
      sh /opt/lonja/docker/provision.sh /opt/lonja/examples/outside prosody:5222
      /data/public /data/logins hydro mill
    environment:
      <<: [*secret, *server]
    volumes:
      - prosody:/data/prosody
      - public:/data/public
      - hydro:/data/logins/hydro
      - mill:/data/logins/mill

  prosody:
    <<: *image
    command: prosody -F --config /opt/lonja/docker/prosody.cfg.lua
    environment:
      <<: *server
      LONJA_PROSODY_INTERFACE: "*"
      LONJA_PROSODY_PORT: "5222"
    volumes: ["prosody:/data/prosody"]
    depends_on:
      provision: {condition: service_completed_successfully}
    healthcheck:
      test: [CMD, python, -c, "import socket; socket.create_connection(('127.0.0.1', 5222))"]
      interval: 2s
      retries: 30
    restart: on-failure

  main:
    <<: *agent
    command: >-
      lonja run /opt/lonja/examples/outside --out /data/results/run --resume
      --hosts ${LONJA_HOSTS:-2}
      --server prosody:5222 --domain market.internal --ca /data/public/ca.crt
    environment: *secret
    volumes: ["public:/data/public:ro", "results:/data/results"]
    restart: on-failure:3

  host:
    <<: *agent
    command: lonja host --server prosody:5222 --domain market.internal --ca /data/public/ca.crt
    environment: *secret
    volumes: ["public:/data/public:ro"]
    deploy:
      replicas: ${LONJA_HOSTS:-2}
    restart: on-failure

  # An outside player sees its own password, and neither the secret nor the results.
  hydro:
    <<: *agent
    command: python /opt/lonja/examples/aioxmpp_player.py /data/logins/hydro/connection.json
    volumes: ["public:/data/public:ro", "hydro:/data/logins/hydro:ro"]

  mill:
    <<: *agent
    command: python /opt/lonja/examples/aioxmpp_player.py --turtle /data/logins/mill/connection.json
    volumes: ["public:/data/public:ro", "mill:/data/logins/mill:ro"]

volumes:
  prosody:
  public:
  results:
  hydro:
  mill:
