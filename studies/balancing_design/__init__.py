"""Poplavskaya, Ocker and Ehrhart's balancing provider, under three market designs."""
