format: 1
name: outside
description: |
  Three hours in which two outside players, hydro and mill, trade with three of Lonja's own.
  All its figures are constructed.
start: 2025-06-02
last_period: 3
markets:
  - type: bilateral
  - type: day-ahead
  - type: intraday
    first_hours: [2]
  - type: reserve
    requirement: 10%
  - type: balancing
