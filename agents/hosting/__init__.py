"""Runs that span machines: the hosts, and how Main places players on them and outlives them."""
