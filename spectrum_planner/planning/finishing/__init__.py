"""The steps after solving, which every objective shares: fewer moves, no detours, and the plan in the user's terms."""
