"""Max-min fairness, after Kleinberg, Rabani and Tardos, "Fairness in Routing and Load Balancing" (1999)."""
