#!/bin/sh
# Constraints: the same plane without and with a require line.
set -eu
plane() { dynatlas map "$@" -x alpha=2.5:3.77 -y gamma=0:0.3 --set beta=0.7 --start I=0.5 --size 512x512 --force; }
plane sir_allen -o unconstrained
plane "$(dirname "$0")/sir_positive.map" -o constrained
