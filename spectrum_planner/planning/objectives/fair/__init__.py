"""The objective fair: choose the routes, and then share the slots on them as evenly as can be found."""
