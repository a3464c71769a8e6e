#!/usr/bin/env bash
# Controls a Dotlight daemon with curl:
#
#     examples/curl.sh [http://HOST:PORT]
#
# If you do not connect over loopback, put a token in $DOTLIGHT_TOKEN.
set -euo pipefail
daemon=${1:-http://127.0.0.1:8080}

request() {
  curl --silent --show-error --fail-with-body \
    --header "Authorization: ${DOTLIGHT_TOKEN:+Bearer $DOTLIGHT_TOKEN}" "$daemon$1" "${@:2}"
}

request /api/v1/SetLight --json '{"on": true, "brightness": 0.6, "effect": "fire", "fadeS": 2}'
request /api/v1/SetLight --json '{"parameters": {"palette": "ocean"}}'
request /api/v1/SavePreset --json '{"name": "Lagoon"}'
request /api/v1/SetLight --json '{"preset": "Lagoon"}'
request /api/v1/GetScenes --request POST
request /metrics | grep '^dotlight_frame'
