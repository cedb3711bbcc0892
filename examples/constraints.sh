#!/bin/sh
# Constraints: the same plane without and with "require S >= 0 and I >= 0".
set -eu
dynatlas map sir_treatment --size 512x512 -o unconstrained --force
dynatlas map "$(dirname "$0")/sir_positive.map" --size 512x512 -o constrained --force
