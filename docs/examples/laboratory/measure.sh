#!/bin/sh
# Fills in the last column of a table that `sonde ask` printed.
LC_ALL=C awk -F, -v OFS=, 'NR > 1 {
  cure = ($2 - 170) / 30 + log($3 / 25)
  primer = $5 == "silane" ? 1 : $5 == "zinc" ? 0.8 : 0.6
  noise = 0.2 * sin(1000 * $1)
  $6 = sprintf("%.1f", 2 + 10 * primer * exp(-cure ^ 2 / 2 - (($4 - 4.2) / 2) ^ 2) + noise)
} { print }' <"$1"
