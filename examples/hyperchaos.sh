#!/bin/sh
# Hyperchaos, and layers computed from the stored arrays.
set -eu
dynatlas map henon3 --size 512x512 -o hyperchaos --force
dynatlas plot hyperchaos --layer kaplan_yorke
dynatlas plot hyperchaos --layer "max(lyapunov1, 0) + max(lyapunov2, 0)" --range 0:0.5 \
	--title "Sum of the positive exponents" --width 85mm --dpi 600 -o entropy.pdf --force
