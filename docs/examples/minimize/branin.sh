#!/bin/sh
# The argument is a file that holds x1 and x2 on one line.
LC_ALL=C awk '{
  pi = atan2(0, -1)
  valley = $2 - 5.1 / (4 * pi ^ 2) * $1 ^ 2 + 5 / pi * $1 - 6
  printf "%.17g\n", valley ^ 2 + 10 * (1 - 1 / (8 * pi)) * cos($1) + 10
}' <"$1"
