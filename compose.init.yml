# Writes .env with no Node on the host: `docker compose -f compose.init.yml run --rm init`.
# It is a file of its own because docker-compose.yml refuses every command until .env exists.
name: ofage-init

services:
  init:
    build: .
    network_mode: bridge
    volumes: [".:/setup"]
    working_dir: /setup
    environment:
      # Keys that a plain set-up generated here are kept.
      DATA_DIR: data
      # The image may not know the folder's owner, and a library fails on a user with no home.
      HOME: /tmp
    # Root only for long enough to become the folder's owner, who then owns .env.
    user: root
    entrypoint:
      - sh
      - -c
      - exec setpriv --reuid "$$(stat -c %u .)" --regid "$$(stat -c %g .)" --clear-groups ofage init "$$@"
      - sh
