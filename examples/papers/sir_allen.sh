#!/bin/sh
# Zhou, Li and Wang, Adv. Difference Equ. 2014:168, doi:10.1186/1687-1847-2014-168.
# The figures' ranges are ours. Results go to the current folder.
set -eu
here=$(dirname "$0")

# Figures 1 and 2: the types of the fixed points in the plane of s and gamma.
# The two exponents are equal where the attracting point is a focus.
dynatlas map "$here/sir_allen_s.map" -o fig1_2 --force
dynatlas curves fig1_2
dynatlas plot fig1_2 --layer "lyapunov1 - lyapunov2 < 1e-9" --curves --title "1 where the attractor is a focus"

# Example 5.1, Figures 3 and 4: three starts on either side of the threshold.
dynatlas points sir_allen -x alpha=0.1:0.43 --set beta=0.15,gamma=0.04 >example1.txt
for panel in 3:0.1 4:0.43; do
	dynatlas orbit sir_allen3 --set "alpha=${panel#*:},beta=0.15,gamma=0.04" \
		--start S=0.9,I=0.1 --start S=0.6,I=0.4 --start S=0.3,I=0.7 \
		--show I,R,S --skip 0 --points 100 -o "fig${panel%:*}" --force
done

# Example 5.2, Figures 5 to 7: one flip, and an orbit on each side of it.
dynatlas points sir_allen -x gamma=0:0.1 --set alpha=3.16,beta=0.9 >example2.txt
dynatlas diagram sir_allen -x gamma=0:0.1 --set alpha=3.16,beta=0.9 --show I,R -o fig5 --force
for panel in 6:0.03 7:0.07; do
	dynatlas orbit sir_allen --set "alpha=3.16,beta=0.9,gamma=${panel#*:}" --skip 0 --points 100 -o "fig${panel%:*}" --force
done

# Example 5.3, Figures 8 to 10: a cascade, and an orbit on each side of its first flip.
dynatlas points sir_allen -x gamma=0:0.3 --set alpha=3.37,beta=0.7 >example3.txt
dynatlas diagram sir_allen -x gamma=0:0.3 --set alpha=3.37,beta=0.7 --show I,R -o fig8 --force
for panel in 9:0.08 10:0.15; do
	dynatlas orbit sir_allen --set "alpha=3.37,beta=0.7,gamma=${panel#*:}" --skip 0 --points 100 -o "fig${panel%:*}" --force
done

# Beyond the paper: the atlas, and the starts from which the 2-cycle of Example 5.3 is reached.
dynatlas map sir_allen -o atlas --force
dynatlas curves atlas
dynatlas basins sir_allen --set alpha=3.37,beta=0.7,gamma=0.08 -o basins --force
