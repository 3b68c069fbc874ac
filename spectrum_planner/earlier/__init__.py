"""Read an earlier plan in the terms of today's scenario: its ids, its links and its grid.

Nothing here judges which of its requests may stay lit. The planner and the verifier each decide that by their
own means, so that one mistake cannot pass both.
"""
