#!/bin/sh
# Reads {"a1": "west", "b1": ...} and prints {"feasible": true} if each of the three crews has one piece.
tr -d '{}" \n' | LC_ALL=C awk -F: -v RS=, '
  function flood(x, y, name) {
    if (crew[x, y] != name || seen[x, y]++) return
    flood(x - 1, y, name); flood(x + 1, y, name); flood(x, y - 1, name); flood(x, y + 1, name)
  }
  { crew[index("abcde", substr($1, 1, 1)), substr($1, 2)] = $2 }
  END {
    for (x = 1; x <= 5; x++) for (y = 1; y <= 4; y++) if (!seen[x, y]) { pieces[crew[x, y]]++; flood(x, y, crew[x, y]) }
    whole = pieces["west"] == 1 && pieces["east"] == 1 && pieces["south"] == 1
    print "{\"feasible\": " (whole ? "true" : "false") "}"
  }'
