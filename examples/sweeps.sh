#!/bin/sh
# Following the attractor: the disease persists in a wider range than it can invade.
set -eu
for direction in right left; do
	dynatlas map sir_treatment -x A=1:4 -y r=0:0.3 --set a=0.1,delta=0.2 \
		--observe I --sweep "$direction" --size 512x512 -o "sweep_$direction" --force
done
dynatlas curves sweep_left
dynatlas plot sweep_left --layer I_mean --curves
