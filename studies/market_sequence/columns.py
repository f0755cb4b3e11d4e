"""Columns of the tables: day-ahead (DA), reserve capacity (RC), secondary and tertiary control."""

from .fleets import WATCHED

DA_PRICE, RC_PRICE = "da_price_eur_mwh", "rc_price_eur_mw_h"
DA_OFFERED, RC_OFFERED = "da_offered_mw", "rc_offered_mw"
SC_PRICE, TC_PRICE = "sc_price_eur_mw_h", "tc_price_eur_mw_h"
WATCHED_DA, WATCHED_RC = f"unit{WATCHED}_da_mw", f"unit{WATCHED}_rc_mw"
BID_DA, BID_RC = f"unit{WATCHED}_da_bid_eur_mwh", f"unit{WATCHED}_rc_bid_eur_mw_h"
