"""Whether the required requests fit: a plan that holds them all, a proof that none does, and how to say so."""
