# For nodal prices in place of redispatch: lonja run pjm-5bus --set markets.day-ahead.pool=nodal
format: 1
name: pjm-5bus
description: |
  The PJM five-bus test system: one hour in which the pool overloads line 4-5.
last_period: 1
markets:
  - type: day-ahead
    pool: symmetric
