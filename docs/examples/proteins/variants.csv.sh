#!/bin/sh
# Prints every way to put one of eight amino acids at each of four sites.
awk 'BEGIN {
  print "variant"
  for (i = 0; i < 8 ^ 4; i++) {
    variant = ""
    for (site = 0; site < 4; site++) variant = substr("ADFGLVWY", 1 + int(i / 8 ^ site) % 8, 1) variant
    print variant
  }
}'
