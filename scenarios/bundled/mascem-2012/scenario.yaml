# The loads and the energy not supplied are those of Table I in "Reserve Costs Allocation Model
# for Energy and Reserve Market Simulation". The paper's bids are unpublished. Each buyer here bids
# its energy not supplied below the market price, so that it goes unserved and reserve covers it.
format: 1
name: mascem-2012
description: |
  Period 20 of the MASCEM paper's case study, with the loads and ENS of its Table I.
  All bids are constructed, to give the paper's prices of 55.03 and 71.23 €/MWh.
start: 2012-06-01
first_period: 20
last_period: 20
markets:
  - type: day-ahead
    price_floor: 0
    price_cap: 180.30
  - type: reserve
    requirement: ens
allocation: demand-factor
