"""The routes that a request may take, and the searches for them."""
