"""Price forecasters and rules, and a selector that learns which of them to trust.

Our design, after the published descriptions of ALBidS, the decision support system of MASCEM.
"""
