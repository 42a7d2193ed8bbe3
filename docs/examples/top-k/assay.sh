#!/bin/sh
# Reads a compound as {"weight": ..., "logp": ..., ..., "id": ...} and prints its potency.
tr -d '{}" \n' | LC_ALL=C awk -F: -v RS=, '
  { x[$1] = $2 }
  END {
    fit = exp(-((x["weight"] - 390) / 130) ^ 2 - ((x["logp"] - 3.2) / 2.2) ^ 2)
    printf "%.4f\n", 4.5 + 3.5 * fit - 0.008 * x["polar_area"] + (x["scaffold"] == "indole" ? 0.3 : 0)
  }'
