#!/bin/sh
# Prints synthetic genes, each with two coordinates of an embedding, laid out like the seeds of a sunflower.
LC_ALL=C awk 'BEGIN {
  print "gene,pc1,pc2"
  for (i = 1; i <= 600; i++) {
    radius = 3 * sqrt(i / 600)
    printf "G%03d,%.4f,%.4f\n", i, radius * cos(2.39996 * i), radius * sin(2.39996 * i)
  }
}'
