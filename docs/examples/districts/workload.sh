#!/bin/sh
# Reads a plan and prints the standard deviation of the crews' hours. Calls are densest in the north-east, and
# each takes longer in a larger district.
tr -d '{}" \n' | LC_ALL=C awk -F: -v RS=, '
  {
    x = index("abcde", substr($1, 1, 1)); y = substr($1, 2)
    calls[$2] += 2 + 14 * exp(-((x - 4.6) ^ 2 + (y - 1.3) ^ 2) / 4)
    blocks[$2]++
  }
  END {
    for (crew in calls) { hours = calls[crew] * (0.5 + 0.1 * sqrt(blocks[crew])); sum += hours; squares += hours ^ 2 }
    printf "%.6f\n", sqrt(squares / 3 - (sum / 3) ^ 2)
  }'
