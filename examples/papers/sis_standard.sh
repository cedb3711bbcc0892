#!/bin/sh
# Hu, Teng et al., Adv. Difference Equ. 2014:58, doi:10.1186/1687-1847-2014-58.
# sis_control.sh has its Figures 6 and 7. Results go to the current folder.
set -eu

case1() { dynatlas "$@" --set A=8,d1=0.08,d2=0.1,r=0.1 --start S=2.8,I=2; }
case2() { dynatlas "$@" --start S=5,I=2; }

# Theorems 2.1 to 3.2.
case1 points sis_standard -x h=3.6:5.2 >case1.txt
case2 points sis_standard -x h=7:9 >case2.txt
case2 points sis_standard -x lambda=0.4:0.7 --set h=2 >threshold.txt

# Figures 1 to 3: period doubling. A panel is written as its letter and its h.
case1 diagram sis_standard -x h=3.6:5.2 --show S,I -o fig1_2 --force
for panel in A:3.7 B:3.8 C:4.6 D:4.75 E:4.9 F:5; do
	case1 orbit sis_standard --set "h=${panel#*:}" --transient 5000 --points 10000 -o "fig3_${panel%:*}" --force
done

# Figures 4 and 5: the invariant circle and its break-up.
case2 diagram sis_standard -x h=7:9 --show S,I -o fig4_A_C --force
case2 diagram sis_standard -x h=8:8.324 --show S,I -o fig4_B_D --force
for panel in A:7.58 B:7.59; do # slow spirals, drawn from the start
	case2 orbit sis_standard --set "h=${panel#*:}" --transient 50000 --skip 0 --points 10000 -o "fig5_${panel%:*}" --force
done
for panel in C:7.6 D:8 E:8.025 F:8.08 G:8.2 H:8.26 I:8.324 J:8.635 K:8.7 L:8.715; do
	case2 orbit sis_standard --set "h=${panel#*:}" --transient 100000 --points 10000 -o "fig5_${panel%:*}" --force
done

# Beyond the paper: the plane round Case 2, and the period 3 that coexists with its chaos.
dynatlas map sis_standard -o atlas --force
dynatlas curves atlas
dynatlas basins sis_standard --set h=8.32 -o basins --force
