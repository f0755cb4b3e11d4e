"""The order of the day-ahead and reserve capacity markets, among 262 adaptive generators."""
