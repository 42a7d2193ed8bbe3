#!/bin/sh
# Reads {"price": 5, "amount": 3} and prints {"profit": ..., "surplus": ...}.
tr -d '{}" \n' | LC_ALL=C awk -F: -v RS=, '
  { x[$1] = $2 }
  END {
    worth = 10 * x["amount"] - x["amount"] ^ 2 / 2
    paid = x["price"] * x["amount"]
    printf "{\"profit\": %.9g, \"surplus\": %.9g}\n", paid - 2 * x["amount"], worth - paid
  }'
