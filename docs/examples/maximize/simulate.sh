#!/bin/sh
# Reads {"temperature": 60, ...} and prints {"yield": ..., "cost": ...}.
tr -d '{}" \n' | LC_ALL=C awk -F: -v RS=, '
  { x[$1] = $2 }
  END {
    activity["water"] = 0.6; activity["ethanol"] = 1; activity["acetone"] = 0.8
    rate = activity[x["solvent"]] * x["catalyst"] ^ 0.3 * exp((x["temperature"] - 70) / 40)
    converted = 1 - exp(-rate * x["stages"])
    decomposed = 1 / (1 + exp((105 - x["temperature"]) / 9))
    cost = 0.6 * x["stages"] + 4 * sqrt(x["catalyst"]) + x["temperature"] / 80
    printf "{\"yield\": %.6f, \"cost\": %.6f}\n", 100 * converted * (1 - decomposed), cost
  }'
