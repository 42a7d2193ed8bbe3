#!/bin/sh
# Reads {"east": ..., "north": ...}, in metres, and prints the lead there in mg/kg.
tr -d '{}" \n' | LC_ALL=C awk -F: -v RS=, '
  function plume(east, north, long, wide, angle,    dx, dy, along, across) {
    dx = x["east"] - east; dy = x["north"] - north
    along = dx * cos(angle) + dy * sin(angle); across = dy * cos(angle) - dx * sin(angle)
    return exp(-((along / long) ^ 2 + (across / wide) ^ 2) / 2)
  }
  { x[$1] = $2 }
  END { printf "%.4f\n", 40 + 380 * plume(160, 250, 95, 50, 0.6) + 290 * plume(380, 120, 60, 50, -0.4) }'
