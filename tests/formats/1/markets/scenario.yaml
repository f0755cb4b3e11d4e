format: 1
name: format-1
description: |
  Every kind of market on the five-bus grid, for two hours. All its figures are constructed.
start: 2025-06-02
days: 1
first_period: 18
last_period: 19
seed: 1
markets:
  - type: forward
    product: base
    delivery_days: 2
  - type: bilateral
    product: peak
  - type: day-ahead
  - type: intraday
    auctions: 3
  - type: reserve
    class: secondary
    technologies: [gas, hydro]
    requirement: 30
    product_hours: 4
    pricing: pay-as-bid
    two_part: true
  - type: reserve
    class: tertiary
    requirement: 3%
  - type: reserve
    name: downward
    direction: down
    requirement: 20
  - type: balancing
    imbalance_price: dual
allocation: weighted-demand-factor
