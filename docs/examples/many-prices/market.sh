#!/bin/sh
# Reads one JSON object a line, and answers each with the objective of the level that it names.
export LC_ALL=C
# mawk would wait for a full buffer.
if awk -W version 2>&1 </dev/null | grep -q mawk; then set -- -W interactive; fi
exec awk "$@" -F '[{}":, ]+' '{
  for (field = 2; field < NF; field += 2) v[$field] = $(field + 1)
  profit = -0.25 * (v["amount1"] - v["amount2"]) ^ 2
  surplus = 0
  for (i = 1; i <= 20; i++) {
    price = v["price" i]
    amount = v["amount" i]
    profit += (price - 2) * amount
    surplus += (10 + i / 2 - price) * amount - amount ^ 2 / 2
  }
  if (v["level"] == "leader") printf "{\"profit\": %.17g}\n", profit
  else printf "{\"surplus\": %.17g}\n", surplus
  fflush()
}'
