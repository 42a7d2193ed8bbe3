#!/bin/sh
# Prints a synthetic library. Multiples of irrational numbers spread it evenly, and alike under every awk.
LC_ALL=C awk 'BEGIN {
  split("indole pyridine quinoline", scaffolds)
  print "id,weight,logp,polar_area,scaffold"
  for (i = 1; i <= 2000; i++) {
    printf "CPD-%04d,%.1f,%.2f,%.1f,%s\n", i, 150 + 400 * (i * sqrt(2) % 1), 7 * (i * sqrt(3) % 1) - 1,
      20 + 120 * (i * sqrt(5) % 1), scaffolds[1 + i % 3]
  }
}'
