format: 1
last_period: 2
markets:
  - {type: day-ahead, price_rule: reference}
  - reserve
