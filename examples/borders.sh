#!/bin/sh
# Border collisions: a population whose numbers are capped by culling.
set -eu
model=$(dirname "$0")/capped_ricker.map
dynatlas points "$model" -x cap=0.5:2.5
dynatlas diagram "$model" -x cap=0.5:2.5 -o capped_diagram --force
dynatlas map "$model" --size 512x512 -o capped --force
dynatlas curves capped
