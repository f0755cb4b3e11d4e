"""The sharing of a reserve cost among the 24 buyers of MASCEM's reserve cost allocation paper."""
