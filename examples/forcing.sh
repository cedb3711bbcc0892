#!/bin/sh
# Periodic forcing: seasonal measles, whose periods count years.
set -eu
dynatlas map measles --size 512x512 -o forcing --force
dynatlas curves forcing
dynatlas orbit measles --set season=0.15 --every-step --show I -o biennial --force
