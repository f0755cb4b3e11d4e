"""Optimal pay-as-bid prices for balancing capacity and balancing energy.

After K. Poplavskaya, F. Ocker and K.-M. Ehrhart, "Impact of short-term market sequences on bidding
behavior of market participants". The model works in MW and euros, as real numbers.
"""
