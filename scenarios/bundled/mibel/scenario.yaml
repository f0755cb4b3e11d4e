# Made by:
#   lonja realscen OMIE_FOLDER --date 2025-06-21 --players 48 --units LISTA_UNIDADES.XLS --out DIR
# Bids, exchanges and the list of units are OMIE's (omie.es). French prices are ENTSO-E's.
# real_units.csv says which units each player stands for, and fidelity.csv compares this
# day-ahead market with the full day's. A run reads neither.
# The outcome of the bids' conditions is folded into their prices.
format: 1
description: |
  Real: Iberia's day-ahead bids for 21 June 2025 (source: OMIE), aggregated into 48 players.
  Modelled: forecast errors, and the intraday and reserve bids.
start: 2025-06-21
days: 1
period_minutes: 60
timezone: Europe/Madrid
markets:
- type: day-ahead
  price_rule: reference
  price_floor: -500.0
  price_cap: 4000.0
- type: intraday
  auctions: 6
  price_floor: -500.0
  price_cap: 4000.0
- type: reserve
  requirement: ens
allocation: demand-factor
defaults:
  firm_price: 180.0
  intraday_spread: 10
decimal: point
