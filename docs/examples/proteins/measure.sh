#!/bin/sh
# Fills in the last column of a table that `sonde ask` printed. Each site adds to the stability, the first and
# third interact, and fitness rises steeply with stability.
LC_ALL=C awk -F, -v OFS=, 'NR > 1 {
  stability = 0
  for (site = 1; site <= 4; site++) {
    acid[site] = index("ADFGLVWY", substr($2, site, 1))
    stability += sin(2.3 * acid[site] + 1.7 * site * site) / sqrt(site)
  }
  stability += 0.3 * cos(acid[1] * acid[3])
  $3 = sprintf("%.3f", log(1 + exp(2 * stability)))
} { print }' <"$1"
