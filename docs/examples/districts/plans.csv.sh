#!/bin/sh
# Prints made-up earlier plans: the plan in force with a few blocks handed to a neighbour's crew. The generator
# of random numbers is Lehmer's, so that every awk prints the same table.
LC_ALL=C awk '
  function below(n) { state = state * 16807 % 2147483647; return state % n }
  function flood(i, name) {
    if (i < 0 || i > 19 || crew[i] != name || seen[i]++) return
    flood(i - 5, name); flood(i + 5, name)
    if (i % 5 > 0) flood(i - 1, name)
    if (i % 5 < 4) flood(i + 1, name)
  }
  function feasible(  i) {
    split("", seen); split("", pieces)
    for (i = 0; i < 20; i++) if (!seen[i]) { pieces[crew[i]]++; flood(i, crew[i]) }
    return pieces["west"] == 1 && pieces["east"] == 1 && pieces["south"] == 1
  }
  BEGIN {
    state = 1
    for (i = 0; i < 20; i++) printf "%s%d,", substr("abcde", i % 5 + 1, 1), i / 5 + 1
    print "feasible"
    while (plans < 400) {
      for (i = 0; i < 20; i++) crew[i] = i >= 15 ? "south" : i % 5 < 2 ? "west" : "east"
      for (moves = 1 + below(5); moves > 0;) {
        from = below(20); to = below(20)
        if ((from % 5 - to % 5) ^ 2 + (int(from / 5) - int(to / 5)) ^ 2 != 1 || crew[from] == crew[to]) continue
        crew[to] = crew[from]; moves--
      }
      line = ""
      for (i = 0; i < 20; i++) line = line crew[i] ","
      if (!listed[line]++) { print line feasible(); plans++ }
    }
  }'
