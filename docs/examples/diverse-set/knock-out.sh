#!/bin/sh
# Reads {"pc1": ..., "pc2": ..., "gene": ...} and prints the effect, which three pathways share.
tr -d '{}" \n' | LC_ALL=C awk -F: -v RS=, '
  function pathway(a, b) { return exp(-((x["pc1"] - a) ^ 2 + (x["pc2"] - b) ^ 2) / 1.5) }
  { x[$1] = $2 }
  END { printf "%.4f\n", pathway(-1.6, 1) + 0.95 * pathway(1.7, 0.9) + 0.9 * pathway(0.1, -1.8) }'
